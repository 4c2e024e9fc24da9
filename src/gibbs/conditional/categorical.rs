//! The categorical family by its weights, as the quantile at a shared uniform.

use rand::RngExt;
use rand::distr::Open01;

use super::Family;
use crate::coupler::HALF_LINE;
use crate::{Bounds, Stream};

/// There is at least one category.
pub(super) struct Categorical {
    pub(super) categories: usize,
}

impl Categorical {
    /// The draw is past a cut when the weight before it is small enough beside the weight after it.
    /// Closing in from both ends needs no total, so each weight acts one way on each comparison.
    fn quantile(
        &self,
        uniform: f64,
        if_before: impl Fn(usize) -> f64,
        if_after: impl Fn(usize) -> f64,
    ) -> f64 {
        let odds = uniform / (1.0 - uniform);
        let (mut first, mut last) = (0, self.categories - 1);
        let (mut before, mut after) = (if_before(first), if_after(last));
        while first < last {
            // With no weight on either side this is NaN, and no later category is possible.
            if before / after < odds {
                first += 1;
                before += if_before(first);
            } else {
                last -= 1;
                after += if_after(last);
            }
        }
        first as f64
    }
}

impl Family for Categorical {
    type Noise = f64;

    fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)> {
        vec![("weight", HALF_LINE); self.categories]
    }

    fn noise(&self, rng: &mut Stream) -> f64 {
        rng.sample(Open01)
    }

    fn value(&self, weights: &[f64], &uniform: &f64) -> f64 {
        let total: f64 = weights.iter().sum();
        if total == 0.0 || total > f64::MAX / 2.0 {
            return f64::NAN;
        }
        self.quantile(uniform, |i| weights[i], |i| weights[i])
    }

    fn bounds(&self, weights: &[Bounds<f64>], &uniform: &f64) -> Bounds<f64> {
        let (least, most) = (|i: usize| weights[i].lower, |i: usize| weights[i].upper);
        Bounds::new(
            self.quantile(uniform, most, least),
            self.quantile(uniform, least, most),
        )
    }

    fn support(&self) -> Bounds<f64> {
        Bounds::new(0.0, (self.categories - 1) as f64)
    }
}
