//! The check that draws fit what was stated of their law. Its tests share one run of draws.

mod density;
mod invariance;
mod power;
mod probability;
mod walk;

use std::ops::Range;

use super::erased::{Algorithm, State};
use super::outcome::{Halt, Outcome, in_time};
use super::statistics::{Allowance, DRIFT_WORK, Profile, Sight};
use super::subject::{MOST_PILOT_DRAWS, Subject};
use super::{Check, Failure, clock, excerpt};
use density::Density;
use invariance::Invariance;
pub(super) use power::Power;
use probability::Probabilities;

const WORK: f64 = 1.5e8;
const MOST_DRAWS: f64 = 200_000.0;
/// With fewer, hardly any score could reach its limit.
const FEWEST_DRAWS: u64 = 100;
/// How far the work may pass its budget to reach that many.
const STRETCH: f64 = 2.5;
/// How many times the budget a test may take if that lets it vouch for the law: at a large effort,
/// and at a small one.
const LEAST_GROWTH: f64 = 4.0;
const MOST_GROWTH: f64 = 16.0;
/// The worst of many noisy estimates overstates the draws that are needed by up to about this factor.
const HOPE: f64 = 1.5;
/// With this many draws, they are moved in pairs.
const PLENTY: u64 = 2000;
/// A pilot that the clock cut short vouches for this many times its draws. An atom that is common
/// enough among those to raise an alarm was all but surely repeated in the pilot.
const VOUCHED: u64 = 3;

/// One test of the draws.
trait Fit<'a> {
    /// What the clock breaks off is left out.
    fn take(&mut self, draw: u64, state: &State<'a>) -> Result<(), Halt>;

    /// Judges the draws so far. A pass gives its number of cases, and what it could have seen.
    fn conclude(&self, stop: Stop) -> Result<(u64, Sight), Halt>;
}

/// Where the draws are judged: after `done` of the `planned` ones, whose number each round doubles.
#[derive(Clone, Copy)]
struct Stop {
    round: i32,
    done: u64,
    planned: u64,
}

impl Stop {
    /// Each round has half the chance of the one before, so any rule may choose the last.
    fn share_of(self, allowance: Allowance) -> Allowance {
        allowance.halved(self.round).after(self.done, self.planned)
    }
}

pub(super) fn is_stated(subject: &Subject<'_>) -> bool {
    !promise(subject).is_empty()
}

/// What the draws are compared with, in words.
pub(super) fn promise(subject: &Subject<'_>) -> String {
    let parts = [
        (subject.given.density, "the density"),
        (invariance::applies(subject), "the forward chain"),
        (!subject.probabilities.is_empty(), "the known probabilities"),
    ];
    let stated = parts.iter().filter(|part| part.0).map(|part| part.1);
    stated.collect::<Vec<_>>().join(" and ")
}

