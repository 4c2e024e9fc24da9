//! The test that forward steps keep the law of the draws.
//!
//! Draws come in pairs. The first is run forward until it has about forgotten where it began, and
//! should then have the law of the second.

use super::Fit;
use crate::audit::erased::State;
use crate::audit::outcome::{Halt, Outcome, nothing_to_compare};
use crate::audit::statistics::{Allowance, Drifts, Profile};
use crate::audit::subject::{Purpose, Subject, fork};
use crate::audit::{Check, Failure, clock};

fn steps(subject: &Subject<'_>) -> u64 {
    subject.mean_look_back() as u64 + 1
}

/// The work for each draw.
pub(super) fn work(subject: &Subject<'_>) -> f64 {
    steps(subject) as f64 * subject.state_work() / 2.0
}

pub(super) struct Invariance<'s, 'a> {
    subject: &'s Subject<'a>,
    steps: u64,
    /// The first of a pair, after its steps.
    moved: Option<State<'a>>,
    drifts: Drifts<'s>,
}

impl<'s, 'a> Invariance<'s, 'a> {
    pub(super) fn new(subject: &'s Subject<'a>, profiles: &'s [Profile], is_plenty: bool) -> Self {
        Self {
            subject,
            steps: steps(subject),
            moved: None,
            drifts: Drifts::new(profiles, &subject.pilot[0], is_plenty),
        }
    }
}

impl<'a> Fit<'a> for Invariance<'_, 'a> {
    fn take(&mut self, draw: u64, state: &State<'a>) -> Result<(), Halt> {
        if let Some(moved) = self.moved.take() {
            self.drifts.add_pair([state, &moved], 0);
            return Ok(());
        }
        let (subject, mut path) = (self.subject, state.clone());
        let mut rng = subject.own_stream(Purpose::ForwardSteps, draw);
        let step = |_| {
            subject
                .chain
                .forward_noise(&mut fork(&mut rng))
                .step(&mut path)
        };
        match (0..self.steps).try_for_each(step) {
            _ if clock::is_up() => {}
            Ok(()) => self.moved = Some(path),
            Err(fault) => {
                let message = format!("a step with forward noise failed: {fault}");
                return Err(Failure::new(Check::Target, subject.seed, message).into());
            }
        }
        Ok(())
    }

    fn conclude(&self, done: u64, planned: u64) -> Outcome {
        if let Some(misfit) = self.drifts.misfit(Allowance::OTHER.after(done, planned)) {
            let words = [&format!("in {done} draws, "), "for the forward chain"];
            return Err(misfit.failure(self.subject, Check::Target, words).into());
        }
        if self.drifts.has_terms() {
            Ok(done)
        } else {
            Err(nothing_to_compare())
        }
    }
}
