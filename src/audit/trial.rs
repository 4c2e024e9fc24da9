//! Trials: paths and bounds run through the last few steps of a draw's past.

use rand::RngExt;

use super::subject::{Purpose, Subject};
use super::{Auditable, Check, Explore, Failure, excerpt, fixed_past, sandwich};
use crate::engine::{Key, paths};
use crate::{Fault, StateSet, Stream};

/// The work of all the trials of a check of weight 1, and the most steps that they take.
const WORK: f64 = 1.5e6;
const MOST_STEPS: f64 = 4000.0;
const LONGEST_HISTORY: u64 = 4096;
const LAST_EXTRA_TRIAL: u64 = 16;

pub(super) type Finding<C, T = ()> = Result<T, Box<Breach<C>>>;

/// A check that is made of trials.
pub(super) struct Probe<C: Auditable> {
    pub(super) check: Check,
    run: fn(&mut Trial<'_, C>, &History<C>) -> Finding<C>,
    /// Its share of the steps.
    weight: f64,
}

impl<C: Auditable> Probe<C> {
    pub(super) const ALL: [Self; 6] = [
        Self::new(Check::Step, fixed_past::steps_repeat, 0.5),
        Self::new(Check::Noise, fixed_past::noise_repeats, 0.5),
        Self::new(Check::Sandwich, sandwich::paths_stay_inside, 2.0),
        Self::new(Check::SingleState, sandwich::single_states_agree, 1.0),
        Self::new(Check::Start, sandwich::starts_hold_paths, 2.0),
        Self::new(Check::Domination, sandwich::process_dominates, 1.0),
    ];

    const fn new(
        check: Check,
        run: fn(&mut Trial<'_, C>, &History<C>) -> Finding<C>,
        weight: f64,
    ) -> Self {
        Self { check, run, weight }
    }

    fn applies(&self) -> bool {
        self.check != Check::Domination || Subject::<C>::HAS_DOMINATOR
    }

    pub(super) fn reason_for_no_case(&self) -> &'static str {
        match self.check {
            _ if !self.applies() => "the noise is independent, so there is no dominating process",
            Check::Sandwich => "no path was found inside bounds that had not yet met",
            Check::SingleState => "no bounds on a single state were found",
            _ => "no state was found inside the bounds",
        }
    }
}

impl<C: Auditable> Subject<'_, C> {
    /// Returns the number of cases, and the first breach of each check that the trials came upon.
    pub(super) fn run_trials(&self, probe: &Probe<C>) -> (u64, Vec<Breach<C>>) {
        let (mut cases, mut breaches) = (0, Vec::<Breach<C>>::new());
        let steps = self.afford(
            probe.weight * WORK,
            self.state_work(),
            probe.weight * MOST_STEPS,
        );
        let mut steps_left = if probe.applies() { steps.max(2) } else { 0 };
        // Long histories see bounds close in and meet. Short ones see more starts.
        let to_meet = (2.0 * self.mean_look_back()) as u64;
        let longest = to_meet.clamp(8, LONGEST_HISTORY).min(steps / 2).max(2);
        for draw in 0.. {
            let length = if steps_left > 0 {
                (longest >> (draw % 4)).clamp(1, steps_left)
            } else if cases == 0
                && let Some(length) = self.length_past_meeting(probe, draw)
            {
                length
            } else {
                break;
            };
            let mut trial = Trial {
                subject: self,
                draw,
                rng: self.own_stream(Purpose::Trial, draw),
                cases: 0,
            };
            if let Err(breach) = (probe.run)(&mut trial, &History::new(self, draw, length)) {
                let check = breach.failure.check();
                if breaches
                    .iter()
                    .all(|earlier| earlier.failure.check() != check)
                {
                    breaches.push(*breach);
                }
            }
            cases += trial.cases;
            steps_left = steps_left.saturating_sub(length);
            if breaches
                .iter()
                .any(|breach| breach.failure.check() == probe.check)
            {
                break;
            }
        }
        (cases, breaches)
    }

    /// Some sets hold a single state only once they have met, which the budget may not have reached.
    fn length_past_meeting(&self, probe: &Probe<C>, draw: u64) -> Option<u64> {
        let enough = self.look_backs.iter().max()?;
        let is_worth_it = probe.check == Check::SingleState && draw < LAST_EXTRA_TRIAL;
        is_worth_it.then(|| (2 * enough + 2).min(LONGEST_HISTORY))
    }
}

/// The last steps of a draw's past, exactly as the engine draws them.
pub(super) struct History<C: Auditable> {
    /// The noise of each step, latest first.
    noise: Vec<C::Noise>,
    /// The bounds under the dominating process at each time from 0 back, or once if they are fixed.
    under: Vec<C::Bounds>,
}

/// One step of a [`History`].
pub(super) struct Step<'a, C: Auditable> {
    /// It starts this long before time 0.
    number: u64,
    pub(super) noise: &'a C::Noise,
    pub(super) under_before: &'a C::Bounds,
    pub(super) under_after: &'a C::Bounds,
}

impl<C: Auditable> History<C> {
    pub(super) fn new(subject: &Subject<'_, C>, draw: u64, length: u64) -> Self {
        let (chain, key) = (subject.chain, Key::new(subject.seed, draw));
        let mut dominator = chain.stationary(&mut key.present());
        let (mut noise, mut under) = (Vec::new(), vec![chain.bounds_under(&dominator)]);
        for age in 0..length {
            noise.push(chain.step_back(&mut dominator, &mut key.step(age)));
            if Subject::<C>::HAS_DOMINATOR {
                under.push(chain.bounds_under(&dominator));
            }
        }
        Self { noise, under }
    }

