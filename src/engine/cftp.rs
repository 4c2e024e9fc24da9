//! The backward search: Propp and Wilson's coupling from the past.

use super::past::{Coalesced, Past};
use super::schedule::next_look_back;
use super::{Found, Outcome, Stop, Workspace};
use crate::{Bounds, Dominated, Ordered};

#[inline]
pub(super) fn exact<C: Dominated>(workspace: &mut Workspace<'_, C>) -> Outcome<C> {
    search(
        workspace,
        workspace.timed,
        #[inline]
        |past, look_back, spare| past.coalesce(look_back, spare),
    )
}

/// Møller's ε-coupling. Its draw depends on the look-back, so it always takes the smallest.
pub(super) fn approximate<C, S>(workspace: &mut Workspace<'_, C>) -> Outcome<C>
where
    C: Dominated<State = S, Bounds = Bounds<S>>,
    S: Ordered + AsRef<[f64]> + AsMut<[f64]>,
{
    let tolerance = workspace.tolerance;
    search(workspace, true, |past, look_back, _| {
        let Bounds { lower, upper } = past.bounds_from(look_back)?;
        let mut state = lower.clone();
        for (low, &high) in state.as_mut().iter_mut().zip(upper.as_ref()) {
            let within = *low == high || high - *low <= tolerance;
            if !within {
                return Ok(None);
            }
            *low = low.midpoint(high);
        }
        Ok(Some(Coalesced {
            state,
            steps_to_meet: look_back,
        }))
    })
}

/// Lengthens the look-back until `pass` succeeds, and then bisects for the `smallest` one if asked.
///
/// The last try is at the budget itself, so the schedule never decides whether a draw fails.
#[inline]
fn search<'a, C: Dominated>(
    workspace: &mut Workspace<'a, C>,
    smallest: bool,
    pass: impl Fn(
        &mut Past<'a, C>,
        u64,
        &mut Option<C::State>,
    ) -> Result<Option<Coalesced<C::State>>, Stop>,
) -> Outcome<C> {
    let Workspace {
        past,
        schedule,
        budget,
        spare,
        ..
    } = workspace;
    let mut wanted = schedule.first_look_back().min(budget.max_steps);
    // Every look-back below this one is known to fail.
    let mut untried = 0;
    let (mut look_back, mut coalesced) = loop {
        let reached = past.tape.extend(wanted, budget.max_bytes);
        if reached >= untried
            && let Some(coalesced) = pass(past, reached, spare)?
        {
            break (reached, coalesced);
        }
        if reached < wanted {
            return Err(Stop::Memory { steps: reached });
        }
        if reached == budget.max_steps {
            return Err(Stop::Steps);
        }
        untried = reached + 1;
        wanted = next_look_back(reached).min(budget.max_steps);
    };
    schedule.learn(untried, coalesced.steps_to_meet);

    while smallest && untried < look_back {
        let middle = untried.midpoint(look_back);
        match pass(past, middle, spare)? {
            Some(sooner) => (look_back, coalesced) = (middle, sooner),
            None => untried = middle + 1,
        }
    }
    Ok(Found {
        state: coalesced.state,
        steps: look_back,
    })
}
