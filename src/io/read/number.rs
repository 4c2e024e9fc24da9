//! Numbers as locales and programs spell them.

use std::borrow::Cow;

use super::cell;
use super::error::Problem;
use super::notes::Notes;
use super::separator::Separator;
use super::table::Row;
use crate::data::wording::quote;

/// Beyond this, a float may not be the whole number that was written.
const EXACT_WHOLE_LIMIT: f64 = (1u64 << 53) as f64;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Point,
    Comma,
}

/// A cell's value if the decimal mark is a point, and if it is a comma.
#[derive(Clone, Copy)]
struct Readings {
    point: Option<f64>,
    comma: Option<f64>,
}

impl Readings {
    fn of(cell: &str) -> Self {
        let text = to_ascii(cell);
        let point = read(&text, '.', ',');
        let comma = if text.contains(['.', ',']) {
            read(&text, ',', '.')
        } else {
            point
        };
        Self { point, comma }
    }

    /// The value, unless it depends on the mark.
    fn certain(self) -> Option<f64> {
        self.point.or(self.comma).filter(|_| !self.is_ambiguous())
    }

    fn is_ambiguous(self) -> bool {
        self.point.zip(self.comma).is_some_and(|(a, b)| a != b)
    }
}

fn to_ascii(cell: &str) -> Cow<'_, str> {
    if cell.is_ascii() {
        return cell.into();
    }
    let plain = |c| match c {
        '\u{2212}' | '\u{2010}'..='\u{2013}' => '-',
        '’' => '\'',
        '！'..='～' => char::from((c as u32 - 0xFEE0) as u8),
        _ if c.is_whitespace() => ' ',
        _ => c,
    };
    cell.chars()
        .map(plain)
        .collect::<String>()
        .replace('∞', "inf")
        .into()
}

fn read(text: &str, decimal: char, thousands: char) -> Option<f64> {
    let parse = |text: &str| text.parse().ok().filter(|value: &f64| !value.is_nan());
    let grouping = [thousands, ' ', '\''];
    if decimal == '.' && !text.contains(grouping) {
        return parse(text);
    }
    let (integer, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    if integer.contains(grouping) {
        let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let mut groups = integer.trim_start_matches(['-', '+']).split(grouping);
        let first = groups.next()?;
        let leads = (1..=3).contains(&first.len()) && !first.starts_with('0') && digits(first);
        if !leads || !groups.all(|group| group.len() == 3 && digits(group)) {
            return None;
        }
    }
    parse(&format!("{}.{fraction}", integer.replace(grouping, "")))
}

fn fraction(cell: &str) -> Option<f64> {
    let (top, bottom) = cell.split_once('/')?;
    let part = |text| {
        Readings::of(cell::trim(text))
            .certain()
            .filter(|x| x.is_finite())
    };
    Some(part(top)? / part(bottom)?).filter(|value| value.is_finite())
}

pub(super) fn is_number(cell: &str) -> bool {
    let readings = Readings::of(cell);
    readings
        .point
        .or(readings.comma)
        .or_else(|| fraction(cell))
        .is_some()
}

/// The value of a cell such as 5, 5.0 or 1e+05, if it is surely whole and not negative.
pub(super) fn whole(cell: &str) -> Option<u64> {
    cell.parse()
        .ok()
        .or_else(|| Readings::of(cell).certain().and_then(to_whole))
}

/// 1 for TRUE or yes, and 0 for FALSE or no, in any letter case.
pub(super) fn logical(cell: &str) -> Option<f64> {
    let words = [("true", 1.0), ("yes", 1.0), ("false", 0.0), ("no", 0.0)];
    let found = words
        .iter()
        .find(|(word, _)| cell.eq_ignore_ascii_case(word));
    found.map(|&(_, value)| value)
}

fn to_whole(value: f64) -> Option<u64> {
    ((0.0..EXACT_WHOLE_LIMIT).contains(&value) && value.fract() == 0.0).then_some(value as u64)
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
        let (mut points, mut commas, mut plain) = (false, false, false);
        let mut doubtful = None;
        for row in rows {
            for cell in columns.iter().map(|&column| row.get(column)) {
                if cell.is_ascii() && !cell.contains(['.', ',']) {
                    plain = true;
                    continue;
                }
                let readings = Readings::of(cell);
                points |= readings.point.is_some() && readings.comma.is_none();
                commas |= readings.comma.is_some() && readings.point.is_none();
                if readings.is_ambiguous() && doubtful.is_none_or(|_| cell.contains(',')) {
                    doubtful = Some((row.line, cell));
                }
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
                "read {} on line {line} as {value}, going by the other numbers' decimal mark",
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
