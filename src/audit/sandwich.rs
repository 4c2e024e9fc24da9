//! The checks that bounds hold what they claim to.

use rand::RngExt;

use super::Check;
use super::erased::{Set, State, side};
use super::history::{History, Step};
use super::trial::{AFTER, Breach, Finding, Labels, Trial};

/// How many paths run through a whole history.
const PATHS: usize = 3;
/// An update that is monotone on paper may miss by this much, relatively, once it is rounded.
const ROUNDING: f64 = 1e-12;

const WIDER: Labels = ["wider lower", "wider upper", "wider bounds"];
const START: Labels = ["start lower", "start upper", "start"];

/// Follows the bounds that the engine would, and at each step tries narrower ones as well.
pub(super) fn paths_stay_inside<'a>(
    trial: &mut Trial<'_, 'a>,
    history: &History<'a>,
) -> Finding<'a> {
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
fn step_inside<'a>(
    trial: &mut Trial<'_, 'a>,
    step: &Step<'_, 'a>,
    path: &State<'a>,
    [before, after]: [&Set<'a>; 2],
) -> Finding<'a, Option<State<'a>>> {
    let moved = trial.step(step, path)?;
    trial.cases += 1;
    let Some(escape) = escape(after, &moved) else {
        return Ok(after.contains(&moved).then_some(moved));
    };
    let message = "a path left its bounds: an update does not have the direction that it claims, \
                   or the bounds miss the states between their ends";
    let breach = escape.breach(trial, Check::Sandwich, step, message);
    let breach = breach.given_state(path).given_bounds(before);
    Err(breach.show("path after", &moved).show_bounds(AFTER, after))
}

fn try_narrower<'a>(
    trial: &mut Trial<'_, 'a>,
    step: &Step<'_, 'a>,
    wide: &Set<'a>,
    wide_after: Option<&Set<'a>>,
) -> Finding<'a> {
    let Some((narrow, path)) = narrower(trial, wide) else {
        return Ok(());
    };
    let after = trial.step_bounds(step, &narrow)?;
    step_inside(trial, step, &path, [&narrow, &after])?;
    let Some((wide_after, ends)) = wide_after.zip(after.ends()) else {
        return Ok(());
    };
    let Some(escape) = escape(wide_after, &ends.lower).or(escape(wide_after, &ends.upper)) else {
        return Ok(());
    };
    let message = "bounds on fewer states stepped outside the bounds on more";
    let breach = escape.breach(trial, Check::Sandwich, step, message);
    let breach = breach.given_bounds(&narrow).show_bounds(AFTER, &after);
    Err(breach.show_bounds(WIDER, wide_after))
}

/// Bounds on several of the states of `wide`, and one of those states.
fn narrower<'a>(trial: &mut Trial<'_, 'a>, wide: &Set<'a>) -> Option<(Set<'a>, State<'a>)> {
    let anchor = trial.pick(wide)?;
    let subject = trial.subject;
    let mut narrow = subject.around(wide, [&anchor, &trial.pick(wide)?])?;
    if trial.rng.random() {
        narrow = subject.around(&narrow, [&anchor, &trial.pick(&narrow)?])?;
    }
    let path = trial.pick(&narrow).unwrap_or(anchor);
    narrow.single().is_none().then_some((narrow, path))
}

/// The engine follows one path once bounds have met, so a draw would depend on when they did.
pub(super) fn single_states_agree<'a>(
    trial: &mut Trial<'_, 'a>,
    history: &History<'a>,
) -> Finding<'a> {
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
                let coordinate = single.and_then(|single| single.first_difference(&moved));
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

pub(super) fn starts_hold_paths<'a>(
    trial: &mut Trial<'_, 'a>,
    history: &History<'a>,
) -> Finding<'a> {
    let message = "a path from further back is outside the bounds that a shorter look-back starts \
                   from, so those do not hold every state";
    for _ in 0..PATHS {
        let mut path = trial.pick_start(history.start());
        for step in history.steps() {
            let Some(state) = &path else { break };
            path = step_under(trial, &step, state, Check::Start, message)?;
        }
    }
    trusted_bounds_hold_draws(trial, history)
}

