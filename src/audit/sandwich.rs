//! The checks that bounds hold what they claim to.

use rand::RngExt;

use super::evidence::{SymmetricSum, limit};
use super::explore::side;
use super::inspect::first_difference;
use super::subject::{Purpose, Subject};
use super::trial::{AFTER, Finding, History, Labels, Step, Trial};
use super::{Auditable, Check, Explore, Failure, Inspect, Report};
use crate::StateSet;

/// How many paths run through a whole history.
const PATHS: usize = 3;
/// An update that is monotone on paper may miss by this much, relatively, once it is rounded.
const ROUNDING: f64 = 1e-12;
const STATIONARITY_WORK: f64 = 1e7;
const MOST_STATIONARITY_PAIRS: f64 = 40_000.0;

const WIDER: Labels = ["wider lower", "wider upper", "wider bounds"];
const START: Labels = ["start lower", "start upper", "start"];

/// Follows the bounds that the engine would, and at each step tries narrower ones as well.
pub(super) fn paths_stay_inside<C: Auditable>(
    trial: &mut Trial<'_, C>,
    history: &History<C>,
) -> Finding<C> {
    let mut bounds = history.start().clone();
    let mut paths: Vec<_> = (0..PATHS)
        .filter_map(|_| trial.pick_start(&bounds))
        .collect();
    for step in history.steps() {
        let after = trial.step_bounds(&step, &bounds)?;
        if bounds.single().is_none() {
            paths.extend(trial.pick(&bounds));
            let mut moved = Vec::new();
            for path in &paths {
                moved.extend(step_inside(trial, &step, path, [&bounds, &after])?);
            }
            moved.truncate(PATHS);
            paths = moved;
            try_narrower(trial, &step, &bounds, Some(&after))?;
        } else {
            try_narrower(trial, &step, step.under_before, None)?;
        }
        bounds = after;
    }
    Ok(())
}

/// Steps a path beside its bounds. It is given up if rounding alone takes it outside.
fn step_inside<C: Auditable>(
    trial: &mut Trial<'_, C>,
    step: &Step<'_, C>,
    path: &C::State,
    [before, after]: [&C::Bounds; 2],
) -> Finding<C, Option<C::State>> {
    let moved = trial.step(step, path)?;
    trial.cases += 1;
    let Some(Escape(coordinate)) = escape(after, &moved) else {
        return Ok(after.contains(&moved).then_some(moved));
    };
    let message = "a path left its bounds: an update does not have the direction that it claims, \
                   or the bounds miss the states between their ends";
    let breach = trial.breach(Check::Sandwich, step, coordinate, message);
    let breach = breach.given_state(path).given_bounds(before);
    Err(breach.show("path after", &moved).show_bounds(AFTER, after))
}

fn try_narrower<C: Auditable>(
    trial: &mut Trial<'_, C>,
    step: &Step<'_, C>,
    wide: &C::Bounds,
    wide_after: Option<&C::Bounds>,
) -> Finding<C> {
    let Some((narrow, path)) = narrower(trial, wide) else {
        return Ok(());
    };
    let after = trial.step_bounds(step, &narrow)?;
    step_inside(trial, step, &path, [&narrow, &after])?;
    let Some((wide_after, ends)) = wide_after.zip(after.ends()) else {
        return Ok(());
    };
    let Some(Escape(coordinate)) =
        escape(wide_after, ends.lower).or(escape(wide_after, ends.upper))
    else {
        return Ok(());
    };
    let message = "bounds on fewer states stepped outside the bounds on more";
    let breach = trial.breach(Check::Sandwich, step, coordinate, message);
    let breach = breach.given_bounds(&narrow).show_bounds(AFTER, &after);
    Err(breach.show_bounds(WIDER, wide_after))
}

/// Bounds on several of the states of `wide`, and one of those states.
fn narrower<C: Auditable>(
    trial: &mut Trial<'_, C>,
    wide: &C::Bounds,
) -> Option<(C::Bounds, C::State)> {
    let anchor = trial.pick(wide)?;
    let mut narrow = wide.around(&anchor, &trial.pick(wide)?)?;
    if trial.rng.random() {
        narrow = narrow.around(&anchor, &trial.pick(&narrow)?)?;
    }
    let path = trial.pick(&narrow).unwrap_or(anchor);
    narrow.single().is_none().then_some((narrow, path))
}

/// The engine follows one path once bounds have met, so a draw would depend on when they did.
pub(super) fn single_states_agree<C: Auditable>(
    trial: &mut Trial<'_, C>,
    history: &History<C>,
) -> Finding<C> {
    let mut bounds = history.start().clone();
    for step in history.steps() {
        let picked = trial.pick_start(step.under_before);
        let made = picked.and_then(|state| step.under_before.around(&state, &state));
        for point in made.iter().chain([&bounds]) {
            let Some(state) = point.single() else {
                continue;
            };
            let (moved, after) = (trial.step(&step, &state)?, trial.step_bounds(&step, point)?);
            trial.cases += 1;
            let single = after.single();
            if single.as_ref() != Some(&moved) {
                let coordinate = single.and_then(|single| first_difference(&single, &moved));
                let message = "step and step_bounds disagree on a single state";
                let breach = trial.breach(Check::SingleState, &step, coordinate, message);
                let breach = breach.given_state(&state).given_bounds(point);
                return Err(breach.show("path after", &moved).show_bounds(AFTER, &after));
            }
        }
        bounds = trial.step_bounds(&step, &bounds)?;
    }
    Ok(())
}

