//! The states that paths start from.
//!
//! A box may hold arrays that are no states, and of those a chain promises nothing: its step may
//! even panic. So a point of a box is used only if the support or the density allows it. Otherwise
//! paths start from draws, and from states that the chain's own steps have reached from draws.

use rand::RngExt;

use super::clock;
use super::erased::{Set, State};
use super::subject::{Purpose, Subject, fork};
use crate::Stream;

const EXCURSION_WORK: f64 = 2e6;
/// The most steps in all excursions, and in one.
const MOST_STEPS: f64 = 512.0;
const LONGEST_EXCURSION: usize = 32;
/// Each step of an excursion is the best of this many.
const CHOICES: usize = 6;
/// How many known states are tried for one that is inside given bounds.
const TRIES: usize = 8;

impl<'a> Subject<'a> {
    /// Whether the user has said what a state is.
    fn can_judge(&self) -> bool {
        self.given.density || self.given.support
    }

    fn allows(&self, state: &State<'_>) -> bool {
        self.chain.log_density(state) > f64::NEG_INFINITY
    }

    /// Whether paths may start from what is no state: from a set's own picks, or for want of any
    /// draw from the ends of a box.
    pub(super) fn starts_are_in_doubt(&self) -> bool {
        !self.can_judge() && (self.pilot.is_empty() || !self.present_bounds(0).has_ends())
    }

    /// A state of the set. One off the support is passed over, since no stationary path is there.
    pub(super) fn pick(&self, bounds: &Set<'a>, rng: &mut Stream) -> Option<State<'a>> {
        let is_box = bounds.has_ends();
        let will_do = |state: &State<'_>| bounds.contains(state) && self.allows(state);
        if self.can_judge() || !is_box {
            let picked = (0..3).find_map(|_| bounds.pick(self.typical(rng), rng).filter(will_do));
            if picked.is_some() || !is_box {
                return picked;
            }
        }
        (0..TRIES).find_map(|_| self.known(rng).filter(|state| will_do(state)).cloned())
    }

    fn known(&self, rng: &mut Stream) -> Option<&State<'a>> {
        if self.reached.is_empty() || rng.random() {
            return self.typical(rng);
        }
        self.reached.get(rng.random_range(0..self.reached.len()))
    }

    /// The least part of `wide` that holds two states, unless it has an end that may be no state.
    pub(super) fn around(&self, wide: &Set<'a>, states: [&State<'a>; 2]) -> Option<Set<'a>> {
        let narrow = wide.around(states[0], states[1])?;
        let Some(ends) = narrow.ends() else {
            return Some(narrow);
        };
        let is_state =
            |end: &State<'a>| states.contains(&end) || (self.can_judge() && self.allows(end));
        (is_state(&ends.lower) && is_state(&ends.upper)).then_some(narrow)
    }

    /// Finds states besides the draws.
    pub(super) fn reach_out(&mut self) {
        let start = self.present_bounds(0);
        self.reached = match (self.pilot.is_empty(), start.ends()) {
            (false, Some(_)) => self.excursions(),
            (false, None) => Vec::new(),
            (true, Some(ends)) if !self.can_judge() => {
                let ends = [ends.lower, ends.upper].into_iter();
                ends.filter(|end| are_finite(&end.values())).collect()
            }
            (true, _) => (0..2).filter_map(|index| self.visit(index)).collect(),
        };
    }

    /// The end of a path of one step.
    fn visit(&self, index: u64) -> Option<State<'a>> {
        let mut rng = self.own_stream(Purpose::Visit, index);
        let mut process = self.chain.stationary(&mut fork(&mut rng));
        let noise = process.step_back(&mut fork(&mut rng));
        let mut state = self.pick(&process.bounds_under(), &mut rng)?;
        noise.step(&mut state).ok()?;
        Some(state)
    }

    /// Paths from draws that are steered towards the edges, where draws seldom fall.
    fn excursions(&self) -> Vec<State<'a>> {
        let affordable = EXCURSION_WORK / (CHOICES as f64 * self.state_work());
        let steps = (affordable.min(MOST_STEPS) * self.effort.clamp(0.25, 4.0)) as usize;
        let length = (steps / 2).clamp(1, LONGEST_EXCURSION);
        let mut reached = Vec::new();
        for index in 0..steps / length {
            let mut rng = self.own_stream(Purpose::Excursion, index as u64);
            let mut state = self.pilot[index % self.pilot.len()].clone();
            let direction = direction(index, state.coordinates(), &mut rng);
            for _ in 0..length {
                let choices = (0..CHOICES).filter_map(|_| {
                    let next = self.successor(&state, &mut rng)?;
                    let values = next.values();
                    let height: f64 = values.iter().zip(&direction).map(|(x, d)| x * d).sum();
                    are_finite(&values).then_some((next, height))
                });
                let best = choices.max_by(|a, b| a.1.total_cmp(&b.1));
                if clock::is_up() {
                    return reached;
                }
                if let Some((next, _)) = best {
                    reached.push(next.clone());
                    state = next;
                }
            }
        }
        reached
    }

    /// Where a step takes a state, if a fresh dominating process happens to lie above it.
    fn successor(&self, state: &State<'a>, rng: &mut Stream) -> Option<State<'a>> {
        if clock::is_up() {
            return None;
        }
        let mut process = self.chain.stationary(&mut fork(rng));
        let noise = process.step_back(&mut fork(rng));
        let mut next = process
            .bounds_under()
            .contains(state)
            .then(|| state.clone())?;
        noise.step(&mut next).ok()?;
        Some(next)
    }
}

/// All up and all down come first, since states that can be compared lie that way.
fn direction(excursion: usize, coordinates: usize, rng: &mut Stream) -> Vec<f64> {
    let sign = |_| match excursion % 4 {
        0 => 1.0,
        1 => -1.0,
        _ => [1.0, -1.0][rng.random_range(0..2)],
    };
    (0..coordinates).map(sign).collect()
}

fn are_finite(values: &[f64]) -> bool {
    values.iter().all(|value| value.is_finite())
}
