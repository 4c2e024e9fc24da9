//! The test that draws fit a density that is known up to a constant.
//!
//! Each draw starts a short run of Metropolis moves that are reversible for the density. If the
//! draw has that density, the run is as likely as the same run backwards, so any change along it
//! is as likely as its negative. If not, the moves drift towards the density.

use super::walk::{Walk, Walker};
use super::{FEWEST_DRAWS, Fit, Stop, weigh};
use crate::audit::erased::{Set, State};
use crate::audit::outcome::Halt;
use crate::audit::statistics::{Allowance, Drifts, Misfit, Profile, Sight};
use crate::audit::subject::{Purpose, Subject};
use crate::audit::{Check, Failure, clock, excerpt};

const FEWEST_MOVES: u64 = 10;

/// The moves that each draw gets.
#[derive(Clone, Copy)]
pub(super) struct Moves {
    count: u64,
    /// Whether the state proposes them.
    are_own: bool,
}

impl Moves {
    pub(super) fn choose(subject: &Subject<'_>, draw_work: f64) -> Self {
        let pilot = &subject.pilot;
        let mut rng = subject.own_stream(Purpose::Visit, 0);
        let states = pilot.iter().cycle().take(256);
        let mut states = states.take_while(|_| !clock::is_up());
        let are_own = states.any(|state| state.propose(pilot, &mut rng).is_some());
        let parts = if are_own {
            subject.present_bounds(0).size()
        } else {
            0
        };
        // After a few moves for each part, a run has forgotten its draw and has no more to tell.
        let useful = 5 * parts.max(pilot[0].coordinates()).max(1) as u64;
        let affordable = (2.0 * draw_work / subject.state_work()) as u64;
        Self {
            count: affordable.max(FEWEST_MOVES).min(useful),
            are_own,
        }
    }

    pub(super) fn work(self, subject: &Subject<'_>) -> f64 {
        self.count as f64 * subject.state_work() / 2.0
    }
}

pub(super) struct Density<'s, 'a> {
    subject: &'s Subject<'a>,
    walk: Walk<'s, 'a>,
    moves_each: u64,
    /// How many draws make one run, and those that wait for the next.
    together: u64,
    walkers: Vec<Walker<'a>>,
    drifts: Drifts<'s>,
    runs_moved: u64,
    without_density: u64,
    /// Bounds that should hold every state, and a state outside them that a run reached.
    start: Option<Set<'a>>,
    stray: Option<State<'a>>,
}

impl<'s, 'a> Density<'s, 'a> {
    pub(super) fn new(
        subject: &'s Subject<'a>,
        profiles: &'s [Profile],
        moves: Moves,
        is_plenty: bool,
    ) -> Self {
        let walk = Walk::new(subject.chain, &subject.pilot, profiles, moves.are_own);
        Self {
            subject,
            together: if is_plenty && walk.can_swap() { 2 } else { 1 },
            walk,
            moves_each: moves.count,
            walkers: Vec::new(),
            drifts: Drifts::new(profiles, &subject.pilot[0]),
            runs_moved: 0,
            without_density: 0,
            start: (!subject.chain.has_dominator()).then(|| subject.present_bounds(0)),
            stray: None,
        }
    }

    fn failure(&self, misfit: &Misfit, draws: u64) -> Failure {
        let words = [&format!("in {draws} draws, "), "for the density"];
        let mut failure = misfit.failure(self.subject, Check::Target, words);
        if let Some(stray) = &self.stray {
            failure.add_sentence(
                "The density has weight outside the chain's bounds: if that state is off the \
                 support, the log density must be -inf there",
            );
            let text = excerpt::state(stray, failure.coordinate);
            failure.states.push(("outside", text));
        }
        failure
    }
}

impl<'a> Fit<'a> for Density<'_, 'a> {
    fn take(&mut self, draw: u64, state: &State<'a>) -> Result<(), Halt> {
        let height = weigh(self.subject, draw, state)?;
        self.without_density += u64::from(!height.is_finite());
        self.walkers.push(Walker::new(state.clone(), height));
        if (self.walkers.len() as u64) < self.together {
            return Ok(());
        }
        let mut rng = self.subject.own_stream(Purpose::Moves, draw);
        let moves = self.moves_each * self.together;
        if let Some(climb) = self.walk.run(&mut self.walkers, moves, &mut rng) {
            self.runs_moved += 1;
            let paths = self.walkers.iter().map(|one| [&one.draw, &one.state]);
            self.drifts.add_run(paths, climb);
            if let (Some(start), None) = (&self.start, &self.stray) {
                let end = &self.walkers[0].state;
                self.stray = (!start.contains(end)).then(|| end.clone());
            }
        }
        self.walkers.clear();
        Ok(())
    }

    fn conclude(&self, stop: Stop) -> Result<(u64, Sight), Halt> {
        let (done, allowance) = (stop.done, stop.share_of(Allowance::MAIN));
        if let Some(misfit) = self.drifts.misfit(allowance) {
            return Err(self.failure(&misfit, done).into());
        }
        let (moved, without_density) = (self.runs_moved, self.without_density);
        if moved >= FEWEST_DRAWS / 2 {
            let cases = moved * self.together;
            return Ok((cases, self.drifts.sight(self.subject, cases, allowance)));
        }
        Err(Halt::Skipped(if 2 * without_density > done {
            format!("the log density is infinite or NaN at {without_density} of {done} draws")
        } else {
            format!(
                "only {moved} of {done} draws could be moved to another state: the law is nearly \
                 one point, or the state needs Inspect::propose"
            )
        }))
    }
}
