//! Chooses bins from a sample.

use std::ops::Range;

use super::axis::{Axis, Ticks};
use super::text;

/// Linear axes end here, so that their lengths and densities stay finite.
const LARGEST: f64 = 1e300;
/// An axis is too long if the middle half of the sample takes less than this share of it.
const CRAMPED: f64 = 1.0 / 25.0;

/// The values that a variable can take.
#[derive(Clone, Copy)]
pub(super) struct Domain {
    pub integer: bool,
    pub support: (f64, f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Spacing {
    Linear,
    /// Positions are base-10 logarithms.
    Logarithmic,
    /// Each bin holds the same number of integers.
    Integer,
    /// One bin, for a sample that is all this value.
    Constant(f64),
}

/// Bins of equal width, side by side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub spacing: Spacing,
    pub start: f64,
    pub width: f64,
    pub bins: usize,
}

impl Scale {
    /// About `bins` bins over the bulk of a sorted, finite sample.
    pub fn choose(sample: &[f64], domain: Domain, bins: usize) -> Self {
        let (Some(&min), Some(&max)) = (sample.first(), sample.last()) else {
            return Self::constant(0.0);
        };
        if !domain.integer && min >= 0.0 && is_cramped(sample, bulk(sample, 0.01, 0.5)) {
            let logs: Vec<f64> = sample
                .iter()
                .filter(|&&x| x > 0.0)
                .map(|x| x.log10())
                .collect();
            // A logarithmic axis has no place for zeros, and is no help to a narrow peak.
            if 2 * logs.len() > sample.len() && quantile(&logs, 0.9) - quantile(&logs, 0.1) > 1.0 {
                let (low, high) = bulk(&logs, 0.01, 0.5);
                let (first, last) = domain.support;
                let high = if last > 0.0 {
                    snapped(high, last.log10(), high - low)
                } else {
                    high
                };
                let low = if first > 0.0 {
                    snapped(low, first.log10(), high - low)
                } else {
                    low
                };
                return Self::even(Spacing::Logarithmic, low, high, bins);
            }
        }
        let (wide, narrow) = (bulk(sample, 0.01, 0.5), bulk(sample, 0.1, 2.0));
        let few_integers = domain.integer && max - min <= bins as f64;
        let (low, high) = if few_integers || wide.0 == wide.1 {
            (min, max)
        } else if is_cramped(sample, wide) && narrow.0 < narrow.1 {
            (narrow.0.max(wide.0), narrow.1.min(wide.1))
        } else {
            wide
        };
        let (low, high) = (low.clamp(-LARGEST, LARGEST), high.clamp(-LARGEST, LARGEST));
        let length = high - low;
        if domain.integer && low.abs().max(high.abs()) < 1e15 {
            Self::integer(low.floor(), high.ceil(), bins)
        } else if length <= resolution(low) {
            Self::constant(low)
        } else {
            let floor = if min >= 0.0 {
                domain.support.0.max(0.0)
            } else {
                domain.support.0
            };
            let low = snapped(low, floor, length);
            Self::even(
                Spacing::Linear,
                low,
                snapped(high, domain.support.1, length),
                bins,
            )
        }
    }

    fn even(spacing: Spacing, low: f64, high: f64, bins: usize) -> Self {
        Self {
            spacing,
            start: low,
            width: (high - low) / bins as f64,
            bins,
        }
    }

    fn constant(value: f64) -> Self {
        let reach = 2.0 * resolution(value);
        Self::even(Spacing::Constant(value), value - reach, value + reach, 1)
    }

    fn integer(low: f64, high: f64, bins: usize) -> Self {
        // Even widths keep sums of ±1, which are all odd or all even, from looking ragged.
        let needed = (high - low + 1.0) / bins as f64;
        let width = if needed <= 1.5 {
            1.0
        } else {
            2.0 * (needed / 2.0).round()
        };
        // Spare bins catch rare values, and are not drawn while empty.
        let spare = 4;
        let start = low - 0.5 - spare as f64 * width;
        let bins = ((high - low) / width) as usize + 1 + 2 * spare;
        Self {
            spacing: Spacing::Integer,
            start,
            width,
            bins,
        }
    }

    pub fn position(&self, value: f64) -> f64 {
        if self.spacing == Spacing::Logarithmic {
            value.log10()
        } else {
            value
        }
    }

    pub fn bin(&self, value: f64) -> Option<usize> {
        let place = (self.position(value) - self.start) / self.width;
        // The last bin includes its upper edge, whichever way that was rounded.
        (0.0..=self.bins as f64 + 1e-9)
            .contains(&place)
            .then(|| (place as usize).min(self.bins - 1))
    }

    /// The position at which a bin starts.
    pub fn edge(&self, bin: usize) -> f64 {
        self.start + bin as f64 * self.width
    }

    pub fn is_continuous(&self) -> bool {
        matches!(self.spacing, Spacing::Linear | Spacing::Logarithmic)
    }

    /// The bins to draw, given those that hold something.
    pub fn shown(&self, occupied: impl Iterator<Item = usize> + Clone) -> Range<usize> {
        match occupied.clone().min().zip(occupied.max()) {
            Some((first, last)) if self.spacing == Spacing::Integer => first..last + 1,
            _ => 0..self.bins,
        }
    }

    /// The axis over some bins.
    pub fn axis(&self, title: &str, bins: &Range<usize>) -> Axis {
        // A lone bar should not fill its panel.
        let pad = if bins.len() == 1 {
            2.0 * self.width
        } else {
            0.0
        };
        let (start, end) = (self.edge(bins.start) - pad, self.edge(bins.end) + pad);
        match self.spacing {
            Spacing::Linear => Axis::new(title, start, end, Ticks::Real),
            Spacing::Logarithmic => {
                Axis::new(&format!("{title} (log scale)"), start, end, Ticks::Powers)
            }
            Spacing::Integer => Axis::new(title, start, end, Ticks::Whole),
            Spacing::Constant(value) => {
                Axis::with_ticks(title, start, end, vec![(value, text::rounded(value, 6))])
            }
        }
    }
}

/// The shortest range around `value` that can be cut into bins.
fn resolution(value: f64) -> f64 {
    (1e-13 * value.abs()).max(1e-304)
}

fn quantile(sorted: &[f64], level: f64) -> f64 {
    sorted[(level * (sorted.len() - 1) as f64).round() as usize]
}

/// The range without a share `tail` at each end, widened by `reach` times its length if the
/// sample goes that far.
fn bulk(sorted: &[f64], tail: f64, reach: f64) -> (f64, f64) {
    let (low, high) = (quantile(sorted, tail), quantile(sorted, 1.0 - tail));
    let margin = reach * (high - low);
    (
        (low - margin).max(sorted[0]),
        (high + margin).min(sorted[sorted.len() - 1]),
    )
}

fn is_cramped(sorted: &[f64], (low, high): (f64, f64)) -> bool {
    quantile(sorted, 0.75) - quantile(sorted, 0.25) < CRAMPED * (high - low)
}

/// Moves the end of a range to a natural limit, if that is near.
fn snapped(end: f64, limit: f64, length: f64) -> f64 {
    if (end - limit).abs() <= 0.1 * length {
        limit
    } else {
        end
    }
}
