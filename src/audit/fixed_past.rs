//! The checks that the past, once drawn, never changes.

use super::inspect::first_difference;
use super::subject::Subject;
use super::trial::{AFTER, Finding, History, Labels, Step, Trial};
use super::{Auditable, Check, Explore, Failure, Report, excerpt};
use crate::engine::{self, Key};

const LOOK_BACK_WORK: f64 = 2e7;
const MOST_LOOK_BACKS: f64 = 4000.0;

const AGAIN: Labels = ["lower again", "upper again", "bounds again"];

pub(super) fn steps_repeat<C: Auditable>(
    trial: &mut Trial<'_, C>,
    history: &History<C>,
) -> Finding<C> {
    let message = "the same step from the same state gave two results: it draws randomness of its \
                   own, or remembers another path";
    compare(
        trial,
        history.steps().zip(history.steps()),
        Check::Step,
        message,
    )
}

pub(super) fn noise_repeats<C: Auditable>(
    trial: &mut Trial<'_, C>,
    history: &History<C>,
) -> Finding<C> {
    let message = "the past was drawn twice from one stream and acted differently: its noise or \
                   its start uses randomness or memory of its own";
    // Another past comes between, so that a model that remembers its last call is found out.
    History::new(trial.subject, trial.draw + 1, 1);
    let again = History::new(trial.subject, trial.draw, history.length());
    for (first, second) in history.steps().zip(again.steps()) {
        if differ(first.under_before, second.under_before) {
            let breach = trial.breach(Check::Noise, &first, None, message);
            return Err(breach
                .given_bounds(first.under_before)
                .show_bounds(AGAIN, second.under_before));
        }
    }
    compare(
        trial,
        history.steps().zip(again.steps()),
        Check::Noise,
        message,
    )
}

/// Takes each pair of steps, which should be one step, from the same path and the same bounds.
fn compare<'a, C: Auditable + 'a>(
    trial: &mut Trial<'_, C>,
    pairs: impl Iterator<Item = (Step<'a, C>, Step<'a, C>)>,
    check: Check,
    message: &str,
) -> Finding<C> {
    let mut running = None;
    for (first, second) in pairs {
        if let Some(state) = trial.pick_start(first.under_before) {
            let once = trial.step(&first, &state)?;
            if let Some(other) = trial.pick_start(first.under_before) {
                trial.step(&first, &other)?;
            }
            let twice = trial.step(&second, &state)?;
            if once != twice {
                let breach = trial.breach(check, &first, first_difference(&once, &twice), message);
                return Err(breach
                    .given_state(&state)
                    .show("path after", &once)
                    .show("path again", &twice));
            }
            trial.cases += 1;
        }
        let bounds = running.unwrap_or_else(|| first.under_before.clone());
        let (once, twice) = (
            trial.step_bounds(&first, &bounds)?,
            trial.step_bounds(&second, &bounds)?,
        );
        if differ(&once, &twice) {
            let breach = trial
                .breach(check, &first, None, message)
                .given_bounds(&bounds);
            return Err(breach.show_bounds(AFTER, &once).show_bounds(AGAIN, &twice));
        }
        running = Some(once);
    }
    Ok(())
}

/// Whether two sets can be told apart. Sets need not be comparable, so some differences pass.
fn differ<B: Explore<State: PartialEq>>(first: &B, second: &B) -> bool {
    // Bounds with a NaN equal nothing, and are the sandwich's to report.
    first.check().is_ok() && (first.ends() != second.ends() || first.single() != second.single())
}

/// Makes the first draws again from further back than they needed.
pub(super) fn check_look_back<C: Auditable>(subject: &Subject<'_, C>, report: &mut Report) {
    let work = subject.pilot.first().map_or(1.0, |state| {
        subject.draw_work(2.0 * subject.mean_look_back(), state)
    });
    let passes = subject.afford(LOOK_BACK_WORK, work, MOST_LOOK_BACKS).max(1);
    let draws = (0..).zip(subject.pilot.iter().zip(&subject.look_backs));
    let attempts = draws.flat_map(|(draw, (state, &enough))| {
        [2 * enough + 3, enough + 1].map(|further| (draw, state, enough, further))
    });
    let mut cases = 0;
    for (draw, state, enough, further) in attempts.take(passes as usize) {
        match engine::draw_from(subject.chain, Key::new(subject.seed, draw), further) {
            Ok(None) => {}
            Ok(Some(again)) if again == *state => cases += 1,
            Ok(Some(again)) => {
                let message = format!(
                    "the bounds met in one state from {enough} steps back, and in another from {further}"
                );
                let mut failure = Failure::new(Check::LookBack, subject.seed, message);
                let coordinate = first_difference(state, &again);
                (failure.draw, failure.coordinate) = (Some(draw), coordinate);
                failure.states = vec![
                    ("draw", excerpt::state(state, coordinate)),
                    ("from further", excerpt::state(&again, coordinate)),
                ];
                return report.fail(failure);
            }
            Err(fault) => report.fail(Failure::from_fault(subject.seed, draw, &fault)),
        }
    }
    report.count(
        Check::LookBack,
        cases,
        "no draw coalesced from two look-backs",
    );
}
