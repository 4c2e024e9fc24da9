//! Ising, auto-binomial and Potts models by Gibbs bounds, clusters and elimination.

mod choice;
mod lattices;
mod oracles;
mod small;
mod sweeps;

use perfectsim::Sampler;
use perfectsim::models::{SpinChain, SpinState};

fn draws(chain: &SpinChain, count: u64) -> Vec<SpinState> {
    let sampler = Sampler::new(chain, 1);
    sampler.draws(0..count).map(Result::unwrap).collect()
}
