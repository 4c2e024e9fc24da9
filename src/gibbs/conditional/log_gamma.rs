//! The logarithm of a gamma variate, coupled across shapes and rates.
//!
//! At shape a and rate b it is ln G − ln b − E/a, where G is Gamma(a + 1) and E is exponential.
//! For any q ≥ a, E/a has the law of an exponential of rate q plus, with probability 1 − a/q, one of
//! rate a. Shared variates give all but the one of rate q, and shrink the bounds. With q rounded to
//! a rung, that last one comes from a multishift lattice, which closes them.

use rand::RngExt;
use rand::distr::Open01;

use super::ladder::Ladder;
use crate::coupler::floor;
use crate::variate::{exponential, normal};
use crate::{Bounds, Seed, Stream};

/// q is at most this many times the shape, and at least half as many.
const FINENESS: f64 = 16.0;

pub(crate) struct LogGamma {
    proposals: Seed,
    ladder: Ladder,
    /// The exponential of rate a is `depth`/a, and counts when `coin` is at least a/q.
    depth: f64,
    coin: f64,
    /// The distances from 0 to the lattice points around it, times q.
    below: f64,
    above: f64,
}

impl LogGamma {
    #[inline]
    pub(crate) fn new(rng: &mut Stream) -> Self {
        Self {
            ladder: Ladder::new(rng),
            depth: exponential(rng),
            coin: rng.random(),
            below: exponential(rng),
            above: exponential(rng),
            proposals: Seed::new(rng),
        }
    }

    /// At shape 0 it is −∞.
    pub(crate) fn value(&self, shape: f64, log_rate: f64) -> f64 {
        let log = first_accepted(shape, self.proposals.stream()).ln();
        self.finish(log - log_rate, shape, self.lattice_rate(shape))
    }

    pub(crate) fn bounds(&self, shape: Bounds<f64>, log_rate: Bounds<f64>) -> Bounds<f64> {
        let log = all_accepted(shape, self.proposals.stream()).map_monotone(f64::ln);
        let (lower, upper) = (log.lower - log_rate.upper, log.upper - log_rate.lower);
        let rate = self.lattice_rate(shape.lower);
        if rate == self.lattice_rate(shape.upper) {
            return Bounds::new(
                self.finish(lower, shape.lower, rate),
                self.finish(upper, shape.upper, rate),
            );
        }
        let surely_counts = self.coin > 2.001 / FINENESS;
        let least_drop = f64::from(surely_counts) * self.depth / shape.upper;
        Bounds::new(
            lower - self.depth / shape.lower - self.spacing(rate),
            upper - least_drop,
        )
    }

    fn lattice_rate(&self, shape: f64) -> f64 {
        self.ladder.rung_below(FINENESS * shape)
    }

    fn spacing(&self, lattice_rate: f64) -> f64 {
        (self.below + self.above) / lattice_rate
    }

    /// Takes E/a from `log`. At one `lattice_rate`, the result rises with `log` and `shape`.
    fn finish(&self, log: f64, shape: f64, lattice_rate: f64) -> f64 {
        let counts = self.coin * lattice_rate >= shape || lattice_rate == 0.0;
        let top = if counts {
            log - self.depth / shape
        } else {
            log
        };
        let (origin, spacing) = (-self.below / lattice_rate, self.spacing(lattice_rate));
        let cell = floor((top - origin) / spacing);
        if !cell.is_finite() {
            return top;
        }
        // Only rounding could leave the cell, and the bounds across rungs rely on it.
        (cell * spacing + origin).max(top - spacing).min(top)
    }
}

/// Marsaglia and Tsang's method for Gamma(shape + 1), in which a normal z proposes d·(1 + t)³ for
/// t = z/√(9d). A proposal's chance rises with d, and so does its value while t is below 2.
#[derive(Clone, Copy)]
struct Method {
    d: f64,
    spread: f64,
}

impl Method {
    fn new(shape: f64) -> Self {
        let d = shape + 2.0 / 3.0;
        Self {
            d,
            spread: (9.0 * d).sqrt().recip(),
        }
    }

    /// The test, with the logarithm of the chance scaled by `strictness`.
    #[inline]
    fn accepts(self, z: f64, uniform: f64, strictness: f64) -> bool {
        let square = z * z;
        uniform < 1.0 - 0.0331 * square * square
            || uniform.ln() < strictness * square / 3.0 * shortfall(self.spread * z)
    }

    fn proposal(self, root: f64) -> f64 {
        self.d * (root * root * root)
    }
}

/// (ln(1 + t) − t + t²/2 − t³/3)/t², to ten digits. It is −∞ or NaN from −1 down.
fn shortfall(t: f64) -> f64 {
    if t.abs() < 0.0625 {
        let series = (4..14).rfold(0.0, |rest, k| f64::from(k).recip() - t * rest);
        return -t * t * series;
    }
    (t.ln_1p() - t) / (t * t) + 0.5 - t / 3.0
}

fn first_accepted(shape: f64, mut rng: Stream) -> f64 {
    let method = Method::new(shape);
    loop {
        let (z, uniform) = (normal(&mut rng), rng.sample(Open01));
        if method.accepts(z, uniform, 1.0) {
            return method.proposal(1.0 + method.spread * z);
        }
    }
}

/// The hull of the proposals that some shape may take, up to the first that all of them accept.
fn all_accepted(shape: Bounds<f64>, mut rng: Stream) -> Bounds<f64> {
    if shape.lower == shape.upper {
        return Bounds::point(first_accepted(shape.lower, rng));
    }
    let (low, high) = (Method::new(shape.lower), Method::new(shape.upper));
    let mut hull = Bounds::new(f64::INFINITY, 0.0);
    loop {
        let (z, uniform) = (normal(&mut rng), rng.sample(Open01));
        let all_accept = low.accepts(z, uniform, 1.0 + 1e-9);
        if all_accept || high.accepts(z, uniform, 1.0 - 1e-9) {
            let (mut for_lower, mut for_upper) = (low.spread * z, high.spread * z);
            if for_lower > 1.9 {
                // The value may fall as d rises, so d and t are bounded apart.
                std::mem::swap(&mut for_lower, &mut for_upper);
            }
            let error = 16.0 * f64::EPSILON * (1.0 + for_lower.abs().max(for_upper.abs()));
            let least = low.proposal((1.0 + for_lower - error).max(0.0));
            hull.lower = hull.lower.min(least);
            hull.upper = hull.upper.max(high.proposal(1.0 + for_upper + error));
        }
        if all_accept {
            return hull;
        }
    }
}
