//! The check that starting further back gives the same draw.

use super::erased::State;
use super::outcome::{Halt, Outcome};
use super::subject::Subject;
use super::{Check, Failure, clock, excerpt, probe};
use crate::Fault;
use crate::engine::Key;

const WORK: f64 = 2e7;
const MOST_PASSES: f64 = 4000.0;

/// Makes the first draws again from further back than they needed.
pub(super) fn check(subject: &Subject<'_>) -> Outcome {
    let work = (3.0 * subject.mean_look_back() + 1.0) * subject.state_work();
    let passes = subject.afford(WORK, work, MOST_PASSES).max(1);
    let draws = (0..).zip(subject.pilot.iter().zip(&subject.look_backs));
    let attempts = draws.flat_map(|(draw, (state, &enough))| {
        [2 * enough + 3, enough + 1].map(|further| (draw, state, enough, further))
    });
    let mut cases = 0;
    for (draw, state, enough, further) in attempts.take(passes as usize) {
        match draw_from(subject, draw, further) {
            _ if clock::is_up() => break,
            Ok(None) => {}
            Ok(Some(again)) if again == *state => cases += 1,
            Ok(Some(again)) => {
                let message = format!(
                    "the bounds met in one state from {enough} steps back, and in another from {further}"
                );
                let mut failure = Failure::new(Check::LookBack, subject.seed, message);
                let coordinate = state.first_difference(&again);
                (failure.draw, failure.coordinate) = (Some(draw), coordinate);
                failure.states = vec![
                    ("draw", excerpt::state(state, coordinate)),
                    ("from further", excerpt::state(&again, coordinate)),
                ];
                return Err(failure.into());
            }
            Err(fault) => return Err(probe::explain(subject, draw, &fault).into()),
        }
    }
    if cases == 0 && !clock::is_up() {
        let reason = "no draw coalesced from two look-backs";
        return Err(Halt::Skipped(reason.into()));
    }
    Ok(cases)
}

/// One pass from a chosen look-back. Independent noise is drawn as it is needed, and not stored.
fn draw_from<'a>(
    subject: &Subject<'a>,
    draw: u64,
    look_back: u64,
) -> Result<Option<State<'a>>, Fault> {
    let key = Key::new(subject.seed, draw);
    let mut process = subject.chain.stationary(&mut key.present());
    let mut stored = Vec::new();
    if subject.chain.has_dominator() {
        let ages = (0..look_back).take_while(|_| !clock::is_up());
        stored.extend(ages.map(|age| process.step_back(&mut key.step(age))));
    }
    let mut bounds = process.bounds_under();
    let mut path = bounds.single();
    for age in (0..look_back).rev() {
        let noise = stored.pop();
        let noise = noise.unwrap_or_else(|| process.step_back(&mut key.step(age)));
        if let Some(state) = &mut path {
            noise.step(state)?;
        } else {
            noise.step_bounds(&mut bounds)?;
            path = bounds.single();
        }
    }
    Ok(path)
}