pub(super) fn starts_hold_paths<C: Auditable>(
    trial: &mut Trial<'_, C>,
    history: &History<C>,
) -> Finding<C> {
    let message = "a path from further back is outside the bounds that a shorter look-back starts \
                   from, so those do not hold every state";
    for _ in 0..PATHS {
        let mut path = trial.pick_start(history.start());
        for step in history.steps() {
            let Some(state) = &path else { break };
            path = step_under(trial, &step, state, Check::Start, message)?;
        }
    }
    Ok(())
}

/// Unlike a path from far back, a fresh state can be right at the edge of the process.
pub(super) fn process_dominates<C: Auditable>(
    trial: &mut Trial<'_, C>,
    history: &History<C>,
) -> Finding<C> {
    let message = "a state under the dominating process was no longer under it after a step";
    for step in history.steps() {
        for _ in 0..PATHS {
            if let Some(state) = trial.pick_start(step.under_before) {
                step_under(trial, &step, &state, Check::Domination, message)?;
            }
        }
    }
    Ok(())
}

fn step_under<C: Auditable>(
    trial: &mut Trial<'_, C>,
    step: &Step<'_, C>,
    state: &C::State,
    check: Check,
    message: &str,
) -> Finding<C, Option<C::State>> {
    let moved = trial.step(step, state)?;
    trial.cases += 1;
    let Some(Escape(coordinate)) = escape(step.under_after, &moved) else {
        return Ok(step.under_after.contains(&moved).then_some(moved));
    };
    let breach = trial
        .breach(check, step, coordinate, message)
        .given_state(state);
    Err(breach
        .show("path after", &moved)
        .show_bounds(START, step.under_after))
}

/// Compares the process at time 0 with an independent copy some steps back. Under one law, each
/// is as likely as the other to be the larger.
pub(super) fn check_stationarity<C: Auditable>(subject: &Subject<'_, C>, report: &mut Report) {
    if !Subject::<C>::HAS_DOMINATOR {
        return;
    }
    let (chain, mut signs) = (subject.chain, SymmetricSum::default());
    let work = 10.0 * subject.state_work();
    for pair in 0..subject.afford(STATIONARITY_WORK, work, MOST_STATIONARITY_PAIRS) {
        let mut rng = subject.own_stream(Purpose::Stationarity, pair);
        let [present, mut past] = [(); 2].map(|()| chain.stationary(&mut rng));
        for _ in 0..2 << (pair % 4) {
            chain.step_back(&mut past, &mut rng);
        }
        let [present, past] = [present, past].map(|at| extent(&chain.bounds_under(&at)));
        signs.add(f64::from(present > past) - f64::from(present < past));
    }
    let score = signs.score();
    if score.abs() > limit(1) {
        let direction = if score > 0.0 { "larger" } else { "smaller" };
        let message = format!(
            "the dominating process is {direction} at time 0 than further back, by {:.1} standard \
             errors: stationary does not draw from the law that step_back keeps",
            score.abs()
        );
        report.fail(Failure::new(Check::Domination, subject.seed, message));
    }
}

/// One number that grows with a set.
fn extent<B: Explore<State: Inspect>>(bounds: &B) -> f64 {
    let of_state = |state: &B::State| {
        let coordinates = (0..state.coordinates()).map(|index| state.coordinate(index));
        coordinates
            .filter(|x| x.is_finite())
            .map(f64::abs)
            .sum::<f64>()
    };
    let of_ends = bounds
        .ends()
        .map_or(0.0, |ends| of_state(ends.lower) + of_state(ends.upper));
    bounds.size() as f64 + of_ends
}

/// A state is outside its bounds, at this coordinate if one is to blame.
struct Escape(Option<usize>);

fn escape<B: Explore<State: Inspect>>(bounds: &B, state: &B::State) -> Option<Escape> {
    if bounds.contains(state) {
        return None;
    }
    let Some(ends) = bounds.ends() else {
        return Some(Escape(None));
    };
    let mut is_rounding = false;
    for index in 0..state.coordinates().min(ends.lower.coordinates()) {
        let (x, side) = (state.coordinate(index), side(ends, index));
        let excess = (side.lower - x).max(x - side.upper);
        if excess > ROUNDING * x.abs().min(f64::MAX) {
            return Some(Escape(Some(index)));
        }
        is_rounding |= excess > 0.0;
    }
    (!is_rounding).then_some(Escape(None))
}