    pub(super) fn length(&self) -> u64 {
        self.noise.len() as u64
    }

    pub(super) fn start(&self) -> &C::Bounds {
        self.under_at(self.noise.len())
    }

    /// The steps, in the order of time.
    pub(super) fn steps(&self) -> impl Iterator<Item = Step<'_, C>> {
        self.noise
            .iter()
            .enumerate()
            .rev()
            .map(|(age, noise)| Step {
                number: age as u64 + 1,
                noise,
                under_before: self.under_at(age + 1),
                under_after: self.under_at(age),
            })
    }

    pub(super) fn into_oldest_noise(mut self) -> Option<C::Noise> {
        self.noise.pop()
    }

    fn under_at(&self, age: usize) -> &C::Bounds {
        &self.under[age.min(self.under.len() - 1)]
    }
}

pub(super) struct Trial<'a, C: Auditable> {
    pub(super) subject: &'a Subject<'a, C>,
    pub(super) draw: u64,
    pub(super) rng: Stream,
    pub(super) cases: u64,
}

impl<C: Auditable> Trial<'_, C> {
    pub(super) fn pick(&mut self, bounds: &C::Bounds) -> Option<C::State> {
        self.subject.pick(bounds, &mut self.rng)
    }

    /// A state under the dominating process, which may be one of the chain's own draws.
    ///
    /// Later bounds are not offered those, because `contains` may say yes to more than it must. Nor
    /// is a set that makes its own states, which may carry more than they are compared by.
    pub(super) fn pick_start(&mut self, under: &C::Bounds) -> Option<C::State> {
        let takes_draws = under.ends().is_some() || under.pick(None, &mut self.rng).is_none();
        let typical = self.subject.typical(&mut self.rng);
        let typical = typical.filter(|state| takes_draws && under.contains(state));
        if typical.is_some() && self.rng.random_ratio(1, 4) {
            return typical.cloned();
        }
        self.pick(under)
            .or_else(|| typical.cloned())
            .or_else(|| under.single())
    }

    pub(super) fn step(&self, step: &Step<'_, C>, state: &C::State) -> Finding<C, C::State> {
        let mut after = state.clone();
        match paths::step(self.subject.chain, &mut after, step.noise) {
            Ok(()) => Ok(after),
            Err(fault) => Err(self.fault(step, &fault).given_state(state)),
        }
    }

    pub(super) fn step_bounds(
        &self,
        step: &Step<'_, C>,
        bounds: &C::Bounds,
    ) -> Finding<C, C::Bounds> {
        let mut after = bounds.clone();
        match paths::step_bounds(self.subject.chain, &mut after, step.noise) {
            Ok(()) => Ok(after),
            Err(fault) => Err(self
                .fault(step, &fault)
                .given_bounds(bounds)
                .show_bounds(AFTER, &after)),
        }
    }

    pub(super) fn breach(
        &self,
        check: Check,
        step: &Step<'_, C>,
        coordinate: Option<usize>,
        message: &str,
    ) -> Box<Breach<C>> {
        let mut failure = Failure::new(check, self.subject.seed, message);
        (failure.draw, failure.coordinate) = (Some(self.draw), coordinate);
        Breach::new(failure, step)
    }

    fn fault(&self, step: &Step<'_, C>, fault: &Fault) -> Box<Breach<C>> {
        Breach::new(
            Failure::from_fault(self.subject.seed, self.draw, fault),
            step,
        )
    }
}

/// What to call a set's lower end, its upper end, and a set that has no ends.
pub(super) type Labels = [&'static str; 3];
pub(super) const AFTER: Labels = ["lower after", "upper after", "bounds after"];
const BEFORE: Labels = ["lower before", "upper before", "bounds before"];

/// A failure, with the inputs of its step in full.
pub(super) struct Breach<C: Auditable> {
    pub(super) failure: Failure,
    pub(super) state: Option<C::State>,
    pub(super) bounds: Option<C::Bounds>,
}

impl<C: Auditable> Breach<C> {
    fn new(mut failure: Failure, step: &Step<'_, C>) -> Box<Self> {
        failure.step = Some(step.number);
        Box::new(Self {
            failure,
            state: None,
            bounds: None,
        })
    }

    pub(super) fn given_state(mut self: Box<Self>, state: &C::State) -> Box<Self> {
        self.state = Some(state.clone());
        self.show("path before", state)
    }

    pub(super) fn given_bounds(mut self: Box<Self>, bounds: &C::Bounds) -> Box<Self> {
        self.bounds = Some(bounds.clone());
        self.show_bounds(BEFORE, bounds)
    }

    pub(super) fn show(mut self: Box<Self>, label: &'static str, state: &C::State) -> Box<Self> {
        let text = excerpt::state(state, self.failure.coordinate);
        self.failure.states.push((label, text));
        self
    }

    pub(super) fn show_bounds(
        mut self: Box<Self>,
        labels: Labels,
        bounds: &C::Bounds,
    ) -> Box<Self> {
        if let Some(ends) = bounds.ends() {
            return self.show(labels[0], ends.lower).show(labels[1], ends.upper);
        }
        self.failure
            .states
            .push((labels[2], excerpt::debug(bounds)));
        self
    }
}
