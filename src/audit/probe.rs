//! The checks that are made of trials, and how their trials are shared out.

use super::history::History;
use super::subject::Subject;
use super::trial::{Breach, Finding, Trial};
use super::{Check, Failure, clock, fixed_past, sandwich};
use crate::Fault;

/// The work of all the trials of a check of weight 1, and the most steps that they take.
const WORK: f64 = 1.5e6;
const MOST_STEPS: f64 = 4000.0;
const LONGEST_HISTORY: u64 = 4096;
const LAST_EXTRA_TRIAL: u64 = 16;
/// A draw is retraced from every look-back up to this one, and then from ever fewer.
const EVERY_LOOK_BACK: u64 = 32;
const RETRACING_WORK: f64 = 2e7;

type Run = for<'a> fn(&mut Trial<'_, 'a>, &History<'a>) -> Finding<'a>;

pub(super) struct Probe {
    pub(super) check: Check,
    run: Run,
    /// Its share of the steps.
    pub(super) weight: f64,
}

impl Probe {
    pub(super) const ALL: [Self; 6] = [
        Self::new(Check::Step, fixed_past::steps_repeat, 0.5),
        Self::new(Check::Noise, fixed_past::noise_repeats, 0.5),
        Self::new(Check::Sandwich, sandwich::paths_stay_inside, 2.0),
        Self::new(Check::SingleState, sandwich::single_states_agree, 1.0),
        Self::new(Check::Start, sandwich::starts_hold_paths, 2.0),
        Self::new(Check::Domination, sandwich::process_dominates, 1.0),
    ];

    const fn new(check: Check, run: Run, weight: f64) -> Self {
        Self { check, run, weight }
    }

    fn applies(&self, subject: &Subject<'_>) -> bool {
        self.check != Check::Domination || subject.chain.has_dominator()
    }

    pub(super) fn reason_for_no_case(&self, subject: &Subject<'_>) -> &'static str {
        match self.check {
            _ if !self.applies(subject) => {
                "the noise is independent, so there is no dominating process"
            }
            Check::Sandwich => "no path was found inside bounds that had not yet met",
            Check::SingleState => "no bounds on a single state were found",
            _ => "no state was found inside the bounds",
        }
    }

    /// Returns the number of cases, and the first breach of each check that the trials came upon.
    pub(super) fn run_trials<'a>(&self, subject: &Subject<'a>) -> (u64, Vec<Breach<'a>>) {
        let (mut cases, mut breaches) = (0, Vec::<Breach<'a>>::new());
        let (work, most) = (self.weight * WORK, self.weight * MOST_STEPS);
        let steps = subject.afford(work, subject.state_work(), most);
        let mut steps_left = steps.max(2) * u64::from(self.applies(subject));
        // Long histories see bounds close in and meet. Short ones see more starts.
        let to_meet = (2.0 * subject.mean_look_back()) as u64;
        let longest = to_meet.clamp(8, LONGEST_HISTORY).min(steps / 2).max(2);
        for draw in 0.. {
            let length = if steps_left > 0 {
                (longest >> (draw % 4)).clamp(1, steps_left)
            } else if cases == 0
                && let Some(length) = self.length_past_meeting(subject, draw)
            {
                length
            } else {
                break;
            };
            let mut trial = Trial::new(subject, Some(self.check), draw);
            let finding = (self.run)(&mut trial, &History::new(subject, draw, length));
            cases += trial.cases;
            steps_left = steps_left.saturating_sub(length);
            if clock::is_up() {
                break;
            }
            let Err(breach) = finding else { continue };
            let check = breach.failure.check();
            if breaches.iter().all(|other| other.failure.check() != check) {
                breaches.push(*breach);
            }
            if check == self.check {
                break;
            }
        }
        (cases, breaches)
    }

    /// Some sets hold a single state only once they have met, which the budget may not have reached.
    fn length_past_meeting(&self, subject: &Subject<'_>, draw: u64) -> Option<u64> {
        let enough = subject.look_backs.iter().max()?;
        let is_worth_it = self.check == Check::SingleState && draw < LAST_EXTRA_TRIAL;
        is_worth_it.then(|| (2 * enough + 2).min(LONGEST_HISTORY))
    }
}

/// The failure for a draw that ended in `fault`, with the step and its values if they can be found.
pub(super) fn explain(subject: &Subject<'_>, draw: u64, fault: &Fault) -> Failure {
    let found = retrace(subject, draw).map(|breach| breach.failure);
    found.unwrap_or_else(|| Failure::from_fault(subject.seed, draw, fault))
}

/// Looks for a pass through a draw's past that ends in a fault.
pub(super) fn retrace<'a>(subject: &Subject<'a>, draw: u64) -> Option<Breach<'a>> {
    let longest = ((RETRACING_WORK / subject.state_work()) as u64).min(LONGEST_HISTORY);
    let mut length = 1;
    while length <= longest {
        let history = History::new(subject, draw, length);
        let finding = pass(&Trial::new(subject, None, draw), &history);
        if clock::is_up() {
            break;
        }
        if let Err(breach) = finding {
            return Some(*breach);
        }
        length += if length < EVERY_LOOK_BACK {
            1
        } else {
            length / 2
        };
    }
    None
}

fn pass<'a>(trial: &Trial<'_, 'a>, history: &History<'a>) -> Finding<'a> {
    let mut bounds = history.start().clone();
    let mut path = None;
    for step in history.steps() {
        match path.take().or_else(|| bounds.single()) {
            Some(state) => path = Some(trial.step(&step, &state)?),
            None => bounds = trial.step_bounds(&step, &bounds)?,
        }
    }
    Ok(())
}
