//! NumPy's `.npy` format, version 1.0: one 2-D array of little-endian 64-bit floats.

use super::Encoder;
use crate::catalog::front::{Batch, Layout};

/// Room for any shape, so that the header can be rewritten in place as rows are added.
pub(super) const HEADER_BYTES: usize = 128;
const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";

pub(super) fn header(rows: u64, columns: usize) -> Vec<u8> {
    let text =
        format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
    let text_bytes = (HEADER_BYTES - MAGIC.len() - size_of::<u16>()) as u16;
    let mut header = [MAGIC, &text_bytes.to_le_bytes(), text.as_bytes()].concat();
    header.resize(HEADER_BYTES - 1, b' ');
    header.push(b'\n');
    header
}

pub(super) fn encode(encoder: &Encoder, batch: &Batch, bytes: &mut Vec<u8>) {
    if matches!(encoder.layout, Layout::Columns(_)) && !encoder.coupling_times {
        return extend(bytes, batch.values());
    }
    for ((values, steps), index) in batch.iter().zip(batch.first_index..=u64::MAX) {
        let mut push_row = |row: &[f64]| {
            extend(bytes, row);
            extend(
                bytes,
                encoder.coupling_times.then_some(steps as f64).as_slice(),
            );
        };
        match encoder.layout {
            Layout::Columns(_) => push_row(values),
            Layout::State { .. } => push_row(&[encoder.state_numbers[values[0] as usize]]),
            Layout::Points { .. } => {
                let (each, mut row) = (
                    encoder.layout.values_per_point(),
                    [index as f64, f64::NAN, f64::NAN, f64::NAN],
                );
                if values.is_empty() {
                    push_row(&row[..=each]);
                }
                for point in values.chunks(each) {
                    row[1..=each].copy_from_slice(point);
                    push_row(&row[..=each]);
                }
            }
        }
    }
}

fn extend(bytes: &mut Vec<u8>, values: &[f64]) {
    bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
}
