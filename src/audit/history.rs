//! The last steps of a draw's past, exactly as the engine draws them.

use super::clock;
use super::erased::{Noise, Set};
use super::subject::Subject;
use crate::engine::Key;

pub(super) struct History<'a> {
    /// The noise of each step, latest first.
    noise: Vec<Noise<'a>>,
    /// The bounds under the dominating process at each time from 0 back, or once if they are fixed.
    under: Vec<Set<'a>>,
}

/// One step of a [`History`].
pub(super) struct Step<'h, 'a> {
    /// It starts this long before time 0.
    pub(super) number: u64,
    pub(super) noise: &'h Noise<'a>,
    pub(super) under_before: &'h Set<'a>,
    pub(super) under_after: &'h Set<'a>,
}

impl<'a> History<'a> {
    pub(super) fn new(subject: &Subject<'a>, draw: u64, length: u64) -> Self {
        let key = Key::new(subject.seed, draw);
        let mut process = subject.chain.stationary(&mut key.present());
        let (mut noise, mut under) = (Vec::new(), vec![process.bounds_under()]);
        for age in (0..length).take_while(|_| !clock::is_up()) {
            noise.push(process.step_back(&mut key.step(age)));
            if subject.chain.has_dominator() {
                under.push(process.bounds_under());
            }
        }
        Self { noise, under }
    }

    pub(super) fn length(&self) -> u64 {
        self.noise.len() as u64
    }

    pub(super) fn start(&self) -> &Set<'a> {
        self.under_at(self.noise.len())
    }

    /// The steps, in the order of time.
    pub(super) fn steps(&self) -> impl Iterator<Item = Step<'_, 'a>> {
        let steps = self.noise.iter().enumerate().rev();
        steps
            .take_while(|_| !clock::is_up())
            .map(|(age, noise)| Step {
                number: age as u64 + 1,
                noise,
                under_before: self.under_at(age + 1),
                under_after: self.under_at(age),
            })
    }

    fn under_at(&self, age: usize) -> &Set<'a> {
        &self.under[age.min(self.under.len() - 1)]
    }
}
