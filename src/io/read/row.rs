//! Splits lines into trimmed cells, which all share one buffer.

use std::ops::Range;

use super::cell::{self, SPREADSHEET_ERRORS};
use super::separator::Separator;
use crate::data::normalize;

pub(super) struct Cells {
    separator: Separator,
    text: String,
    /// Cell `i` is `text[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    /// Where each cell starts that would be a missing value but for its quotes.
    quoted_names: Vec<u32>,
}

/// The cells of one record.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub line: usize,
    /// Whether the first cell is in quotes.
    pub quoted: bool,
    cells: &'a Cells,
    bounds: &'a [u32],
}

/// A position in a record.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    CellStart,
    Bare,
    Quoted,
    AfterQuote,
}

impl Cells {
    pub fn new(separator: Separator) -> Self {
        Self {
            separator,
            text: String::new(),
            bounds: vec![0],
            quoted_names: Vec::new(),
        }
    }

    /// Adds the record that starts with `line`, and asks for `more` while a quote is open. Returns
    /// the record's bounds, or `None` if a quote does not close at the end of its cell.
    pub fn add<'a>(
        &mut self,
        line: &'a str,
        more: impl FnMut() -> Option<&'a str>,
    ) -> Option<Range<usize>> {
        let first = self.bounds.len() - 1;
        match self.separator {
            _ if line.contains('"') => self.add_quoted(line, more)?,
            Separator::Spaces => {
                let words = line.split(cell::is_padding).filter(|word| !word.is_empty());
                words.for_each(|word| self.push(word, false));
            }
            separator => line
                .split(separator.symbol())
                .for_each(|cell| self.push(cell, false)),
        }
        Some(first..self.bounds.len())
    }

    fn add_quoted<'a>(
        &mut self,
        mut line: &'a str,
        mut more: impl FnMut() -> Option<&'a str>,
    ) -> Option<()> {
        let spaces = self.separator == Separator::Spaces;
        let (mut place, mut cell) = (Place::CellStart, String::new());
        loop {
            for c in if spaces { cell::trim(line) } else { line }.chars() {
                let separates = if spaces {
                    cell::is_padding(c)
                } else {
                    c == self.separator.symbol()
                };
                match place {
                    Place::Quoted if c == '"' => place = Place::AfterQuote,
                    Place::Quoted => cell.push(c),
                    Place::CellStart if separates && spaces => {}
                    _ if separates => {
                        self.push(&cell, place == Place::AfterQuote);
                        cell.clear();
                        place = Place::CellStart;
                    }
                    Place::Bare => cell.push(c),
                    _ if cell::is_padding(c) => {}
                    Place::CellStart if c == '"' => place = Place::Quoted,
                    Place::AfterQuote if c != '"' => return None,
                    Place::CellStart | Place::AfterQuote => {
                        cell.push(c);
                        place = if c == '"' { Place::Quoted } else { Place::Bare };
                    }
                }
            }
            if place != Place::Quoted {
                self.push(&cell, place == Place::AfterQuote);
                return Some(());
            }
            line = more()?;
            cell.push(' ');
        }
    }

    fn push(&mut self, cell: &str, quoted: bool) {
        let cell = cell::trim(cell);
        if quoted
            && !cell.is_empty()
            && cell::is_missing(cell)
            && !SPREADSHEET_ERRORS.contains(&cell)
        {
            self.quoted_names.push(self.text.len() as u32);
        }
        if cell.is_ascii() {
            self.text.push_str(cell);
        } else {
            self.text.extend(normalize(cell));
        }
        self.bounds.push(self.text.len() as u32);
    }

    /// The same cells, each replaced by what `rewrite` makes of it.
    pub fn rewritten(&self, rewrite: impl Fn(&str) -> &str) -> Self {
        let mut cells = Self::new(self.separator);
        let all = self.row(0..self.bounds.len(), 0, false);
        for (column, cell) in all.cells().enumerate() {
            cells.push(rewrite(cell), all.is_quoted_name(column));
        }
        cells
    }

    pub fn row(&self, bounds: Range<usize>, line: usize, quoted: bool) -> Row<'_> {
        Row {
            line,
            quoted,
            cells: self,
            bounds: &self.bounds[bounds],
        }
    }
}

impl<'a> Row<'a> {
    /// A row of the same table with no cell, on another line.
    pub fn emptied(self, line: usize) -> Self {
        self.cells.row(0..1, line, false)
    }

    /// The number of cells, empty ones included.
    pub fn len(self) -> usize {
        self.bounds.len() - 1
    }

    /// The number of cells up to the last one that holds something.
    pub fn extent(self) -> usize {
        self.bounds
            .windows(2)
            .rposition(|cell| cell[0] < cell[1])
            .map_or(0, |last| last + 1)
    }

    /// A cell, which is empty beyond the row's end.
    pub fn get(self, column: usize) -> &'a str {
        match self.bounds.get(column..column + 2) {
            Some(cell) => &self.cells.text[cell[0] as usize..cell[1] as usize],
            None => "",
        }
    }

    /// Whether a cell such as NA is in quotes, which is how R tells a name from a missing value.
    pub fn is_quoted_name(self, column: usize) -> bool {
        !self.get(column).is_empty()
            && self
                .cells
                .quoted_names
                .binary_search(&self.bounds[column])
                .is_ok()
    }

    pub fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(move |column| self.get(column))
    }

    pub fn filled(self) -> impl Iterator<Item = &'a str> {
        self.cells().filter(|cell| !cell.is_empty())
    }
}
