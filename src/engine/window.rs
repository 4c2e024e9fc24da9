//! Draws that are made ahead of their turn, many abreast.
//!
//! A draw does not depend on its look-back, and a lane has the bits of a pass alone. So a lane whose
//! bounds have met holds the very draw of its index. Any other draw is left to be made alone.

use std::ops::Range;

use super::key::Key;
use super::schedule::{MEMORY, Schedule, next_look_back};
use crate::chain::StepsAbreast;
use crate::lanes::{AlignedRows, LANES, Streams, each, upto, vectorised};
use crate::{Bounds, Cancel};

/// The costliest step that is taken abreast. The rows of a larger model would not stay in the cache.
pub(super) const MOST_COST: u64 = 1 << 14;
/// A window holds at most so many draws, and so many numbers unless that leaves lanes empty.
const MOST_DRAWS: usize = 1024;
const MOST_VALUES: usize = 1 << 16;
/// It holds at most this many for each draw that was taken, in case no more are.
const GROWTH: u64 = 8;
/// Fewer draws than this are quicker alone.
const FEWEST: usize = LANES / 3;
/// Look-backs to try. A draw that needs more may be hopeless, and one alone finds that out sooner.
const ROUNDS: usize = 6;

/// What a run's draws share.
pub(super) struct Run<'a> {
    pub(super) chain: &'a dyn StepsAbreast,
    pub(super) seed: u64,
    pub(super) max_steps: u64,
    pub(super) cancel: &'a Cancel,
    pub(super) schedule: &'a mut Schedule,
}

/// Consecutive draws.
#[derive(Default)]
pub(super) struct Window {
    first: u64,
    dimension: usize,
    /// By draw, and 0 for one that was not found.
    look_backs: Vec<u64>,
    values: Vec<f64>,
    /// The lower bounds of a pass, and then the upper.
    rows: AlignedRows,
}

impl Window {
    /// Whether to move on to the `wanted` draws, after so many were `taken`.
    #[inline]
    pub(super) fn is_due(&self, wanted: &Range<u64>, taken: u64) -> bool {
        wanted.start - self.first >= self.look_backs.len() as u64
            && wanted.end - wanted.start >= FEWEST as u64
            && taken >= LANES as u64 / GROWTH
    }

    /// A draw's coordinates and look-back, if it was found.
    #[inline]
    pub(super) fn get(&self, index: u64) -> Option<(&[f64], u64)> {
        let place = usize::try_from(index - self.first).ok()?;
        let look_back = *self.look_backs.get(place).filter(|&&steps| steps > 0)?;
        let values = &self.values[place * self.dimension..][..self.dimension];
        Some((values, look_back))
    }

    /// The coordinates and look-backs of the draws from this one on, up to the first not found.
    pub(super) fn stretch(&self, index: u64) -> (&[f64], &[u64]) {
        let place = (index - self.first).min(self.look_backs.len() as u64) as usize;
        let look_backs = &self.look_backs[place..];
        let count = look_backs.iter().take_while(|&&steps| steps > 0).count();
        let values = &self.values[place * self.dimension..][..count * self.dimension];
        (values, &look_backs[..count])
    }

    /// Makes the first of the `wanted` draws.
    pub(super) fn fill(&mut self, run: Run<'_>, wanted: Range<u64>, taken: u64) {
        let starts = run.chain.starts();
        let room = (MOST_VALUES / starts.len()).clamp(LANES, MOST_DRAWS) as u64;
        let groups = room.min(taken.saturating_mul(GROWTH)) / LANES as u64;
        let count = (groups * LANES as u64).min(wanted.end - wanted.start) as usize;
        (self.first, self.dimension) = (wanted.start, starts.len());
        self.look_backs.clear();
        self.look_backs.resize(count, 0);
        self.values.resize(count * self.dimension, 0.0);
        vectorised!(self.search(run, &starts));
    }

