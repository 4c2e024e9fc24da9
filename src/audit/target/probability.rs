//! The test that events happen as often as they are known to.

use super::{Fit, Stop};
use crate::audit::erased::State;
use crate::audit::outcome::Halt;
use crate::audit::statistics::{Allowance, MARGIN, Sight, rounded_up};
use crate::audit::subject::Subject;
use crate::audit::{Check, Failure};

pub(super) fn validate(subject: &Subject<'_>) -> Result<(), Halt> {
    let mut events = subject.probabilities.iter();
    let Some((name, given)) = events.find(|(_, given)| !(0.0..=1.0).contains(given)) else {
        return Ok(());
    };
    let message = format!("the probability of {name:?} is given as {given}, not between 0 and 1");
    Err(Failure::new(Check::Target, subject.seed, message).into())
}

/// The work for each draw.
pub(super) fn work(subject: &Subject<'_>) -> f64 {
    subject.probabilities.len() as f64 * subject.state_work() / 2.0
}

pub(super) struct Probabilities<'s, 'a> {
    subject: &'s Subject<'a>,
    draws: u64,
    hits: Vec<u64>,
}

impl<'s, 'a> Probabilities<'s, 'a> {
    pub(super) fn new(subject: &'s Subject<'a>) -> Self {
        Self {
            subject,
            draws: 0,
            hits: vec![0; subject.probabilities.len()],
        }
    }
}

impl<'a> Fit<'a> for Probabilities<'_, 'a> {
    fn take(&mut self, _: u64, state: &State<'a>) -> Result<(), Halt> {
        self.draws += 1;
        for (event, hits) in self.hits.iter_mut().enumerate() {
            *hits += u64::from(self.subject.chain.is_in_event(event, state));
        }
        Ok(())
    }

    /// By Chernoff's bound, a share of n draws strays this far to one side with probability at
    /// most exp(−n·divergence), however rare the event.
    fn conclude(&self, stop: Stop) -> Result<(u64, Sight), Halt> {
        let allowance = stop.share_of(Allowance::OTHER);
        let (limit, draws) = (allowance.exponent(self.hits.len()), self.draws);
        for ((name, known), &hits) in self.subject.probabilities.iter().zip(&self.hits) {
            let share = hits as f64 / draws as f64;
            if draws as f64 * divergence(share, *known) > limit {
                let message = format!(
                    "{name:?} happened in {hits} of {draws} draws, a share of {share:.5} where its \
                     probability is {known}, which is too far off for chance"
                );
                return Err(Failure::new(Check::Target, self.subject.seed, message).into());
            }
        }
        if self.hits.iter().all(|&hits| hits == 0 || hits == draws) {
            let reason = format!(
                "every event happened in all of {draws} draws or in none, which says little of \
                 the law: give a probability that is nearer to 1/2"
            );
            return Err(Halt::Skipped(reason));
        }
        // An event's standard deviation is at most 1/2.
        let size = ((2.0 * limit).sqrt() + MARGIN) / (draws as f64).sqrt();
        let words = format!(
            "a given probability that is off by {}",
            rounded_up(size / 2.0)
        );
        Ok((stop.done, Sight { size, words }))
    }
}

/// Kullback and Leibler's divergence between two coins.
fn divergence(share: f64, probability: f64) -> f64 {
    let term = |q: f64, p: f64| {
        if q == 0.0 {
            0.0
        } else {
            q * (q / p.abs()).ln()
        }
    };
    term(share, probability) + term(1.0 - share, 1.0 - probability)
}
