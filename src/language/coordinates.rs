//! The unknowns of one draw, as a list of numbers.
//!
//! It starts with each unknown's coordinate on its scale. A value that its coordinate cannot hold, such as
//! 5 + 10⁻⁹⁰⁰, is written again after those. Hardly any model has one.

use std::collections::BTreeMap;

use super::{Fine, Scale};

/// A smaller share of a value would keep under four digits beside it.
const LOG_LOST_SHARE: f64 = -27.0;

/// Sets an unknown's coordinate, and gives the value that the others are to read.
#[inline]
pub(super) fn write(scales: &[Scale], numbers: &mut Vec<f64>, unknown: usize, value: Fine) -> Fine {
    let scale = scales[unknown];
    numbers[unknown] = scale.coordinate(value);
    let [near, sign, log_gap] = value.parts();
    let is_held = match scale {
        _ if sign == 0.0 || log_gap > near.abs().ln() + LOG_LOST_SHARE && near != 0.0 => true,
        Scale::Log { end, .. } => near == end,
        Scale::Logit(low, high) => near == low || near == high,
        _ => false,
    };
    if !is_held {
        numbers.extend([unknown as f64, near, sign, log_gap]);
    }
    match is_held && !scale.is_plain() {
        true => scale.fine(numbers[unknown]),
        false => value,
    }
}

pub(super) struct Reader<'a> {
    scales: &'a [Scale],
    written_again: BTreeMap<usize, Fine>,
}

impl<'a> Reader<'a> {
    #[inline]
    pub fn new(scales: &'a [Scale], numbers: &[f64]) -> Self {
        let mut written_again = BTreeMap::new();
        for &[unknown, near, sign, log_gap] in numbers[scales.len()..].as_chunks().0 {
            written_again.insert(unknown as usize, Fine::from_parts([near, sign, log_gap]));
        }
        Self {
            scales,
            written_again,
        }
    }

    pub fn values(&self, numbers: &[f64]) -> Vec<Fine> {
        Vec::from_iter((0..self.scales.len()).map(|unknown| self.value(numbers, unknown)))
    }

    #[inline]
    pub fn value(&self, numbers: &[f64], unknown: usize) -> Fine {
        let again = self.written_again.get(&unknown).copied();
        again.unwrap_or_else(|| self.scales[unknown].fine(numbers[unknown]))
    }
}
