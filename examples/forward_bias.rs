//! Why coupling must be from the past.
//!
//! From state 0 this chain moves to either state, and from state 1 it always moves to 0. Its
//! stationary law is (2/3, 1/3). Two paths can only meet by both moving to 0, so stopping a forward
//! run when they meet never gives 1. Time 0 is fixed beforehand, and has no such bias.

use perfectsim::rand::RngExt;
use perfectsim::{BoundingChain, Bounds, Independent, Monotone, Sampler, StateSet, Stream, Sweep};

const DRAWS: u64 = 100_000;

struct TwoStates;

impl Monotone for TwoStates {
    type State = bool;
    type Noise = bool;

    fn update(&self, sweep: &mut Sweep<bool>, &heads: &bool) {
        sweep.antimonotone(|&state| heads && !state);
    }
}

impl Independent for TwoStates {
    fn start(&self) -> Bounds<bool> {
        Bounds::new(false, true)
    }

    fn noise(&self, rng: &mut Stream) -> bool {
        rng.random()
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut rng = Stream::new(1);
    let mut forwards = Vec::new();
    for _ in 0..DRAWS {
        let mut bounds = TwoStates.start();
        while bounds.single().is_none() {
            TwoStates.step_bounds(&mut bounds, &TwoStates.noise(&mut rng))?;
        }
        forwards.push(bounds.lower);
    }
    let from_the_past = Sampler::new(&TwoStates, 1).batch(0..DRAWS)?;

    let share = |states: &[bool]| states.iter().filter(|&&one| one).count() as f64 / DRAWS as f64;
    println!("probability of state 1");
    println!("  stationary law         {:.4}", 1.0 / 3.0);
    println!("  coupled forwards       {:.4}", share(&forwards));
    println!("  coupled from the past  {:.4}", share(&from_the_past));
    Ok(())
}
