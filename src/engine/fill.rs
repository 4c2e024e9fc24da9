//! Fill's interruptible algorithm.
//!
//! An attempt walks back from a fixed state, and accepts where it arrived if the same steps,
//! forward, take every start to that state. Attempts are independent, and double in length.

use super::budget::stored_bytes;
use super::{Found, Outcome, Stop, Workspace, paths};
use crate::{StateSet, TimeReversal};

pub(super) fn fill<C: TimeReversal>(workspace: &mut Workspace<'_, C>) -> Outcome<C> {
    let (chain, budget) = (workspace.past.tape.chain, workspace.budget);
    let start = workspace.past.start(0)?.1.clone();
    let mut rng = workspace.past.tape.key.present();
    let mut noises = Vec::new();
    let (mut length, mut steps) = (1_u64, 0);
    // The budgets are checked before the forward pass, so an attempt is never cut short by its luck.
    while length <= budget.max_steps - steps {
        steps += length;
        let mut state = chain.end();
        let mut bytes = 0;
        for stored in 0..length {
            if bytes >= budget.max_bytes {
                return Err(Stop::Memory { steps: stored });
            }
            workspace.past.tape.checkpoint()?;
            let words_before = rng.words_drawn();
            let noise = chain.reverse_step(&mut state, &mut rng);
            C::Bounds::check_state(&state)?;
            bytes += stored_bytes(chain, &noise, rng.words_drawn().wrapping_sub(words_before));
            noises.push(noise);
        }
        let mut bounds = start.clone();
        for noise in noises.drain(..).rev() {
            workspace.past.tape.checkpoint()?;
            paths::step_bounds(chain, &mut bounds, &noise)?;
        }
        if bounds.single().is_some() {
            if !bounds.contains(&chain.end()) {
                let cause = "the noise from `reverse_step` does not lead back to the state it left";
                return Err(crate::Fault::Other(cause.into()).into());
            }
            return Ok(Found { state, steps });
        }
        length = length.saturating_mul(2);
    }
    Err(Stop::Steps)
}
