//! The checks that running a process backwards agrees with running it forwards.
//!
//! Noise is of a type that the audit cannot read, so it is judged by what it does to states.

mod fill;
mod reverse_step;
mod stationarity;
mod steps_back;

pub(super) use fill::check as check_fill;
pub(super) use reverse_step::check as check_reverse_step;
pub(super) use stationarity::check as check_stationarity;
pub(super) use steps_back::check as check_steps_back;

use super::outcome::{Halt, Outcome, nothing_to_compare};

/// With fewer pairs, hardly any score could reach its limit.
const FEWEST_PAIRS: u64 = 100;

/// The number of pairs that were afforded, unless that is too few to be worth making.
fn enough(pairs: u64) -> Outcome {
    if pairs < FEWEST_PAIRS {
        let reason = format!("it needs {FEWEST_PAIRS} cases, and this effort allows {pairs}");
        return Err(Halt::Skipped(reason));
    }
    Ok(pairs)
}

/// The outcome of a test that found nothing wrong.
fn pass(done: u64, has_terms: bool) -> Outcome {
    match (done < FEWEST_PAIRS, has_terms) {
        (true, _) => Ok(0),
        (false, true) => Ok(done),
        (false, false) => Err(nothing_to_compare()),
    }
}