/// A pass gives its number of cases, and its power if there were any.
pub(super) fn check(subject: &Subject<'_>) -> Result<(u64, Option<Power>), Halt> {
    probability::validate(subject)?;
    for (draw, state) in (0..).zip(&subject.pilot) {
        if clock::is_up() {
            return Ok((0, None));
        }
        weigh(subject, draw, state)?;
    }
    if !is_stated(subject) {
        let reason = if subject.given.forward_noise {
            "forward noise cannot test the law of a chain whose noise is independent: give a log \
             density or a probability"
        } else {
            "no log density, probability or forward noise was given"
        };
        return Err(Halt::Skipped(reason.into()));
    }
    let (Some(example), None) = (subject.pilot.first(), &subject.interruption) else {
        return Ok((0, None));
    };
    let draw_work = subject.draw_work(subject.mean_look_back(), example)
        + DRIFT_WORK * example.coordinates() as f64;
    let moves = (subject.given.density).then(|| density::Moves::choose(subject, draw_work));
    let mut work_each = draw_work + probability::work(subject);
    work_each += moves.map_or(0.0, |moves| moves.work(subject));
    if invariance::applies(subject) {
        work_each += invariance::work(subject);
    }
    let [first, most] = plan(subject, work_each)?;

    let profiles = Profile::of_each_coordinate(subject);
    let mut fits: Vec<Box<dyn Fit<'_>>> = Vec::new();
    if !subject.probabilities.is_empty() {
        fits.push(Box::new(Probabilities::new(subject)));
    }
    if let Some(moves) = moves {
        let density = Density::new(subject, &profiles, moves, first >= PLENTY);
        fits.push(Box::new(density));
    }
    if invariance::applies(subject) {
        fits.push(Box::new(Invariance::new(subject, &profiles)));
    }

    let mut stop = Stop {
        round: 1,
        done: 0,
        planned: first,
    };
    loop {
        stop.done = feed(subject, &mut fits, stop.done..stop.planned)?;
        let (cases, sights) = conclude(&fits, stop)?;
        let needed = power::draws_needed(&sights, stop.done);
        let is_in_reach = stop.planned < most && needed <= HOPE * most as f64;
        if needed <= stop.done as f64 || !is_in_reach || stop.done < stop.planned {
            let effort = needed / (LEAST_GROWTH * (WORK / work_each).min(MOST_DRAWS));
            let effort = effort.max(2.0 * subject.effort);
            return Ok((cases, Some(Power::new(&sights, effort))));
        }
        (stop.round, stop.planned) = (stop.round + 1, (2 * stop.planned).min(most));
    }
}

/// A failure counts for more than a skip, and a skip for more than a pass.
fn conclude(fits: &[Box<dyn Fit<'_> + '_>], stop: Stop) -> Result<(u64, Vec<Sight>), Halt> {
    let (mut fewest, mut sights, mut skip) = (stop.done, Vec::new(), None);
    if stop.done < FEWEST_DRAWS {
        return Err(Halt::Skipped(format!(
            "it needs {FEWEST_DRAWS} draws, and the time allowed {}",
            stop.done
        )));
    }
    for fit in fits {
        match fit.conclude(stop) {
            Ok((cases, sight)) => {
                fewest = fewest.min(cases);
                sights.push(sight);
            }
            Err(skipped @ Halt::Skipped(_)) => skip = skip.or(Some(skipped)),
            Err(failure) => return Err(failure),
        }
    }
    skip.map_or(Ok((fewest, sights)), Err)
}

/// The number of draws by the end of the first round, and of the last that there may be. The pilot
/// fixes them, because stopping on work would favour quick draws.
fn plan(subject: &Subject<'_>, work_each: f64) -> Result<[u64; 2], Halt> {
    let needed = FEWEST_DRAWS as f64 * work_each / (STRETCH * WORK);
    if subject.effort < needed {
        return Err(Halt::Skipped(format!(
            "it needs {FEWEST_DRAWS} draws, which take an effort of {}; or audit a smaller \
             instance of the model",
            needed.ceil()
        )));
    }
    let afforded = subject.afford(WORK, work_each, MOST_DRAWS);
    let growth = (LEAST_GROWTH / subject.effort).clamp(LEAST_GROWTH, MOST_GROWTH);
    let vouched = if subject.is_pilot_cut && subject.given.density {
        VOUCHED * subject.pilot.len() as u64
    } else {
        u64::MAX
    };
    let draws = [afforded, (growth * afforded as f64) as u64];
    Ok(draws.map(|draws| draws.max(FEWEST_DRAWS).min(vouched)))
}

/// Returns how many draws have been made, which is the end of `draws` if there was time.
fn feed<'a>(
    subject: &Subject<'a>,
    fits: &mut [Box<dyn Fit<'a> + '_>],
    draws: Range<u64>,
) -> Outcome {
    let chain = subject.chain;
    let sampler = chain.sampler(Algorithm::FromThePast, subject.seed, subject.max_steps);
    let mut next_draw = sampler.draws(MOST_PILOT_DRAWS + draws.start);
    for done in draws.clone() {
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
    Ok(draws.end)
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
