//! Numbers as locales and programs spell them.

use std::borrow::Cow;

/// Beyond this, a float may not be the whole number that was written.
const EXACT_WHOLE_LIMIT: f64 = (1u64 << 53) as f64;

/// A cell's value if the decimal mark is a point, and if it is a comma.
#[derive(Clone, Copy)]
pub(super) struct Readings {
    pub point: Option<f64>,
    pub comma: Option<f64>,
}

impl Readings {
    pub fn of(cell: &str) -> Self {
        // Nearly every cell is plain, and only three digits after its point could be thousands.
        let groups = |(_, after): (&str, &str)| after.len() == 3;
        if let Ok(value) = cell.parse::<f64>()
            && !value.is_nan()
            && !cell.split_once('.').is_some_and(groups)
        {
            let comma = (!cell.contains('.')).then_some(value);
            let point = Some(value);
            return Self { point, comma };
        }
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
    pub fn certain(self) -> Option<f64> {
        self.point.or(self.comma).filter(|_| !self.is_ambiguous())
    }

    pub fn is_ambiguous(self) -> bool {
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

pub(super) fn fraction(cell: &str) -> Option<f64> {
    let (top, bottom) = cell.split_once('/')?;
    let part = |text| {
        Readings::of(str::trim(text))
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

pub(super) fn to_whole(value: f64) -> Option<u64> {
    ((0.0..EXACT_WHOLE_LIMIT).contains(&value) && value.fract() == 0.0).then_some(value as u64)
}
