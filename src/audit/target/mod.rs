//! The check that draws fit what was stated of their law. Its tests share one run of draws.

mod density;
mod invariance;
mod probability;
mod walk;

use super::erased::{Algorithm, State};
use super::outcome::{Halt, Outcome, in_time};
use super::statistics::{DRIFT_WORK, Profile};
use super::subject::{MOST_PILOT_DRAWS, Subject};
use super::{Check, Failure, clock, excerpt};
use density::Density;
use invariance::Invariance;
use probability::Probabilities;

const WORK: f64 = 1.5e8;
const MOST_DRAWS: f64 = 200_000.0;
/// With fewer, hardly any score could reach its limit.
const FEWEST_DRAWS: u64 = 100;
/// How far the work may pass its budget to reach that many.
const STRETCH: f64 = 2.5;
/// With this many draws, each coordinate is watched by itself.
const PLENTY: u64 = 2000;
/// A pilot that the clock cut short vouches for this many times its draws. An atom that is common
/// enough among those to raise an alarm was all but surely repeated in the pilot.
const VOUCHED: u64 = 3;

/// One test of the draws.
trait Fit<'a> {
    /// What the clock breaks off is left out.
    fn take(&mut self, draw: u64, state: &State<'a>) -> Result<(), Halt>;

    /// Judges the first `done` of the `planned` draws.
    fn conclude(&self, done: u64, planned: u64) -> Outcome;
}

pub(super) fn is_stated(subject: &Subject<'_>) -> bool {
    !promise(subject).is_empty()
}

/// What the draws are compared with, in words.
pub(super) fn promise(subject: &Subject<'_>) -> String {
    let parts = [
        (subject.given.density, "the density"),
        (subject.given.forward_noise, "the forward chain"),
        (!subject.probabilities.is_empty(), "the known probabilities"),
    ];
    let stated = parts.iter().filter(|part| part.0).map(|part| part.1);
    stated.collect::<Vec<_>>().join(" and ")
}

pub(super) fn check(subject: &Subject<'_>) -> Outcome {
    probability::validate(subject)?;
    for (draw, state) in (0..).zip(&subject.pilot) {
        if clock::is_up() {
            return Ok(0);
        }
        weigh(subject, draw, state)?;
    }
    if !is_stated(subject) {
        let reason = "no log density, probability or forward noise was given";
        return Err(Halt::Skipped(reason.into()));
    }
    let (Some(example), None) = (subject.pilot.first(), &subject.interruption) else {
        return Ok(0);
    };
    let draw_work = subject.draw_work(subject.mean_look_back(), example)
        + DRIFT_WORK * example.coordinates() as f64;
    let moves = (subject.given.density).then(|| density::Moves::choose(subject, draw_work));
    let mut work_each = draw_work + probability::work(subject);
    work_each += moves.map_or(0.0, |moves| moves.work(subject));
    if subject.given.forward_noise {
        work_each += invariance::work(subject);
    }
    let planned = plan(subject, work_each)?;

    let profiles = Profile::of_each_coordinate(subject);
    let mut fits: Vec<Box<dyn Fit<'_>>> = Vec::new();
    if !subject.probabilities.is_empty() {
        fits.push(Box::new(Probabilities::new(subject)));
    }
    if let Some(moves) = moves {
        let density = Density::new(subject, &profiles, moves, planned >= PLENTY);
        fits.push(Box::new(density));
    }
    if subject.given.forward_noise {
        let invariance = Invariance::new(subject, &profiles, planned >= PLENTY);
        fits.push(Box::new(invariance));
    }
    let done = feed(subject, &mut fits, planned)?;
    if done < FEWEST_DRAWS {
        return Err(Halt::Skipped(format!(
            "it needs {FEWEST_DRAWS} draws, and the time allowed {done}"
        )));
    }
    // A failure counts for more than a skip, and a skip for more than a pass.
    let outcomes = fits.iter().map(|fit| fit.conclude(done, planned));
    let rank = |outcome: &Outcome| match outcome {
        Ok(cases) => (2, *cases),
        Err(Halt::Skipped(_)) => (1, 0),
        Err(_) => (0, 0),
    };
    outcomes.min_by_key(rank).unwrap_or(Ok(0))
}

/// The number of draws. The pilot fixes it, because stopping on work would favour quick draws.
fn plan(subject: &Subject<'_>, work_each: f64) -> Result<u64, Halt> {
    let needed = FEWEST_DRAWS as f64 * work_each / (STRETCH * WORK);
    if subject.effort < needed {
        return Err(Halt::Skipped(format!(
            "it needs {FEWEST_DRAWS} draws, which take an effort of {}",
            needed.ceil()
        )));
    }
    let draws = subject
        .afford(WORK, work_each, MOST_DRAWS)
        .max(FEWEST_DRAWS);
    if subject.is_pilot_cut && subject.given.density {
        return Ok(draws.min(VOUCHED * subject.pilot.len() as u64));
    }
    Ok(draws)
}

/// Returns how many draws were made in time.
fn feed<'a>(subject: &Subject<'a>, fits: &mut [Box<dyn Fit<'a> + '_>], planned: u64) -> Outcome {
    let chain = subject.chain;
    let sampler = chain.sampler(Algorithm::FromThePast, subject.seed, subject.max_steps);
    let mut next_draw = sampler.draws(MOST_PILOT_DRAWS);
    for done in 0..planned {
        let Some(state) = in_time(next_draw())? else {
            return Ok(done);
        };
        let draw = MOST_PILOT_DRAWS + done;
        if !subject.given.density {
            weigh(subject, draw, &state)?;
        }
        for fit in fits.iter_mut() {
            fit.take(draw, &state)?;
        }
        if clock::is_up() {
            return Ok(done);
        }
    }
    Ok(planned)
}

/// The log density at a draw, which must not be −∞.
fn weigh(subject: &Subject<'_>, draw: u64, state: &State<'_>) -> Result<f64, Halt> {
    let height = subject.chain.log_density(state);
    if height != f64::NEG_INFINITY || clock::is_up() {
        return Ok(height);
    }
    let message = if subject.chain.is_in_support(state) {
        "a draw lies where the density is 0"
    } else {
        "a draw lies outside the support"
    };
    let mut failure = Failure::new(Check::Target, subject.seed, message);
    failure.draw = Some(draw);
    failure.states = vec![("draw", excerpt::state(state, None))];
    Err(failure.into())
}
