//! The density ∝ (xy)^(−1/2)·exp(−2x − 3y − xy), by gamma conditionals.

use std::cell::RefCell;

use perfectsim::coupler::Coupler;
use perfectsim::gibbs::family::Gamma;
use perfectsim::{Bounds, Dominated, Independent, Monotone, Stream, Sweep};

const SHAPE: f64 = 0.5;
const RATES: [f64; 2] = [2.0, 3.0];

pub fn log_density(&[x, y]: &[f64; 2]) -> f64 {
    (SHAPE - 1.0) * (x.ln() + y.ln()) - RATES[0] * x - RATES[1] * y - x * y
}

#[derive(Clone, Copy, PartialEq)]
pub enum Slip {
    NoCrossover,
    FreshRandomness,
    WrongRate,
    Simultaneous,
}

type Noise = [<Gamma as Coupler>::Noise; 2];

pub struct Pair {
    slip: Option<Slip>,
    gamma: Gamma,
    own_generator: RefCell<Stream>,
}

impl Pair {
    pub fn new(slip: Option<Slip>) -> Self {
        Self {
            slip,
            gamma: Gamma::new(SHAPE).unwrap(),
            own_generator: RefCell::new(Stream::new(7)),
        }
    }

    fn conditional(&self, x: &[f64; 2], i: usize, noise: &Noise) -> f64 {
        let is_off = self.slip == Some(Slip::WrongRate) && i == 1;
        let rate = (RATES[i] + x[1 - i]) * if is_off { 1.1 } else { 1.0 };
        self.gamma.value(rate, &noise[i])
    }
}

impl Monotone for Pair {
    type State = [f64; 2];
    type Noise = Noise;

    fn update(&self, sweep: &mut Sweep<[f64; 2]>, noise: &Noise) {
        let mut noise = *noise;
        match self.slip {
            Some(Slip::Simultaneous) => {
                return sweep.antimonotone(|x| [0, 1].map(|i| self.conditional(x, i, &noise)));
            }
            Some(Slip::FreshRandomness) => {
                noise[1] = self.gamma.noise(&mut self.own_generator.borrow_mut());
            }
            _ => {}
        }
        for i in 0..2 {
            if self.slip == Some(Slip::NoCrossover) {
                sweep.monotone_block(|x| &mut x[i], |x| self.conditional(x, i, &noise));
            } else {
                sweep.antimonotone_block(|x| &mut x[i], |x| self.conditional(x, i, &noise));
            }
        }
    }
}

impl Independent for Pair {
    fn start(&self) -> Bounds<[f64; 2]> {
        Bounds::new([0.0; 2], [f64::INFINITY; 2])
    }

    fn noise(&self, rng: &mut Stream) -> Noise {
        [(); 2].map(|()| self.gamma.noise(rng))
    }
}

/// The same chain, started under a share of what the last step's noise gives at the least rates.
pub struct UnderOwnNoise {
    pair: Pair,
    share: f64,
}

impl UnderOwnNoise {
    pub fn new(share: f64) -> Self {
        Self {
            pair: Pair::new(None),
            share,
        }
    }
}

impl Monotone for UnderOwnNoise {
    type State = [f64; 2];
    type Noise = Noise;

    fn update(&self, sweep: &mut Sweep<[f64; 2]>, noise: &Noise) {
        self.pair.update(sweep, noise);
    }
}

impl Dominated for UnderOwnNoise {
    type Dominator = Noise;

    fn stationary(&self, rng: &mut Stream) -> Noise {
        self.pair.noise(rng)
    }

    fn step_back(&self, latest: &mut Noise, rng: &mut Stream) -> Noise {
        std::mem::replace(latest, self.pair.noise(rng))
    }

    fn bounds_under(&self, latest: &Noise) -> Bounds<[f64; 2]> {
        let top = [0, 1].map(|i| self.share * self.pair.conditional(&[0.0; 2], i, latest));
        Bounds::new([0.0; 2], top)
    }
}
