//! The normal family by its mean and its precision.
//!
//! Most of the variance goes to a shared variate, which shrinks the bounds. The rest, a small part
//! rounded to a rung, goes to a multishift lattice, which closes them once they are narrow.

use super::Family;
use super::ladder::Ladder;
use crate::coupler::{HALF_LINE, LINE, floor};
use crate::variate::{exponential, normal};
use crate::{Bounds, Stream};

/// The lattice's greatest share of the variance. A larger one closes sooner, but widens the bounds
/// more while the precision straddles a rung.
const SHARE: f64 = 1.0 / 1024.0;

pub(crate) struct MeanAndPrecision;

pub(crate) struct Noise {
    shared: f64,
    ladder: Ladder,
    /// A standard normal variate, and the half width of a slice of the density through it.
    point: f64,
    reach: f64,
}

impl Noise {
    #[inline]
    fn lattice_variance(&self, variance: f64) -> f64 {
        SHARE * self.ladder.rung_below(variance)
    }

    /// The least and the greatest of mean + shared·√variance.
    #[inline]
    fn centres(&self, mean: Bounds<f64>, variance: Bounds<f64>) -> Bounds<f64> {
        let near = self.shared * variance.lower.sqrt();
        let far = self.shared * variance.upper.sqrt();
        let (least, most) = if self.shared < 0.0 {
            (far, near)
        } else {
            (near, far)
        };
        Bounds::new(mean.lower + least, mean.upper + most)
    }

    /// The point of the lattice within `deviation`·reach of `centre`. It rises with the centre.
    #[inline]
    fn snap(&self, centre: f64, deviation: f64) -> f64 {
        let (point, reach) = (deviation * self.point, deviation * self.reach);
        let cell = floor((centre + (reach - point)) / (2.0 * reach));
        if !cell.is_finite() {
            return centre;
        }
        // Only rounding could leave the slice, and the bounds across rungs rely on it.
        (cell * (2.0 * reach) + point)
            .max(centre - reach)
            .min(centre + reach)
    }
}

impl Family for MeanAndPrecision {
    type Noise = Noise;

    fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)> {
        vec![("mean", LINE), ("precision", HALF_LINE)]
    }

    #[inline]
    fn noise(&self, rng: &mut Stream) -> Noise {
        rng.on_copy(
            #[inline]
            |rng| {
                let point = normal(rng);
                Noise {
                    point,
                    reach: (point * point + 2.0 * exponential(rng)).sqrt(),
                    shared: normal(rng),
                    ladder: Ladder::new(rng),
                }
            },
        )
    }

    #[inline]
    fn value(&self, parameters: &[f64], noise: &Noise) -> f64 {
        let (mean, variance) = (parameters[0], parameters[1].recip());
        if variance == f64::INFINITY {
            return mean + noise.shared * variance;
        }
        let fine = noise.lattice_variance(variance);
        noise.snap(mean + noise.shared * (variance - fine).sqrt(), fine.sqrt())
    }

    #[inline]
    fn bounds(&self, parameters: &[Bounds<f64>], noise: &Noise) -> Bounds<f64> {
        let (mean, precision) = (parameters[0], parameters[1]);
        let (least, most) = (precision.upper.recip(), precision.lower.recip());
        if most == f64::INFINITY {
            return LINE;
        }
        let fine = noise.lattice_variance(most);
        let deviation = fine.sqrt();
        if fine == noise.lattice_variance(least) {
            let centre = noise.centres(mean, Bounds::new(least - fine, most - fine));
            let lower = noise.snap(centre.lower, deviation);
            return Bounds::new(lower, noise.snap(centre.upper, deviation));
        }
        let centre = noise.centres(mean, Bounds::new(least * (1.0 - 2.0 * SHARE), most));
        let reach = deviation * noise.reach;
        Bounds::new(centre.lower - reach, centre.upper + reach)
    }
}
