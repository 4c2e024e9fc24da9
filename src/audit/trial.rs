//! Trials: paths and bounds run through the last few steps of a draw's past.

use rand::RngExt;

use super::erased::{Set, State};
use super::failure::Origin;
use super::history::Step;
use super::subject::{Purpose, Subject};
use super::{Check, Failure, excerpt};
use crate::{Fault, Stream};

pub(super) type Finding<'a, T = ()> = Result<T, Box<Breach<'a>>>;

pub(super) struct Trial<'s, 'a> {
    pub(super) subject: &'s Subject<'a>,
    /// The check whose trial this is. There is none when a draw is retraced.
    probe: Option<Check>,
    pub(super) draw: u64,
    pub(super) rng: Stream,
    pub(super) cases: u64,
}

impl<'s, 'a> Trial<'s, 'a> {
    pub(super) fn new(subject: &'s Subject<'a>, probe: Option<Check>, draw: u64) -> Self {
        Self {
            subject,
            probe,
            draw,
            rng: subject.own_stream(Purpose::Trial, draw),
            cases: 0,
        }
    }

    pub(super) fn pick(&mut self, bounds: &Set<'a>) -> Option<State<'a>> {
        self.subject.pick(bounds, &mut self.rng)
    }

    /// A state under the dominating process, which may be one of the chain's own draws.
    ///
    /// Later bounds that are no box are not offered those, because `contains` may say yes to more
    /// than it must. Nor is a set that makes its own states, which may carry more than they are
    /// compared by.
    pub(super) fn pick_start(&mut self, under: &Set<'a>) -> Option<State<'a>> {
        let takes_draws = under.has_ends() || under.pick(None, &mut self.rng).is_none();
        let typical = self.subject.typical(&mut self.rng);
        let typical = typical.filter(|state| takes_draws && under.contains(state));
        if typical.is_some() && self.rng.random_ratio(1, 4) {
            return typical.cloned();
        }
        self.pick(under)
            .or_else(|| typical.cloned())
            .or_else(|| under.single())
    }

    pub(super) fn step(&self, step: &Step<'_, 'a>, state: &State<'a>) -> Finding<'a, State<'a>> {
        let mut after = state.clone();
        match step.noise.step(&mut after) {
            Ok(()) => Ok(after),
            Err(fault) => Err(self.fault(step, &fault).given_state(state)),
        }
    }

    pub(super) fn step_bounds(
        &self,
        step: &Step<'_, 'a>,
        bounds: &Set<'a>,
    ) -> Finding<'a, Set<'a>> {
        let mut after = bounds.clone();
        let Err(fault) = step.noise.step_bounds(&mut after) else {
            return Ok(after);
        };
        let mut breach = self.fault(step, &fault);
        if let Fault::Crossed {
            coordinate,
            values: None,
        } = fault
            && let Some((index, lower, upper)) = crossed_ends(&after, coordinate)
        {
            let values = format!("The lower bound is {lower:?} and the upper is {upper:?}");
            breach.failure.add_sentence(&values);
            breach.failure.coordinate = Some(index);
        }
        Err(breach.given_bounds(bounds).show_bounds(AFTER, &after))
    }

    pub(super) fn breach(
        &self,
        check: Check,
        step: &Step<'_, 'a>,
        coordinate: Option<usize>,
        message: &str,
    ) -> Box<Breach<'a>> {
        let mut failure = Failure::new(check, self.subject.seed, message);
        (failure.draw, failure.coordinate) = (Some(self.draw), coordinate);
        self.at(step, failure)
    }

    fn fault(&self, step: &Step<'_, 'a>, fault: &Fault) -> Box<Breach<'a>> {
        let failure = Failure::from_fault(self.subject.seed, self.draw, fault);
        self.at(step, failure)
    }

    fn at(&self, step: &Step<'_, 'a>, mut failure: Failure) -> Box<Breach<'a>> {
        failure.step = Some(step.number);
        failure.origin = Some(Origin {
            probe: self.probe,
            pilot: self.subject.pilot.len(),
            reached: self.subject.reached.len(),
        });
        Box::new(Breach {
            failure,
            state: None,
            bounds: None,
        })
    }
}

/// A coordinate at which the ends have crossed, and their values there.
fn crossed_ends(bounds: &Set<'_>, blamed: usize) -> Option<(usize, f64, f64)> {
    // A step may stop at a fault before it has written what crossed.
    let ends = bounds.ends().filter(|_| !bounds.is_sound())?;
    let (lower, upper) = (ends.lower.values(), ends.upper.values());
    let mut sides = (0..).zip(lower.iter().zip(&upper));
    // A user's own order may number no coordinates, and then blames the first.
    let (index, (&low, &high)) = if bounds.size() == lower.len() {
        sides.nth(blamed).filter(|(_, (low, high))| low != high)?
    } else {
        sides.find(|(_, (low, high))| low > high)?
    };
    Some((index, low, high))
}

/// What to call a set's lower end, its upper end, and a set that has no ends.
pub(super) type Labels = [&'static str; 3];
pub(super) const AFTER: Labels = ["lower after", "upper after", "bounds after"];
const BEFORE: Labels = ["lower before", "upper before", "bounds before"];

/// A failure, with the inputs of its step in full.
pub(super) struct Breach<'a> {
    pub(super) failure: Failure,
    pub(super) state: Option<State<'a>>,
    pub(super) bounds: Option<Set<'a>>,
}

impl<'a> Breach<'a> {
    pub(super) fn given_state(mut self: Box<Self>, state: &State<'a>) -> Box<Self> {
        self.state = Some(state.clone());
        self.show("path before", state)
    }

    pub(super) fn given_bounds(mut self: Box<Self>, bounds: &Set<'a>) -> Box<Self> {
        self.bounds = Some(bounds.clone());
        self.show_bounds(BEFORE, bounds)
    }

    pub(super) fn show(mut self: Box<Self>, label: &'static str, state: &State<'_>) -> Box<Self> {
        let text = excerpt::state(state, self.failure.coordinate);
        self.failure.states.push((label, text));
        self
    }

    pub(super) fn show_bounds(mut self: Box<Self>, labels: Labels, bounds: &Set<'_>) -> Box<Self> {
        if let Some(ends) = bounds.ends() {
            return self
                .show(labels[0], &ends.lower)
                .show(labels[1], &ends.upper);
        }
        self.failure
            .states
            .push((labels[2], excerpt::debug(bounds)));
        self
    }
}