/// A bound that is taken on trust has only to hold the paths that have the target's law.
fn trusted_bounds_hold_draws<'a>(trial: &mut Trial<'_, 'a>, history: &History<'a>) -> Finding<'a> {
    let (chain, pilot) = (trial.subject.chain, &trial.subject.pilot);
    if chain.bounded_on_trust().is_empty() || pilot.is_empty() {
        return Ok(());
    }
    let mut path = pilot[trial.rng.random_range(0..pilot.len())].clone();
    if chain.has_dominator() && !history.start().contains(&path) {
        return Ok(());
    }
    for step in history.steps() {
        let moved = trial.step(&step, &path)?;
        trial.cases += 1;
        if let Some(escape) = escape(step.under_after, &moved) {
            let message = "a path from a draw left the bounds that a look-back starts from, so \
                           the mass outside them is not negligible: widen the bound";
            let breach = escape.breach(trial, Check::Start, &step, message);
            let breach = breach.given_state(&path).show("path after", &moved);
            return Err(breach.show_bounds(START, step.under_after));
        }
        path = moved;
    }
    Ok(())
}

/// Unlike a path from far back, a fresh state can be right at the edge of the process.
pub(super) fn process_dominates<'a>(
    trial: &mut Trial<'_, 'a>,
    history: &History<'a>,
) -> Finding<'a> {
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

fn step_under<'a>(
    trial: &mut Trial<'_, 'a>,
    step: &Step<'_, 'a>,
    state: &State<'a>,
    check: Check,
    message: &str,
) -> Finding<'a, Option<State<'a>>> {
    let moved = trial.step(step, state)?;
    trial.cases += 1;
    let Some(escape) = escape(step.under_after, &moved) else {
        return Ok(step.under_after.contains(&moved).then_some(moved));
    };
    // From the edge of such a bound a path may well step outside, but no likely path is there.
    let trusted = trial.subject.chain.bounded_on_trust();
    if (escape.crossing).is_some_and(|(index, ..)| trusted.binary_search(&index).is_ok()) {
        return Ok(None);
    }
    let breach = escape
        .breach(trial, check, step, message)
        .given_state(state);
    Err(breach
        .show("path after", &moved)
        .show_bounds(START, step.under_after))
}

/// How a state is outside its bounds.
struct Escape {
    /// The coordinate to blame, the state's value there, and the bound that it passed.
    crossing: Option<(usize, f64, f64)>,
}

impl Escape {
    fn breach<'a>(
        &self,
        trial: &Trial<'_, 'a>,
        check: Check,
        step: &Step<'_, 'a>,
        message: &str,
    ) -> Box<Breach<'a>> {
        let coordinate = self.crossing.map(|crossing| crossing.0);
        let mut breach = trial.breach(check, step, coordinate, message);
        if let Some((_, value, bound)) = self.crossing {
            let place = if value < bound { "below" } else { "above" };
            let values = format!("The value {value:?} is {place} the bound {bound:?}");
            breach.failure.add_sentence(&values);
        }
        breach
    }
}

fn escape(bounds: &Set<'_>, state: &State<'_>) -> Option<Escape> {
    if bounds.contains(state) {
        return None;
    }
    let Some(ends) = bounds.ends() else {
        return Some(Escape { crossing: None });
    };
    let mut is_rounding = false;
    for index in 0..state.coordinates().min(ends.lower.coordinates()) {
        let (x, side) = (state.coordinate(index), side(&ends, index));
        let excess = (side.lower - x).max(x - side.upper);
        if excess > ROUNDING * x.abs().min(f64::MAX) {
            let crossing = Some((index, x, x.max(side.lower).min(side.upper)));
            return Some(Escape { crossing });
        }
        is_rounding |= excess > 0.0;
    }
    (!is_rounding).then_some(Escape { crossing: None })
}