    #[inline(always)]
    fn search(&mut self, run: Run<'_>, starts: &[Bounds<f64>]) -> Option<()> {
        let mut pending = Vec::from_iter(0..self.look_backs.len());
        let (mut untried, mut look_back) = (0, run.schedule.first_look_back());
        for _ in 0..ROUNDS {
            look_back = look_back.min(run.max_steps);
            for places in pending.chunks(LANES).filter(|part| part.len() >= FEWEST) {
                // Spare lanes repeat the last draw.
                let indices = each(|lane| self.first + places[lane.min(places.len() - 1)] as u64);
                let [is_apart, steps] = self.pass(&run, starts, indices, look_back)?;
                let dimension = self.dimension;
                let lower = &self.rows.get(2 * dimension)[..dimension];
                for (coordinate, row) in lower.iter().enumerate() {
                    for (&place, &value) in places.iter().zip(row) {
                        self.values[place * dimension + coordinate] = value;
                    }
                }
                for (&place, is_apart) in places.iter().zip(is_apart) {
                    self.look_backs[place] = (1 - is_apart) * look_back;
                }
                // The schedule remembers few draws, so it hears only of the first.
                let first = places.iter().take_while(|&&place| place < MEMORY);
                for lane in (0..first.count()).filter(|&lane| is_apart[lane] == 0) {
                    run.schedule.learn(untried, steps[lane]);
                }
            }
            pending.retain(|&place| self.look_backs[place] == 0);
            if look_back == run.max_steps {
                break;
            }
            (untried, look_back) = (look_back + 1, next_look_back(look_back));
        }
        Some(())
    }

    /// For each lane, 1 if its bounds are still apart at time 0, and the steps that they were apart.
    #[inline(always)]
    fn pass(
        &mut self,
        run: &Run<'_>,
        starts: &[Bounds<f64>],
        indices: [u64; LANES],
        look_back: u64,
    ) -> Option<[[u64; LANES]; 2]> {
        let (lower, upper) = self.rows.get(2 * starts.len()).split_at_mut(starts.len());
        for (coordinate, start) in starts.iter().enumerate() {
            (lower[coordinate], upper[coordinate]) = ([start.lower; LANES], [start.upper; LANES]);
        }
        let keys: [Key; LANES] = each(|lane| Key::new(run.seed, indices[lane]));
        let (mut is_apart, mut steps) = ([1; LANES], [0; LANES]);
        for age in (0..look_back).rev() {
            let mut rng = Streams::new(
                #[inline(always)]
                |lane| keys[lane].step(age),
            );
            run.chain
                .step_abreast(Bounds::new(lower, upper), &mut rng)?;
            steps = each(|lane| steps[lane] + is_apart[lane]);
            is_apart = [0; LANES];
            let mut ordered = 1;
            for (lower, upper) in lower.iter().zip(upper.iter()) {
                for lane in upto(LANES) {
                    is_apart[lane] |= u64::from(lower[lane] != upper[lane]);
                    ordered &= u64::from(lower[lane] <= upper[lane]);
                }
            }
            if ordered == 0 || run.cancel.is_cancelled() {
                return None;
            }
        }
        Some([is_apart, steps])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::coupler::Coupler;
    use crate::gibbs::family::{Exponential, FoldedExponential, Gamma, Poisson};
    use crate::gibbs::{Gibbs, Graph, Parameter};
    use crate::lanes::tests::assert_portable;
    use crate::models::{PoissonGamma, Storage};
    use crate::{Error, Independent, Sampler};

    /// Asserts that a window finds most draws, and that each has the bits of the draw made alone.
    fn assert_same_as_alone<C: Independent<State: std::fmt::Debug>>(chain: &C) {
        let (sampler, abreast) = (Sampler::new(chain, 7), chain.abreast().unwrap());
        assert_portable(|| {
            let (mut window, mut schedule) = (Window::default(), Schedule::new());
            schedule.learn(0, 4);
            let run = Run {
                chain: abreast.chain,
                seed: 7,
                max_steps: 1000,
                cancel: &Cancel::new(),
                schedule: &mut schedule,
            };
            window.fill(run, 5..1005, 1000);
            let found = (5..1005).filter_map(|index| Some((index, window.get(index)?)));
            let checked = Vec::from_iter(found.map(|(index, (values, look_back))| {
                let draw = format!("{:?}", (abreast.state)(values, None));
                let (alone, time) = sampler.draws(index..).timed().next().unwrap().unwrap();
                assert!(time <= look_back);
                assert_eq!(draw, format!("{alone:?}"));
                draw
            }));
            assert!(checked.len() > 900);
            checked
        });
    }

    fn on_ring<F: Coupler + Clone + Send + Sync + 'static>(
        family: F,
        rate: f64,
        weight: f64,
    ) -> Gibbs {
        let ring = Graph::periodic_lattice(1, 4, weight).unwrap();
        let builder = Gibbs::builder().linear(vec![family; 4], &[rate; 4], &ring);
        builder.fix(2, 0.0).build().unwrap()
    }

