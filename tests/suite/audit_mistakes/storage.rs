//! Corcoran and Schneider's store, with arrival and jump rates of 2 and a capacity of 10.

use perfectsim::coupler::Fold;
use perfectsim::models::{Storage, StorageCoupler};
use perfectsim::rand::RngExt;
use perfectsim::rand_distr::Exp1;
use perfectsim::{BoundingChain, Bounds, Fault, Independent, Stream};

const CAPACITY: f64 = 10.0;

pub fn log_density(&x: &f64) -> f64 {
    if x > CAPACITY {
        f64::NEG_INFINITY
    } else {
        x.ln() - 2.0 * x
    }
}

/// Right: every path is folded against the layer of a full store.
pub fn correct() -> Storage {
    let store = Storage::new(2.0, 2.0, 1.0, CAPACITY).unwrap();
    store.with_coupler(StorageCoupler::ShiftFold).unwrap()
}

/// Wrong: the lower path's point is the upper path's, shifted and folded into its own layer.
pub struct PathAgainstPath;

/// After a jump to z, the content decays to a uniform point of the layer (ratio·z, z).
pub struct Noise {
    jump: f64,
    ratio: f64,
    along: f64,
}

impl Noise {
    fn layer(&self, content: f64) -> Bounds<f64> {
        let filled = (content + self.jump).min(CAPACITY);
        Bounds::new(self.ratio * filled, filled)
    }
}

impl BoundingChain for PathAgainstPath {
    type State = f64;
    type Noise = Noise;
    type Bounds = Bounds<f64>;

    fn step(&self, content: &mut f64, noise: &Noise) -> Result<(), Fault> {
        let layer = noise.layer(*content);
        *content = layer.lower + noise.along * layer.width();
        Ok(())
    }

    fn step_bounds(&self, content: &mut Bounds<f64>, noise: &Noise) -> Result<(), Fault> {
        let (narrow, wide) = (noise.layer(content.lower), noise.layer(content.upper));
        self.step(&mut content.upper, noise)?;
        let spacing = wide.width();
        let shifted = content.upper + spacing * ((narrow.upper - content.upper) / spacing).floor();
        let shifted_layer = Bounds::new(narrow.upper - spacing, narrow.upper);
        let folded = Fold::through(shifted_layer, shifted).point_in(narrow);
        // The fold can put the paths out of order, and the printed algorithm carries on.
        *content = Bounds::new(folded.min(content.upper), folded.max(content.upper));
        Ok(())
    }
}

impl Independent for PathAgainstPath {
    fn start(&self) -> Bounds<f64> {
        Bounds::new(0.0, CAPACITY)
    }

    fn noise(&self, rng: &mut Stream) -> Noise {
        Noise {
            jump: rng.sample::<f64, _>(Exp1) / 2.0,
            ratio: rng.random::<f64>().sqrt() * rng.random::<f64>(),
            along: rng.random(),
        }
    }
}
