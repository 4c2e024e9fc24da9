//! Splits text into rows of trimmed cells, each row with its line number.

use super::cell::{self, SPREADSHEET_ERRORS};
use super::error::Problem;
use super::notes::Notes;
use super::number;
use super::separator::Separator;

const SAMPLED_LINES: usize = 100;

/// Every row that holds something. All cells share one buffer.
pub(super) struct Table {
    pub separator: Separator,
    text: String,
    /// Cell `i` is `text[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    rows: Vec<Span>,
    /// The comment just above the first row, where NumPy puts column names.
    comment: Option<Span>,
}

struct Span {
    origin: Origin,
    cells: std::ops::Range<usize>,
}

#[derive(Clone, Copy)]
struct Origin {
    line: usize,
    quoted: bool,
    comment: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub line: usize,
    /// Whether the first cell is in quotes.
    pub quoted: bool,
    text: &'a str,
    bounds: &'a [u32],
}

impl<'a> Row<'a> {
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
            Some(cell) => &self.text[cell[0] as usize..cell[1] as usize],
            None => "",
        }
    }

    pub fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(move |column| self.get(column))
    }

    pub fn filled(self) -> impl Iterator<Item = &'a str> {
        self.cells().filter(|cell| !cell.is_empty())
    }
}

impl Table {
    pub fn parse(text: &str, notes: &mut Notes) -> Result<Self, Problem> {
        Self::parse_with(text, Separator::detect, notes)
    }

    /// As `parse`, with `detect` choosing the separator from the first lines.
    pub fn parse_with(
        text: &str,
        detect: impl FnOnce(&[&str]) -> Separator,
        notes: &mut Notes,
    ) -> Result<Self, Problem> {
        if super::market::is_market(text) {
            return Err(Problem::new(
                "this is a Matrix Market file; pass it as a matrix",
            ));
        }
        let declared = text.lines().next().and_then(Separator::declared);
        let lines = || (1..).zip(text.lines()).skip(declared.is_some().into());
        let separator = declared.unwrap_or_else(|| {
            let content = lines().map(|(_, line)| line);
            let content = content.filter(|line| !cell::trim(line).is_empty() && !is_comment(line));
            detect(&content.take(SAMPLED_LINES).collect::<Vec<_>>())
        });
        let records = Records::gather(lines(), separator, notes)?;
        let table = Self::split(&records, separator)?;
        if !table.rows.is_empty() {
            Ok(table)
        } else if text.lines().any(is_comment) {
            Err(Problem::new(
                "the file holds only comments; put names that start with # in quotes",
            ))
        } else {
            Err(Problem::new("the file is empty"))
        }
    }

    fn split(records: &Records, separator: Separator) -> Result<Self, Problem> {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator.symbol() as u8)
            .from_reader(records.text.as_bytes());
        let mut table = Self {
            separator,
            text: String::new(),
            bounds: vec![0],
            rows: Vec::new(),
            comment: None,
        };
        let mut record = csv::StringRecord::new();
        for &origin in &records.origins {
            let read = reader.read_record(&mut record);
            read.map_err(|error| Problem::at(origin.line, error.to_string()))?;
            if record.iter().all(|field| cell::trim(field).is_empty()) {
                continue;
            }
            let first = table.bounds.len() - 1;
            for field in &record {
                match cell::trim(field) {
                    plain if plain.is_ascii() => table.text.push_str(plain),
                    other => table.text.extend(crate::data::normalize(other)),
                }
                table.bounds.push(table.text.len() as u32);
            }
            let span = Span {
                origin,
                cells: first..table.bounds.len(),
            };
            if origin.comment {
                table.comment = Some(span);
            } else {
                table.rows.push(span);
            }
        }
        Ok(table)
    }

    pub fn rows(&self) -> Vec<Row<'_>> {
        self.rows.iter().map(|span| self.row(span)).collect()
    }

    pub fn leading_comment(&self) -> Option<Row<'_>> {
        self.comment.as_ref().map(|span| self.row(span))
    }

    fn row(&self, span: &Span) -> Row<'_> {
        let Origin { line, quoted, .. } = span.origin;
        Row {
            line,
            quoted,
            text: &self.text,
            bounds: &self.bounds[span.cells.clone()],
        }
    }
}

