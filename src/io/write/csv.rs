//! Rows of CSV, with floats that read back to the same bits.

use super::Encoder;
use crate::catalog::front::{Batch, Kind, Layout};
use crate::run::Rows;

pub(super) fn header(names: &[String]) -> Vec<u8> {
    let mut line: String = names.iter().map(|name| text_cell(name) + ",").collect();
    line.pop();
    (line + "\n").into_bytes()
}

/// A user's text as a cell that no spreadsheet runs as a formula, whichever separator it assumes.
pub(super) fn text_cell(text: &str) -> String {
    let is_formula = |cell: &str| {
        let is_number = cell.parse::<f64>().is_ok_and(f64::is_finite);
        cell.trim_start().starts_with(['=', '+', '-', '@']) && !is_number
    };
    // A spreadsheet that splits at semicolons or tabs may ignore the quotes, so guard each piece.
    let pieces = text.split_inclusive([';', '\t', '\r', '\n']);
    let guarded: String = pieces
        .flat_map(|piece| [if is_formula(piece) { "'" } else { "" }, piece])
        .collect();
    if guarded.contains([',', ';', '"', '#', '\t', '\r', '\n']) {
        format!("\"{}\"", guarded.replace('"', "\"\""))
    } else {
        guarded
    }
}

pub(super) fn encode(encoder: &Encoder, batch: &Batch, rows: &mut Rows) {
    let blocks: Vec<_> = encoder
        .layout
        .blocks()
        .map(|(place, block)| (place, block.kind))
        .collect();
    let mut row = Row {
        bytes: &mut rows.bytes,
        floats: ryu::Buffer::new(),
        integers: itoa::Buffer::new(),
    };
    for ((values, steps), index) in batch.iter().zip(batch.first_index..=u64::MAX) {
        let coupling_time = encoder.coupling_times.then_some(steps);
        match encoder.layout {
            Layout::Columns(_) => {
                for (place, kind) in &blocks {
                    values[place.clone()]
                        .iter()
                        .for_each(|&value| row.number(value, *kind));
                }
                row.end(coupling_time);
            }
            Layout::State { .. } => {
                match &encoder.state_cells {
                    Some(cells) => push_cell(row.bytes, &cells[values[0] as usize]),
                    None => row.number(encoder.state_numbers[values[0] as usize], Kind::Whole),
                }
                row.end(coupling_time);
            }
            Layout::Points { .. } if values.is_empty() => {
                row.integer(index);
                row.bytes
                    .extend(std::iter::repeat_n(b',', encoder.layout.values_per_point()));
                row.end(coupling_time);
            }
            Layout::Points { .. } => {
                for point in values.chunks(encoder.layout.values_per_point()) {
                    row.integer(index);
                    for (&value, kind) in point.iter().zip([Kind::Real, Kind::Real, Kind::Whole]) {
                        row.number(value, kind);
                    }
                    row.end(coupling_time);
                }
            }
        }
        rows.ends.push(row.bytes.len());
    }
}

/// Writes a comma after every cell, and turns the last into the line's end.
struct Row<'a> {
    bytes: &'a mut Vec<u8>,
    floats: ryu::Buffer,
    integers: itoa::Buffer,
}

impl Row<'_> {
    fn number(&mut self, value: f64, kind: Kind) {
        if kind != Kind::Real && value.abs() < 1e18 {
            self.integer(value as i64);
        } else {
            push_cell(self.bytes, self.floats.format(value));
        }
    }

    fn integer(&mut self, value: impl itoa::Integer) {
        push_cell(self.bytes, self.integers.format(value));
    }

    fn end(&mut self, coupling_time: Option<u64>) {
        if let Some(steps) = coupling_time {
            self.integer(steps);
        }
        self.bytes.pop();
        self.bytes.push(b'\n');
    }
}

fn push_cell(bytes: &mut Vec<u8>, cell: &str) {
    bytes.extend_from_slice(cell.as_bytes());
    bytes.push(b',');
}

#[cfg(test)]
mod tests {
    use super::text_cell;

    #[test]
    fn text_stays_text() {
        assert_eq!(text_cell("Zürich"), "Zürich");
        assert_eq!(text_cell("-1"), "-1");
        assert_eq!(text_cell("=1+1"), "'=1+1");
        assert_eq!(text_cell(" @x"), "' @x");
        assert_eq!(text_cell("-inf"), "'-inf");
        assert_eq!(text_cell("a;=b"), "\"a;'=b\"");
        assert_eq!(text_cell("say \"hi\", then"), "\"say \"\"hi\"\", then\"");
    }
}
