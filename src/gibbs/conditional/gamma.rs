//! The gamma family by its shape and its rate, and the beta family, which is made of two gammas.

use super::Family;
use super::log_gamma::LogGamma;
use crate::coupler::HALF_LINE;
use crate::{Bounds, Stream};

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
pub(crate) struct Beta;

impl Family for Beta {
    type Noise = [LogGamma; 2];

    fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)> {
        vec![("first shape", HALF_LINE), ("second shape", HALF_LINE)]
    }

    fn noise(&self, rng: &mut Stream) -> Self::Noise {
        [LogGamma::new(rng), LogGamma::new(rng)]
    }

    fn value(&self, shapes: &[f64], noise: &Self::Noise) -> f64 {
        probability(LogGamma::logit(shapes, noise))
    }

    fn bounds(&self, shapes: &[Bounds<f64>], noise: &Self::Noise) -> Bounds<f64> {
        LogGamma::logit_bounds(shapes, noise).map_monotone(probability)
    }

    fn support(&self) -> Bounds<f64> {
        Bounds::new(0.0, 1.0)
    }
}

fn probability(log_odds: f64) -> f64 {
    (1.0 + (-log_odds).exp()).recip()
}
