//! The density ∝ exp(−2x − 3y + xy) on (0, 3) × (0, 2), by slices and the folding coupler.

use perfectsim::coupler::Fold;
use perfectsim::rand::RngExt;
use perfectsim::rand_distr::Exp1;
use perfectsim::{BoundingChain, Bounds, Fault, Independent, Monotone, StateSet, Stream, Sweep};

const RATES: [f64; 2] = [2.0, 3.0];
const TOPS: [f64; 2] = [3.0, 2.0];
const SUPPORT: Bounds<[f64; 2]> = Bounds::new([0.0; 2], TOPS);

pub fn log_density(x: &[f64; 2]) -> f64 {
    if !SUPPORT.contains(x) {
        return f64::NEG_INFINITY;
    }
    x[0] * x[1] - RATES[0] * x[0] - RATES[1] * x[1]
}

/// The depth of a slice under the density, and the point that is folded into it.
type Noise = [(f64, Fold); 2];

fn noise(rng: &mut Stream) -> Noise {
    TOPS.map(|top| (rng.sample(Exp1), Fold::new(Bounds::new(0.0, top), rng)))
}

fn slice_end(x: &[f64; 2], i: usize, noise: &Noise) -> f64 {
    (x[i] + noise[i].0 / (RATES[i] - x[1 - i])).min(TOPS[i])
}

fn folded(x: &[f64; 2], i: usize, noise: &Noise) -> f64 {
    noise[i]
        .1
        .point_in(Bounds::new(0.0, slice_end(x, i, noise)))
}

/// Wrong: the slice's end rises with the state, but the folded point does not.
pub struct CornerPaths;

impl Monotone for CornerPaths {
    type State = [f64; 2];
    type Noise = Noise;

    fn update(&self, sweep: &mut Sweep<[f64; 2]>, noise: &Noise) {
        for i in 0..2 {
            sweep.monotone_block(|x| &mut x[i], |x| folded(x, i, noise));
        }
    }
}

/// Right: the same step, bounded by the hull of the fold.
pub struct FoldHull;

impl BoundingChain for FoldHull {
    type State = [f64; 2];
    type Noise = Noise;
    type Bounds = Bounds<[f64; 2]>;

    fn step(&self, x: &mut [f64; 2], noise: &Noise) -> Result<(), Fault> {
        CornerPaths.step(x, noise)
    }

    fn step_bounds(&self, x: &mut Self::Bounds, noise: &Noise) -> Result<(), Fault> {
        for i in 0..2 {
            let hull = noise[i].1.hull(x.map_monotone(|x| slice_end(&x, i, noise)));
            (x.lower[i], x.upper[i]) = (hull.lower, hull.upper);
        }
        Ok(())
    }
}

macro_rules! start_from_the_corners {
    ($($chain:ty),*) => {$(
        impl Independent for $chain {
            fn start(&self) -> Self::Bounds {
                SUPPORT
            }
            fn noise(&self, rng: &mut Stream) -> Noise {
                noise(rng)
            }
        }
    )*};
}
start_from_the_corners!(CornerPaths, FoldHull);
