//! What the bounds did in a draw that ran out of budget, or in trial sweeps.

use std::fmt;

use crate::Error;

/// Bounds close if they lose this share of their width on average, and grow if they gain it.
const NOTICEABLE: f64 = 0.02;
/// After this many steps, bounds that are stuck in this many coordinates are not just unlucky.
const MANY_STEPS: u64 = 256;
const MANY_COORDINATES: usize = 100;

/// What the bounds of a failed draw did, from comparing its longest look-back with an eighth of it.
///
/// ```
/// use perfectsim::{Error, Sampler, Trend, models::LatticeIsing};
///
/// let frozen = LatticeIsing::periodic(16, 16, 1.0, 0.0)?;
/// let error = Sampler::new(&frozen, 1).max_steps(1000).draw(0).unwrap_err();
/// let diagnosis = error.diagnosis().unwrap();
/// assert_eq!((diagnosis.trend, diagnosis.is_hopeless), (Trend::Stuck, true));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// How the bounds changed with the longer look-back.
    pub trend: Trend,
    /// The coordinate whose bounds are furthest apart, from 0.
    pub widest: usize,
    /// That coordinate's [name](crate::BoundingChain::coordinate_name).
    pub name: Option<String>,
    /// How far apart its bounds are.
    pub width: f64,
    /// Whether a larger budget is unlikely to finish the draw. This is a judgement, and no proof.
    pub is_hopeless: bool,
    open: usize,
    pub(crate) coordinates: usize,
}

/// How bounds change as they start further back. See [`Diagnosis`] for an example.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trend {
    /// They narrow, but have not met.
    Closing,
    /// They stay as wide.
    Stuck,
    /// They widen, or never become finite.
    Growing,
}

impl Diagnosis {
    /// Compares the widths at time 0 from `look_back` steps ago with those from `nearer` in time.
    pub(crate) fn new(
        widths: &[f64],
        nearer: &[f64],
        look_back: u64,
        is_default_budget: bool,
    ) -> Option<Self> {
        if widths.len() != nearer.len() || widths.iter().chain(nearer).any(|width| width.is_nan()) {
            return None;
        }
        let (widest, width) = first_widest(widths)?;
        let pairs = || {
            widths
                .iter()
                .zip(nearer)
                .filter(|(far, near)| far.max(**near) > 0.0)
        };
        let lost = |(&far, &near): (&f64, &f64)| match far.total_cmp(&near) {
            std::cmp::Ordering::Less => 1.0 - far / near,
            std::cmp::Ordering::Equal => 0.0,
            std::cmp::Ordering::Greater => near / far - 1.0,
        };
        let lost = pairs().map(lost).sum::<f64>() / pairs().count().max(1) as f64;
        let is_long = look_back >= MANY_STEPS;
        let trend = match lost {
            _ if width == f64::INFINITY && is_long => Trend::Growing,
            NOTICEABLE.. => Trend::Closing,
            _ if lost < -NOTICEABLE => Trend::Growing,
            _ => Trend::Stuck,
        };
        let open = widths.iter().filter(|&&width| width > 0.0).count();
        // A few discrete coordinates look stuck until the moment when they meet.
        let is_not_luck = open >= MANY_COORDINATES || (width.fract() != 0.0 && lost.abs() < 1e-9);
        let is_hopeless = match trend {
            Trend::Closing => false,
            Trend::Stuck => is_default_budget || (is_long && is_not_luck),
            Trend::Growing => is_default_budget || is_long,
        };
        Some(Self {
            trend,
            widest,
            name: None,
            width,
            is_hopeless,
            open,
            coordinates: widths.len(),
        })
    }

    /// The error for bounds that trial sweeps saw grow to these widths.
    pub(crate) fn of_growth(widths: &[f64], name: impl FnOnce(usize) -> Option<String>) -> Error {
        let (widest, width) = first_widest(widths).unwrap_or_default();
        let diagnosis = Box::new(Self {
            trend: Trend::Growing,
            widest,
            name: name(widest),
            width,
            is_hopeless: true,
            open: widths.iter().filter(|&&width| width > 0.0).count(),
            coordinates: widths.len(),
        });
        Error::Growing { diagnosis }
    }

    /// What to append to the message of an error that may have one.
    pub(crate) fn clause(diagnosis: Option<&Self>) -> String {
        diagnosis
            .map(|diagnosis| format!(": {diagnosis}"))
            .unwrap_or_default()
    }
}

/// The first of the widest, and so the same on every platform.
fn first_widest(widths: &[f64]) -> Option<(usize, f64)> {
    let places = widths.iter().copied().enumerate().rev();
    places.max_by(|a, b| a.1.total_cmp(&b.1))
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let trend = match self.trend {
            Trend::Closing => "closing slowly",
            // A draw that more steps may finish is only slow.
            _ if !self.is_hopeless => "slow to close",
            Trend::Stuck => "stuck",
            Trend::Growing => "growing",
        };
        write!(formatter, "the bounds are {trend}")?;
        if self.coordinates > 1 {
            write!(
                formatter,
                ", and still apart in {} of {} coordinates",
                self.open, self.coordinates
            )?;
        }
        let width = match self.width {
            width if width < 1e6 && width.fract() == 0.0 => width.to_string(),
            width if (0.01..1e6).contains(&width) => format!("{width:.3}"),
            width => format!("{width:.2e}"),
        };
        match (&self.name, self.coordinates) {
            (Some(name), _) => {
                write!(formatter, ". The widest is {name}, with a width of {width}")?
            }
            (None, 1) => write!(formatter, ", with a width of {width}")?,
            (None, _) => write!(
                formatter,
                ". The widest is coordinate {}, with a width of {width}",
                self.widest
            )?,
        }
        formatter.write_str(match self.is_hopeless {
            true => {
                ". More steps are unlikely to help: it takes a weaker dependence, or another method"
            }
            false => ". The same seed with a larger budget may finish it",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::{Diagnosis, Trend};

    #[test]
    fn trends_and_verdicts_follow_the_widths() {
        let judge = |far: &[f64], near: &[f64], steps| {
            let diagnosis = Diagnosis::new(far, near, steps, false).unwrap();
            (diagnosis.trend, diagnosis.widest, diagnosis.is_hopeless)
        };
        let infinite = f64::INFINITY;
        assert_eq!(
            judge(&[0.0, 1.0], &[3.0, infinite], 999),
            (Trend::Closing, 1, false)
        );
        assert_eq!(
            judge(&[2.0, 2.0], &[2.0, 2.0], 999),
            (Trend::Stuck, 0, false)
        );
        assert_eq!(
            judge(&[2.0; 200], &[2.0; 200], 999),
            (Trend::Stuck, 0, true)
        );
        assert_eq!(judge(&[2.0; 200], &[2.0; 200], 9), (Trend::Stuck, 0, false));
        assert_eq!(
            judge(&[1.5, 70.3], &[1.5, 70.3], 999),
            (Trend::Stuck, 1, true)
        );
        assert_eq!(
            judge(&[1e9, 1e12], &[1e3, 1e4], 999),
            (Trend::Growing, 1, true)
        );
        assert_eq!(
            judge(&[infinite], &[infinite], 999),
            (Trend::Growing, 0, true)
        );
        assert!(
            Diagnosis::new(&[], &[], 9, false)
                .or(Diagnosis::new(&[f64::NAN], &[1.0], 9, false))
                .is_none()
        );
    }
}