    #[test]
    fn gamma_laws_abreast_are_those_made_alone() -> Result<(), Error> {
        for (shape, rate) in [
            (1e-3, 1.0),
            (0.5, 2.0),
            (40.0, 20.0),
            (1e7, 1e6),
            (1e12, 1e9),
        ] {
            assert_same_as_alone(&on_ring(Gamma::new(shape)?, rate, 1.0));
            assert_same_as_alone(&on_ring(Gamma::new(shape)?.near(rate)?, rate, 1.0));
        }
        for shape in [0.3, 1.8] {
            let (counts, exposures) = ([5, 0, 22], [94.3, 1.0, 10.5]);
            assert_same_as_alone(&PoissonGamma::new(&counts, &exposures, shape, 0.5, 1.0)?);
        }
        Ok(())
    }

    #[test]
    fn other_chains_abreast_are_those_made_alone() -> Result<(), Error> {
        assert_same_as_alone(&on_ring(FoldedExponential::new(3.0, 0.0)?, 2.0, -0.25));
        assert_same_as_alone(&on_ring(FoldedExponential::new(0.5, 0.0)?, 0.3, -0.2));
        assert_same_as_alone(&on_ring(
            FoldedExponential::new(f64::INFINITY, 2.0)?,
            2.0,
            0.3,
        ));
        assert_same_as_alone(&Storage::new(2.0, 2.0, 1.0, 10.0)?);
        assert_same_as_alone(&Storage::new(0.5, 2.0, 1.0, 1.5)?.with_outflow(0.5)?);
        let mean = Parameter::new(|x| x[2] / (1.0 + x[1]))
            .falls_with([1])
            .rises_with([2]);
        let closures = Gibbs::builder()
            .coordinate(Poisson::new(), mean)
            .coordinate(
                Exponential::new(),
                Parameter::new(|x| 1.0 + x[0]).rises_with([0]),
            )
            .coordinate(Exponential::new(), Parameter::new(|_| 1.0));
        assert_same_as_alone(&closures.build()?);
        Ok(())
    }

    #[test]
    fn a_run_ends_at_the_first_draw_past_its_budget() {
        let chain = Storage::new(2.0, 2.0, 1.0, 10.0).unwrap();
        let sampler = Sampler::new(&chain, 1).max_steps(25);
        let alone = Vec::from_iter((0..).map_while(|index| sampler.draw(index).ok()));
        let mut run = Vec::from_iter(sampler.draws(0..));
        assert!(matches!(run.pop(), Some(Err(Error::StepsExhausted { .. }))));
        assert!(alone.len() > 2 * LANES && run.into_iter().flatten().eq(alone));
    }

    #[test]
    fn a_draw_made_ahead_is_withheld_once_cancelled() {
        let (chain, cancel) = (on_ring(Exponential::new(), 1.0, 1.0), Cancel::new());
        let sampler = Sampler::new(&chain, 1).cancel_by(&cancel);
        let mut draws = sampler.draws(0..);
        draws.nth(99).unwrap().unwrap();
        cancel.cancel();
        assert_eq!(draws.next(), Some(Err(Error::Cancelled { draw: 100 })));
    }

    #[test]
    fn a_rare_parameter_outside_its_range_is_still_an_error() {
        let rate = Parameter::new(|x| 7.0 - x[0]).falls_with([0]);
        let chain = Gibbs::builder()
            .coordinate(Exponential::new(), Parameter::new(|_| 1.0))
            .coordinate(Exponential::new(), rate);
        let error = Sampler::new(&chain.build().unwrap(), 1)
            .draws(0..100_000)
            .find_map(Result::err);
        assert!(matches!(error, Some(Error::Fault { .. })));
    }
}
