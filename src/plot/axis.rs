//! Axes with readable ticks at any magnitude.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use super::text;

/// The size of tick labels, in pixels.
pub(super) const TICK_FONT: u32 = 12;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ticks {
    Real,
    Whole,
    /// The axis holds base-10 logarithms.
    Powers,
}

/// A linear axis from `start` to `end`, which may run backwards.
#[derive(Clone)]
pub(super) struct Axis {
    pub title: String,
    pub start: f64,
    pub end: f64,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    pub fn new(title: &str, start: f64, end: f64, kind: Ticks) -> Self {
        /// Labels of this many characters in all fit along a panel.
        const ROOM: usize = 46;
        let (low, high) = (start.min(end), start.max(end));
        let fits = |ticks: &Vec<(f64, String)>| {
            ticks
                .iter()
                .map(|(_, label)| label.chars().count() + 2)
                .sum::<usize>()
                <= ROOM
        };
        let mut choices = [8.0, 5.0, 3.0]
            .map(|most| ticks(low, high, most, kind))
            .to_vec();
        // One tick gives no sense of scale.
        let usable = choices
            .iter()
            .filter(|ticks| ticks.len() > 1)
            .count()
            .max(1);
        let chosen = choices[..usable]
            .iter()
            .position(fits)
            .unwrap_or(usable - 1);
        Self::with_ticks(title, start, end, choices.swap_remove(chosen))
    }

    pub fn with_ticks(title: &str, start: f64, end: f64, ticks: Vec<(f64, String)>) -> Self {
        Self {
            title: title.into(),
            start,
            end,
            ticks,
        }
    }

    /// An axis from 0 with some room above `highest`.
    pub fn up_to(title: &str, highest: f64) -> Self {
        Self::new(
            title,
            0.0,
            if highest > 0.0 { 1.06 * highest } else { 1.0 },
            Ticks::Real,
        )
    }

    /// The pixels that the longest label takes.
    pub fn label_width(&self) -> u32 {
        self.ticks
            .iter()
            .map(|(_, label)| text::width(label, TICK_FONT))
            .max()
            .unwrap_or(0)
    }

    /// Drops ticks until their labels fit along `pixels`, with `each` for a label.
    pub fn thinned(mut self, pixels: u32, each: u32) -> Self {
        let stride = (self.ticks.len() * each as usize)
            .div_ceil(pixels.max(1) as usize)
            .max(1);
        self.ticks = self.ticks.into_iter().step_by(stride).collect();
        self
    }
}

/// Multiples of 1, 2 or 5 times a power of ten that cut the range into at most `most` parts.
fn ticks(low: f64, high: f64, most: f64, kind: Ticks) -> Vec<(f64, String)> {
    let mut least = (high - low) / most;
    if kind != Ticks::Real {
        least = least.max(1.0);
    }
    if !least.is_normal() {
        return Vec::new();
    }
    let exponent = text::magnitude(least);
    let steps = [(1.0, exponent), (2.0, exponent), (5.0, exponent)].into_iter();
    let size = |(factor, exponent): (f64, i32)| factor * 10f64.powf(exponent.into());
    let step = steps
        .into_iter()
        .find(|&step| size(step) >= least)
        .unwrap_or((1.0, exponent + 1));
    let (last_digit, step) = (step.1, size(step));

    // Scientific notation pays only where it saves a run of zeros.
    let size = text::magnitude(low.abs().max(high.abs()));
    let scientific = size < -3 || (size >= 6 && last_digit >= 4);
    let first = (low / step - 1e-9).ceil();
    let values = (0..=most as u32).map(|i| (first + f64::from(i)) * step);
    let label = |value: f64| match kind {
        Ticks::Powers => text::power_of_ten(value as i32),
        _ => text::digits(value, last_digit, scientific),
    };
    values
        .filter(|&value| value <= high + 1e-9 * step)
        .map(|value| (value, label(value)))
        .collect()
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let share = ((value - self.start) / (self.end - self.start)).clamp(0.0, 1.0);
        first + (share * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let wanted = if hint.weight().allow_light_points() {
            0
        } else {
            self.ticks.len()
        };
        self.ticks
            .iter()
            .take(wanted)
            .map(|&(value, _)| value)
            .collect()
    }

    fn range(&self) -> Range<f64> {
        self.start..self.end
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        let tick = self.ticks.iter().find(|(at, _)| at == value);
        tick.map(|(_, label)| label.clone()).unwrap_or_default()
    }
}
