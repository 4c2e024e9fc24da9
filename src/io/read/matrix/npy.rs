//! NumPy's `.npy` format, for arrays of real numbers or truth values.

use super::shape::Wanted;
use crate::data::wording::quote;
use crate::data::{Labels, Matrix};
use crate::io::read::error::{Problem, checkpoint};

/// How an element is stored.
#[derive(Clone, Copy)]
struct Element {
    big_endian: bool,
    /// NumPy's letter: b, i, u or f.
    kind: u8,
    bytes: usize,
}

impl Element {
    fn parse(descr: &str) -> Option<Self> {
        match *descr.as_bytes() {
            [order @ (b'<' | b'>' | b'|'), kind, size] => {
                let known = matches!(
                    (kind, size),
                    (b'b', b'1')
                        | (b'i' | b'u', b'1' | b'2' | b'4' | b'8')
                        | (b'f', b'2' | b'4' | b'8')
                );
                known.then(|| Self {
                    big_endian: order == b'>',
                    kind,
                    bytes: usize::from(size - b'0'),
                })
            }
            _ => None,
        }
    }

    fn value(self, bytes: &[u8]) -> f64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = match self.big_endian {
            true => bytes.iter().fold(0, append),
            false => bytes.iter().rfold(0, append),
        };
        let spare = 64 - 8 * self.bytes;
        match (self.kind, self.bytes) {
            (b'f', 8) => f64::from_bits(bits),
            (b'f', 4) => f32::from_bits(bits as u32).into(),
            (b'f', _) => half(bits),
            (b'i', _) => ((bits << spare) as i64 >> spare) as f64,
            _ => bits as f64,
        }
    }
}

/// The value of a 16-bit float.
fn half(bits: u64) -> f64 {
    let (exponent, fraction) = ((bits >> 10 & 31) as i32, (bits & 1023) as f64);
    let size = match exponent {
        0 => libm::ldexp(fraction, -24),
        31 => f64::INFINITY * f64::from(fraction == 0.0),
        _ => libm::ldexp(1024.0 + fraction, exponent - 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}

/// Reads what follows the magic string.
pub(super) fn parse(bytes: &[u8], wanted: Wanted) -> Result<Matrix, Problem> {
    let damaged = || Problem::new("the header of this .npy file is damaged");
    let (header, data) = split_header(bytes).ok_or_else(damaged)?;
    let field = |key: &str| {
        let (_, rest) = header
            .split_once(&format!("'{key}':"))
            .ok_or_else(damaged)?;
        Ok(rest.trim_start())
    };
    let descr = field("descr")?;
    let descr = descr
        .strip_prefix('\'')
        .and_then(|rest| rest.split('\'').next())
        .unwrap_or(descr);
    let element = Element::parse(descr).ok_or_else(|| {
        Problem::new(format!(
            "the array's type is {}; save it with .astype(float)",
            quote(descr)
        ))
    })?;
    let by_column = field("fortran_order")?.starts_with("True");
    let (rows, columns) = match sides(field("shape")?).ok_or_else(damaged)?[..] {
        [rows, columns] => (rows, columns),
        [columns] if !wanted.is_square() => (1, columns),
        ref sides => {
            let cause = format!("the array has the shape {sides:?}, but a matrix has two sides");
            return Err(Problem::new(cause));
        }
    };
    let needed = u128::from(rows) * u128::from(columns);
    let (rows, columns) = wanted.check(rows, columns).map_err(Problem::new)?;
    let needed = needed * element.bytes as u128;
    if data.len() as u128 != needed {
        let found = data.len();
        return Err(Problem::new(format!(
            "a {rows} by {columns} array needs {needed} bytes, but the file has {found}"
        )));
    }

    let mut entries = Vec::new();
    for row in 0..rows {
        checkpoint(row)?;
        for column in 0..columns {
            let at = if by_column {
                column * rows + row
            } else {
                row * columns + column
            };
            let value = element.value(&data[at * element.bytes..][..element.bytes]);
            if !value.is_finite() {
                let cause = format!(
                    "entry ({}, {}) is {value}, which is not finite",
                    row + 1,
                    column + 1
                );
                return Err(Problem::new(cause));
            } else if value != 0.0 {
                entries.push((row, column, value));
            }
        }
    }
    Ok(Matrix::from_entries(
        Labels::numbered(rows),
        columns,
        entries,
    ))
}

fn split_header(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest) = match *bytes {
        [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    Some((str::from_utf8(header).ok()?, data))
}

/// The numbers of the tuple that `text` starts with.
fn sides(text: &str) -> Option<Vec<u64>> {
    let (tuple, _) = text.strip_prefix('(')?.split_once(')')?;
    let sides = tuple
        .split(',')
        .map(str::trim)
        .filter(|side| !side.is_empty());
    // NumPy allows 64 dimensions, and Python 2 wrote long integers as 3L.
    sides
        .take(64)
        .map(|side| side.trim_end_matches('L').parse().ok())
        .collect()
}
