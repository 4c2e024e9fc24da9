//! The density 2 − 2x on [0, 1], by two algorithms of Hörmann and Leydold (2003).

use perfectsim::coupler::{Coupler, Multiscale, MultiscaleNoise};
use perfectsim::rand::RngExt;
use perfectsim::{BoundingChain, Bounds, Fault, Independent, Monotone, Stream, Sweep};

fn density(x: f64) -> f64 {
    2.0 - 2.0 * x
}

fn slice_end(level: f64) -> f64 {
    1.0 - level / 2.0
}

pub fn log_density(&x: &f64) -> f64 {
    if x < 0.0 {
        f64::NEG_INFINITY
    } else {
        density(x).ln()
    }
}

/// Wrong: the path of high density takes the other's point whenever that lies in its slice.
pub struct Algorithm2;

impl BoundingChain for Algorithm2 {
    type State = f64;
    type Noise = (f64, f64);
    type Bounds = Bounds<f64>;

    fn step(&self, x: &mut f64, &(v, u): &(f64, f64)) -> Result<(), Fault> {
        *x = u * slice_end(v * density(*x));
        Ok(())
    }

    fn step_bounds(&self, x: &mut Bounds<f64>, noise: &(f64, f64)) -> Result<(), Fault> {
        self.step(&mut x.upper, noise)?;
        if density(x.upper) >= noise.0 * density(x.lower) {
            x.lower = x.upper;
            return Ok(());
        }
        self.step(&mut x.lower, noise)
    }
}

impl Independent for Algorithm2 {
    fn start(&self) -> Bounds<f64> {
        Bounds::new(0.0, 1.0)
    }

    fn noise(&self, rng: &mut Stream) -> (f64, f64) {
        rng.random()
    }
}

/// Right: paths meet because the multiscale coupler gives them one level.
pub struct Algorithm3;

fn uniform() -> Multiscale {
    Multiscale::new(1.0).unwrap()
}

impl Monotone for Algorithm3 {
    type State = f64;
    type Noise = (MultiscaleNoise, f64);

    fn update(&self, sweep: &mut Sweep<f64>, (lattice, u): &Self::Noise) {
        sweep.monotone(|&x| u * slice_end(uniform().value(density(x), lattice)));
    }
}

impl Independent for Algorithm3 {
    fn start(&self) -> Bounds<f64> {
        Algorithm2.start()
    }

    fn noise(&self, rng: &mut Stream) -> Self::Noise {
        (uniform().noise(rng), rng.random())
    }
}