fn is_comment(line: &str) -> bool {
    let line = cell::trim(line);
    match line.strip_prefix('#') {
        // A column may be headed "#", and a row may start with an error or a too narrow cell.
        Some(rest) => {
            !rest.trim_start_matches('#').starts_with([',', ';', '\t'])
                && !SPREADSHEET_ERRORS
                    .iter()
                    .any(|error| line.starts_with(error))
        }
        None => line.starts_with("% ") || line.starts_with("```"),
    }
}

/// Strict CSV, without the comments and padding that the csv crate would take for content.
struct Records {
    text: String,
    origins: Vec<Origin>,
}

/// A position in a record.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    CellStart,
    Bare,
    Quoted,
    AfterQuote,
}

impl Records {
    fn gather<'a>(
        mut lines: impl Iterator<Item = (usize, &'a str)>,
        separator: Separator,
        notes: &mut Notes,
    ) -> Result<Self, Problem> {
        let mut records = Self {
            text: String::new(),
            origins: Vec::new(),
        };
        let (mut comments, mut continued) = (Vec::new(), Vec::new());
        let mut at_top = true;
        while let Some((line, mut content)) = lines.next() {
            let comment = is_comment(content);
            if comment {
                comments.push(line);
                if !at_top || content.contains('"') {
                    continue;
                }
                content = cell::trim(content).trim_start_matches(['#', '%']);
            }
            if cell::trim(content).is_empty() {
                continue;
            }
            at_top &= comment;
            let quoted = cell::trim(content).starts_with('"');
            records.origins.push(Origin {
                line,
                quoted,
                comment,
            });
            let unpaired = || {
                Problem::at(
                    line,
                    "a quote (\") is not closed at the end of its cell; close or remove it",
                )
            };
            let mut place = records
                .push(content, Place::CellStart, separator)
                .ok_or_else(unpaired)?;
            while place == Place::Quoted {
                let (next, content) = lines.next().ok_or_else(unpaired)?;
                continued.push(next);
                records.text.push(' ');
                place = records
                    .push(content, place, separator)
                    .ok_or_else(unpaired)?;
            }
            records.text.push('\n');
        }
        notes.add_lines("skipped a comment", comments);
        notes.add_lines("a quoted cell continues", continued);
        Ok(records)
    }

    /// Appends a line, or fails if text follows a closing quote.
    fn push(&mut self, line: &str, mut place: Place, separator: Separator) -> Option<Place> {
        let spaces = separator == Separator::Spaces;
        for c in if spaces { cell::trim(line) } else { line }.chars() {
            let separates = if spaces {
                cell::is_padding(c)
            } else {
                c == separator.symbol()
            };
            place = match place {
                Place::Quoted if c == '"' => Place::AfterQuote,
                Place::Quoted => Place::Quoted,
                Place::CellStart if separates && spaces => continue,
                _ if separates => {
                    self.text.push(separator.symbol());
                    place = Place::CellStart;
                    continue;
                }
                Place::Bare => Place::Bare,
                _ if cell::is_padding(c) => continue,
                _ if c == '"' => Place::Quoted,
                Place::CellStart => Place::Bare,
                Place::AfterQuote => return None,
            };
            self.text.push(c);
        }
        Some(place)
    }
}

/// Whether two neighbouring cells may be one number that the separator has cut in two.
pub(super) fn may_be_one_number(left: &str, right: &str, separator: Separator) -> bool {
    let joined = || number::is_number(&format!("{left}{}{right}", separator.symbol()));
    !left.is_empty() && !right.is_empty() && joined()
}
