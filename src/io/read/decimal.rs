//! Reads a table's numbers by the decimal mark that the table shows.

use super::cell;
use super::error::Problem;
use super::notes::Notes;
use super::number::{Readings, fraction, to_whole};
use super::row::Row;
use super::separator::Separator;
use crate::data::wording::quote;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Point,
    Comma,
}

/// Reads the numbers of one table, all with the same decimal mark.
pub(super) struct Numbers {
    /// The decimal mark, where the table shows it.
    mark: Option<Mark>,
    fractions: bool,
}

impl Numbers {
    /// Learns the decimal mark from the given columns.
    pub fn survey(
        rows: &[Row],
        columns: &[usize],
        separator: Separator,
        notes: &mut Notes,
    ) -> Self {
        let cells = rows
            .iter()
            .flat_map(|row| columns.iter().map(|&column| (row.line, row.get(column))));
        Self::of_cells(cells, separator, notes)
    }

    /// Learns the decimal mark from cells, each with its line.
    pub fn of_cells<'a>(
        cells: impl Iterator<Item = (usize, &'a str)>,
        separator: Separator,
        notes: &mut Notes,
    ) -> Self {
        let (mut points, mut commas, mut plain) = (false, false, false);
        let mut doubtful = None;
        for (line, cell) in cells {
            if cell.is_ascii() && !cell.contains(['.', ',']) {
                plain = true;
                continue;
            }
            let readings = Readings::of(cell);
            points |= readings.point.is_some() && readings.comma.is_none();
            commas |= readings.comma.is_some() && readings.point.is_none();
            if readings.is_ambiguous() && doubtful.is_none_or(|_| cell.contains(',')) {
                doubtful = Some((line, cell));
            }
        }
        // Spreadsheets that group digits with points save with semicolons or tabs.
        let points_are_usual = match separator {
            Separator::Comma | Separator::Spaces => true,
            Separator::Tab => !plain,
            Separator::Semicolon => false,
        };
        let mark = match (points, commas) {
            (true, false) => Some(Mark::Point),
            (false, true) => Some(Mark::Comma),
            (false, false) if points_are_usual && doubtful.is_none_or(|d| !d.1.contains(',')) => {
                Some(Mark::Point)
            }
            _ => None,
        };
        let thousands = mark.map(|mark| if mark == Mark::Point { ',' } else { '.' });
        if let Some(((line, cell), thousands)) = doubtful.zip(thousands)
            && cell.contains(thousands)
        {
            let value = cell.replace(thousands, "");
            notes.add(format!(
                "took {} on line {line} for {value}, going by the other numbers' decimal mark",
                quote(cell)
            ));
        }
        Self {
            mark,
            fractions: false,
        }
    }

    /// For formats that prescribe a decimal point.
    pub fn with_points() -> Self {
        Self {
            mark: Some(Mark::Point),
            fractions: false,
        }
    }

    /// Also accepts fractions such as 1/3, if `fractions` is set.
    pub fn with_fractions(self, fractions: bool) -> Self {
        Self { fractions, ..self }
    }

    /// A number that may be `inf` or `-inf`. The error says what is wrong with the cell.
    pub fn extended(&self, cell: &str) -> Result<f64, String> {
        let readings = Readings::of(cell);
        let value = match self.mark {
            Some(Mark::Point) => readings.point.or(readings.comma),
            Some(Mark::Comma) => readings.comma.or(readings.point),
            None if readings.is_ambiguous() => {
                let (large, small) = (cell.replace(['.', ','], ""), cell.replace(',', "."));
                return Err(format!(
                    "{} can mean {large} or {small}; write {large} or {small}0",
                    quote(cell)
                ));
            }
            None => readings.certain(),
        };
        match value.or_else(|| fraction(cell).filter(|_| self.fractions)) {
            Some(value) if value.is_infinite() && cell.contains(char::is_numeric) => {
                Err(format!("{} is too large", quote(cell)))
            }
            Some(value) => Ok(value),
            None if cell.is_empty() => Err("the value is missing".into()),
            None if cell::is_missing(cell) => {
                Err(format!("the value is missing ({})", quote(cell)))
            }
            None => Err(format!("{} is not a number", quote(cell))),
        }
    }

    pub fn finite(&self, cell: &str) -> Result<f64, String> {
        match self.extended(cell)? {
            value if value.is_finite() => Ok(value),
            _ => Err(format!("{} is not finite", quote(cell))),
        }
    }

    pub fn non_negative(&self, cell: &str) -> Result<f64, String> {
        match self.finite(cell)? {
            value if value >= 0.0 => Ok(value.abs()),
            _ => Err(format!("{} is negative", quote(cell))),
        }
    }

    pub fn count(&self, cell: &str) -> Result<u64, String> {
        let value = self.non_negative(cell)?;
        to_whole(value).ok_or_else(|| {
            let fault = if value.fract() == 0.0 {
                "too large"
            } else {
                "not a whole number"
            };
            format!("{} is {fault}", quote(cell))
        })
    }
}

/// Ties what is wrong with a cell to its line and column.
pub(super) fn in_column(line: usize, column: &str, fault: &str) -> Problem {
    Problem::at(line, format!("in column {column}, {fault}"))
}
