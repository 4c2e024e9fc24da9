//! The checks that the past, once drawn, never changes.

use super::Check;
use super::erased::Set;
use super::history::{History, Step};
use super::trial::{AFTER, Finding, Labels, Trial};

const AGAIN: Labels = ["lower again", "upper again", "bounds again"];

pub(super) fn steps_repeat<'a>(trial: &mut Trial<'_, 'a>, history: &History<'a>) -> Finding<'a> {
    let message = "the same step from the same state gave two results: it draws randomness of its \
                   own, or remembers another path";
    compare(
        trial,
        history.steps().zip(history.steps()),
        Check::Step,
        message,
    )
}

pub(super) fn noise_repeats<'a>(trial: &mut Trial<'_, 'a>, history: &History<'a>) -> Finding<'a> {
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
fn compare<'h, 'a: 'h>(
    trial: &mut Trial<'_, 'a>,
    pairs: impl Iterator<Item = (Step<'h, 'a>, Step<'h, 'a>)>,
    check: Check,
    message: &str,
) -> Finding<'a> {
    let mut running = None;
    for (first, second) in pairs {
        if let Some(state) = trial.pick_start(first.under_before) {
            let once = trial.step(&first, &state)?;
            if let Some(other) = trial.pick_start(first.under_before) {
                trial.step(&first, &other)?;
            }
            let twice = trial.step(&second, &state)?;
            if once != twice {
                let breach = trial.breach(check, &first, once.first_difference(&twice), message);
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
fn differ<'a>(first: &Set<'a>, second: &Set<'a>) -> bool {
    // Bounds with a NaN equal nothing, and are the sandwich's to report.
    first.is_sound() && (first.ends() != second.ends() || first.single() != second.single())
}
