//! The gamma family by its shape and its rate, and the beta family, which is made of two gammas.

use super::Family;
use super::log_gamma::LogGamma;
use crate::coupler::{HALF_LINE, LINE};
use crate::{Bounds, Stream};

const UNIT_RATE: Bounds<f64> = Bounds::new(0.0, 0.0);

pub(crate) struct ShapeAndRate;

impl Family for ShapeAndRate {
    type Noise = LogGamma;

    fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)> {
        vec![("shape", HALF_LINE), ("rate", HALF_LINE)]
    }

    fn noise(&self, rng: &mut Stream) -> LogGamma {
        LogGamma::new(rng)
    }

    fn value(&self, parameters: &[f64], noise: &LogGamma) -> f64 {
        noise.value(parameters[0], parameters[1].ln()).exp()
    }

    fn bounds(&self, parameters: &[Bounds<f64>], noise: &LogGamma) -> Bounds<f64> {
        let log = noise.bounds(parameters[0], parameters[1].map_monotone(f64::ln));
        log.map_monotone(f64::exp)
    }

    fn support(&self) -> Bounds<f64> {
        HALF_LINE
    }
}

/// X/(X + Y), from the logarithms, which small shapes do not underflow.
pub(crate) enum Beta {
    Share,
    /// The logit of that, which keeps a draw that would round to 0 or 1.
    Logit,
}

impl Family for Beta {
    type Noise = [LogGamma; 2];

    fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)> {
        vec![("first shape", HALF_LINE), ("second shape", HALF_LINE)]
    }

    fn noise(&self, rng: &mut Stream) -> Self::Noise {
        [LogGamma::new(rng), LogGamma::new(rng)]
    }

    fn value(&self, shapes: &[f64], [x, y]: &Self::Noise) -> f64 {
        match (self, x.value(shapes[0], 0.0) - y.value(shapes[1], 0.0)) {
            (Self::Share, logit) => probability(logit),
            (Self::Logit, logit) if logit.is_finite() => logit,
            // It would hold its neighbours at an end for ever, so it fails the draw.
            (Self::Logit, _) => f64::NAN,
        }
    }

    fn bounds(&self, shapes: &[Bounds<f64>], [x, y]: &Self::Noise) -> Bounds<f64> {
        let x = x.bounds(shapes[0], UNIT_RATE);
        let y = y.bounds(shapes[1], UNIT_RATE);
        let logit = Bounds::new(x.lower - y.upper, x.upper - y.lower);
        match self {
            Self::Share => logit.map_monotone(probability),
            Self::Logit => logit,
        }
    }

    fn support(&self) -> Bounds<f64> {
        match self {
            Self::Share => Bounds::new(0.0, 1.0),
            Self::Logit => LINE,
        }
    }
}

fn probability(log_odds: f64) -> f64 {
    (1.0 + (-log_odds).exp()).recip()
}
