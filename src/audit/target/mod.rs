//! The check that draws fit a density that is known up to a constant.
//!
//! Each draw starts a short run of Metropolis moves that are reversible for the density. If the
//! draw has that density, the run is as likely as the same run backwards, so any change along it
//! is as likely as its negative. If not, the moves drift towards the density.

mod drift;
mod profile;
mod real;
mod walk;

use super::subject::{Purpose, Subject};
use super::{Auditable, Check, Failure, Inspect, LogDensity, Report, excerpt};
use crate::{Error, StateSet};
use drift::Drifts;
use profile::Profile;
use walk::{Walk, Walker};

const WORK: f64 = 1.5e8;
/// The work of adding up the drift of one coordinate in a run.
const DRIFT_WORK: f64 = 4.0;
const MOST_DRAWS: f64 = 200_000.0;
const FEWEST_MOVES: u64 = 10;
/// With fewer runs, hardly any score could reach its limit.
const FEWEST_RUNS: u64 = 100;
/// How far the work may pass its budget to reach that many.
const STRETCH: f64 = 2.5;
/// With this many draws, they run in pairs, and each coordinate is watched by itself.
const PLENTY: u64 = 2000;

/// Why the test ended early.
enum Halt {
    Skipped(String),
    Failed(Failure),
    NoDraw(Error),
}

pub(super) fn check<C: Auditable>(subject: &Subject<'_, C>, report: &mut Report) {
    let Some(log_density) = subject.log_density else {
        return report.skip(Check::Target, "no log density was given");
    };
    match (Test {
        subject,
        log_density,
    })
    .run()
    {
        Ok(draws) => report.count(Check::Target, draws, "there were no draws"),
        Err(Halt::Skipped(reason)) => report.skip(Check::Target, reason),
        Err(Halt::Failed(failure)) => report.fail(failure),
        Err(Halt::NoDraw(error)) => report.interrupt(error),
    }
}

struct Test<'a, C: Auditable> {
    subject: &'a Subject<'a, C>,
    log_density: &'a LogDensity<'a, C::State>,
}

/// The size of the test. The pilot fixes it, because stopping on work would favour quick draws.
struct TestSize {
    draws: u64,
    moves_each: u64,
}

impl<C: Auditable> Test<'_, C> {
    /// Returns how many draws were put to the test.
    fn run(&self) -> Result<u64, Halt> {
        let subject = self.subject;
        for (draw, state) in (0..).zip(&subject.pilot) {
            self.weigh(draw, state)?;
        }
        let (Some(example), None) = (subject.pilot.first(), &subject.interruption) else {
            return Ok(0);
        };
        let has_own_moves = self.has_own_moves();
        let size = self.size(example, has_own_moves)?;
        let profiles = Profile::of_each_coordinate(subject);
        let walk = Walk::new(self.log_density, &subject.pilot, &profiles, has_own_moves);
        let is_plenty = size.draws >= PLENTY;
        let together = if is_plenty && walk.can_swap() { 2 } else { 1 };
        let mut drifts = Drifts::new(&profiles, example, is_plenty);
        let start = (!Subject::<C>::HAS_DOMINATOR).then(|| subject.present_bounds(0));

        let first = subject.pilot.len() as u64;
        let mut draws = (first..).zip(subject.sampler.draws(first..));
        let (mut walkers, mut stray) = (Vec::new(), None);
        let (mut runs_moved, mut without_density) = (0, 0);
        for run in 0..size.draws / together {
            walkers.clear();
            for (draw, state) in draws.by_ref().take(together as usize) {
                let state = state.map_err(Halt::NoDraw)?;
                let height = self.weigh(draw, &state)?;
                without_density += u64::from(!height.is_finite());
                walkers.push(Walker::new(state, height));
            }
            let mut rng = subject.own_stream(Purpose::Moves, run);
            let Some(climb) = walk.run(&mut walkers, size.moves_each * together, &mut rng) else {
                continue;
            };
            runs_moved += 1;
            drifts.add(&walkers, climb);
            if let (Some(start), None) = (&start, &stray) {
                stray = Some(&walkers[0].state)
                    .filter(|end| !start.contains(end))
                    .cloned();
            }
        }
        if let Some(misfit) = drifts.misfit() {
            let message = format!("in {} draws, {}", size.draws, misfit.description);
            return Err(Halt::Failed(self.misfit(message, misfit.coordinate, stray)));
        }
        if runs_moved >= FEWEST_RUNS / 2 {
            return Ok(runs_moved * together);
        }
        Err(Halt::Skipped(if 2 * without_density > size.draws {
            format!(
                "the log density is infinite or NaN at {without_density} of {} draws",
                size.draws
            )
        } else {
            format!(
                "only {runs_moved} of {} draws could be moved to another state: the law is nearly \
                 one point, or the state needs Inspect::propose",
                size.draws
            )
        }))
    }

    /// The log density at a draw, which must not be −∞.
    fn weigh(&self, draw: u64, state: &C::State) -> Result<f64, Halt> {
        let height = (self.log_density)(state);
        if height != f64::NEG_INFINITY {
            return Ok(height);
        }
        let message = "a draw lies where the density is 0";
        let mut failure = Failure::new(Check::Target, self.subject.seed, message);
        failure.draw = Some(draw);
        failure.states = vec![("draw", excerpt::state(state, None))];
        Err(Halt::Failed(failure))
    }

    fn has_own_moves(&self) -> bool {
        let pilot = &self.subject.pilot;
        let mut rng = self.subject.own_stream(Purpose::Visit, 0);
        let mut states = pilot.iter().cycle().take(256);
        states.any(|state| state.propose(pilot, &mut rng).is_some())
    }

    fn size(&self, example: &C::State, has_own_moves: bool) -> Result<TestSize, Halt> {
        let subject = self.subject;
        let draw_work = subject.draw_work(subject.mean_look_back(), example)
            + DRIFT_WORK * example.coordinates() as f64;
        let move_work = subject.state_work() / 2.0;
        let parts = if has_own_moves {
            subject.present_bounds(0).size()
        } else {
            0
        };
        // After a few moves for each part, a run has forgotten its draw and has no more to tell.
        let useful = 5 * parts.max(example.coordinates()).max(1) as u64;
        let moves_each = ((draw_work / move_work) as u64)
            .max(FEWEST_MOVES)
            .min(useful);
        let work_each = draw_work + moves_each as f64 * move_work;
        let needed = FEWEST_RUNS as f64 * work_each / (STRETCH * WORK);
        if subject.effort < needed {
            return Err(Halt::Skipped(format!(
                "it needs {FEWEST_RUNS} draws, which take an effort of {}",
                needed.ceil()
            )));
        }
        let draws = subject.afford(WORK, work_each, MOST_DRAWS).max(FEWEST_RUNS);
        Ok(TestSize { draws, moves_each })
    }

    fn misfit(
        &self,
        mut message: String,
        coordinate: Option<usize>,
        stray: Option<C::State>,
    ) -> Failure {
        if stray.is_some() {
            message += ". The density has weight outside the chain's bounds: if that state is off \
                        the support, the log density must be -inf there";
        }
        let mut failure = Failure::new(Check::Target, self.subject.seed, message);
        failure.coordinate = coordinate;
        failure
            .states
            .extend(stray.map(|state| ("outside", excerpt::state(&state, coordinate))));
        failure
    }
}
