//! The test that forward steps keep the law of the draws.
//!
//! Draws come in pairs. The first is run forward until it has about forgotten where it began, and
//! should then have the law of the second.

use super::{Fit, Stop};
use crate::audit::erased::State;
use crate::audit::outcome::{Halt, nothing_to_compare};
use crate::audit::statistics::{Allowance, Drifts, Profile, Sight};
use crate::audit::subject::{Purpose, Subject, fork};
use crate::audit::{Check, Failure, clock};

/// Independent noise is its own forward noise, so its steps keep the draws' law whatever that is.
pub(super) fn applies(subject: &Subject<'_>) -> bool {
    subject.given.forward_noise && subject.chain.has_dominator()
}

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
    pub(super) fn new(subject: &'s Subject<'a>, profiles: &'s [Profile]) -> Self {
        Self {
            subject,
            steps: steps(subject),
            moved: None,
            drifts: Drifts::new(profiles, &subject.pilot[0]),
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

    fn conclude(&self, stop: Stop) -> Result<(u64, Sight), Halt> {
        let (done, allowance) = (stop.done, stop.share_of(Allowance::OTHER));
        if let Some(misfit) = self.drifts.misfit(allowance) {
            let words = [&format!("in {done} draws, "), "for the forward chain"];
            return Err(misfit.failure(self.subject, Check::Target, words).into());
        }
        if self.drifts.has_terms() {
            Ok((done, self.drifts.sight(self.subject, done / 2, allowance)))
        } else {
            Err(nothing_to_compare())
        }
    }
}
