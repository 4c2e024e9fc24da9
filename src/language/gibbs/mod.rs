//! The route by Gibbs bounds.
//!
//! The log density is multiplied out into one polynomial (`energy`). Every full conditional is read
//! off that same polynomial (`derive`), so they belong to one law. `docs/model-files.md` has the argument.

mod assemble;
mod chain;
mod derive;
mod ends;
mod energy;
mod expand;
mod factors;
mod families;
mod finite;
mod formulas;
mod polynomial;
mod rotation;
mod rounding;
mod scaled;
mod start;

use std::sync::Arc;

use chain::Source;
pub(crate) use chain::Sweeps;
use derive::{Derived, MAY_NOT_FALL};
use energy::Energy;

use super::forward::Forward;
use super::{Id, Joint, Node, Obstacle, Route, SPOILT, Scale};
use crate::data::wording::list;
use crate::gibbs::Gibbs;
use crate::{BoundingChain, Error, Independent, StateSet, Stream};

/// The work that a pilot may spend on bounds that have not met, as in `step_cost`: about a second.
const PILOT_PATIENCE: u64 = 1 << 26;
/// Past this much work, a pilot starts no further run.
const PILOT_WORK: u64 = 1 << 21;
const PILOT_RUNS: u64 = 16;
/// A run may take this many sweeps. The engine's budget is well above it, so draws seldom fail.
const PILOT_SWEEPS: u64 = 1 << 15;
/// So many sweeps lead to the state at which rounding is measured.
const SETTLING_SWEEPS: u64 = 16;

pub(crate) fn route(joint: &Arc<Joint>) -> Result<Route<Sweeps>, Obstacle> {
    let is_core = bearing_on_data(joint);
    let mut energy = Energy::new(joint, &is_core)?;
    let rotations = energy.rotate();
    let scaled = energy.integrate_scaled();
    let integrated = || scaled.iter().map(|each| each.unknown);
    let blame = |unknown: usize, clause: &str| super::blame(joint, unknown, clause);
    let (mut laws, forward) = (
        Vec::new(),
        Forward::new(joint, &is_core, &mut energy.algebra.scales),
    );
    let mut sources: Vec<_> = energy
        .algebra
        .ranges
        .iter()
        .map(|range| Source::Fixed(range.low))
        .collect();
    for (unknown, terms) in energy.terms_by_unknown().into_iter().enumerate() {
        crate::cancel::checkpoint()
            .map_err(|_| blame(unknown, "was not reached, since the work was cancelled"))?;
        let range = energy.algebra.ranges[unknown];
        if is_core[unknown]
            && range.low < range.high
            && (scaled.binary_search_by_key(&unknown, |each| each.unknown)).is_err()
        {
            let law = energy.derive(unknown, joint.unknowns[unknown].law.distribution, &terms);
            let refuse = |clause| match clause == MAY_NOT_FALL && !joint.has_proper_prior() {
                true => blame(unknown, &format!("{clause}, so the model may be improper")),
                false => blame(unknown, clause),
            };
            laws.push((unknown, law.map_err(refuse)?));
        }
    }

    let mut account = Vec::new();
    let mut names: Vec<String> = joint
        .unknowns
        .iter()
        .map(|unknown| unknown.name.clone())
        .collect();
    let turned: Vec<usize> = rotations
        .iter()
        .flat_map(|rotation| rotation.unknowns.clone())
        .collect();
    for &unknown in &turned {
        names[unknown] = format!("the combination in the place of {}", names[unknown]);
    }
    account.extend(phrase(joint, "swept", laws.iter().map(|law| law.0)));
    account.extend(phrase(joint, "took independent combinations of", turned));
    account.extend(phrase(joint, "integrated out", integrated()));
    let reaches = needs_a_box(&energy, &laws)
        .then(|| energy.proved_box(joint, &laws))
        .flatten()
        .unwrap_or_default();
    account.extend(phrase(
        joint,
        "proved a starting box for",
        reaches.iter().map(|reach| reach.0),
    ));
    account.extend(phrase(
        joint,
        "drew forwards",
        forward.unknowns.iter().copied(),
    ));

    energy.keep_ends(&laws);
    let writer = formulas::Writer {
        algebra: &energy.algebra,
        names: &names,
    };
    let (gibbs, order) = assemble::assemble(&writer, &laws, &reaches);
    let gibbs = match gibbs {
        _ if order.is_empty() => None,
        Ok(gibbs) => Some(gibbs),
        Err(Error::Unbounded { coordinate, .. }) => {
            let clause = "keeps infinite bounds under sweeps, and no starting box for it can be proved; an unknown spread or a positive feedback is the usual cause";
            return Err(blame(order[coordinate], clause));
        }
        Err(Error::Growing { diagnosis }) => {
            let clause = "has bounds that widen with every sweep, since the unknowns depend too strongly on each other";
            return Err(blame(order[diagnosis.widest], clause));
        }
        Err(error) => {
            return Err(blame(
                order[0],
                &format!("and the other unknowns make no chain: {error}"),
            ));
        }
    };
    let algebra = &energy.algebra;
    if let Some(state) = gibbs
        .as_ref()
        .and_then(|gibbs| settled_state(gibbs, &order, &algebra.scales))
    {
        let mut values = Vec::from_iter(algebra.ranges.iter().map(|range| range.low.into()));
        for (&unknown, coordinate) in order.iter().zip(state) {
            values[unknown] = algebra.scales[unknown].fine(coordinate);
        }
        let read = std::cell::LazyCell::new(|| read_later(joint, &forward));
        if let Some(unknown) = energy.first_spoilt(&laws, values, |unknown| {
            read.binary_search(&joint.unknowns[unknown].id).is_ok()
        }) {
            let clause = format!("has a full conditional that rounding spoils, {SPOILT}");
            return Err(blame(unknown, &clause));
        }
    }
    let later: Vec<usize> = integrated()
        .chain(forward.unknowns.iter().copied())
        .collect();
    for (coordinate, &unknown) in order.iter().chain(&later).enumerate() {
        sources[unknown] = Source::Coordinate(coordinate);
    }
    let chain = Sweeps {
        joint: Arc::clone(joint),
        gibbs,
        sources,
        scales: energy.algebra.scales.clone(),
        rotations,
        later,
        scaled,
        forward,
        table_cost: laws.iter().map(|law| table_cost(&law.1)).sum(),
    };
    Ok(Route {
        chain,
        scales: energy.algebra.scales,
        account,
        findings: Vec::new(),
        notes: Vec::new(),
    })
}

/// The expressions that forward draws and results of `<-` read, in order.
fn read_later(joint: &Joint, forward: &Forward) -> Vec<Id> {
    let inputs = forward
        .unknowns
        .iter()
        .flat_map(|&each| joint.unknowns[each].law.inputs());
    joint
        .expressions
        .needed_by(joint.operands_of_results().chain(inputs))
}

/// The state after some sweeps with a fixed seed, unless one fails.
fn settled_state(gibbs: &Gibbs, order: &[usize], scales: &[Scale]) -> Option<Vec<f64>> {
    let (start, mut rng) = (gibbs.start(), Stream::new(0));
    let inside = |(unknown, (&low, &high)): (&usize, (&f64, &f64))| match scales[*unknown] {
        Scale::Whole(..) => low,
        _ if (high - low).is_finite() => low.midpoint(high),
        _ => 1_f64.clamp(low, high),
    };
    let mut state = Vec::from_iter(
        order
            .iter()
            .zip(start.lower.iter().zip(&start.upper))
            .map(inside),
    );
    for _ in 0..SETTLING_SWEEPS {
        gibbs.step(&mut state, &gibbs.noise(&mut rng)).ok()?;
    }
    Some(state)
}

/// What a finite law adds to the cost of a sweep, since the builder does not see into its tables.
fn table_cost(law: &Derived) -> u64 {
    let Derived::Categorical { log_weights, .. } = law else {
        return 0;
    };
    let terms = log_weights.iter().map(|each| each.terms().len());
    let entries = terms.max().unwrap_or(0).max(log_weights.len());
    (log_weights.len() * (4 + entries)) as u64
}

/// For each unknown, whether an observation or a term descends from it.
pub(super) fn bearing_on_data(joint: &Joint) -> Vec<bool> {
    let mut is_read = vec![false; joint.expressions.len()];
    let observed = joint
        .observations
        .iter()
        .flat_map(|datum| datum.law.inputs());
    for id in observed.chain(joint.terms.iter().map(|term| term.value)) {
        is_read[id.index()] = true;
    }
    for (id, node) in joint.expressions.iter().rev() {
        if is_read[id.index()] {
            node.operands()
                .for_each(|operand| is_read[operand.index()] = true);
            if let Node::Unknown(unknown) = *node {
                joint.unknowns[unknown]
                    .law
                    .inputs()
                    .for_each(|input| is_read[input.index()] = true);
            }
        }
    }
    joint
        .unknowns
        .iter()
        .map(|unknown| is_read[unknown.id.index()])
        .collect()
}

/// Whether a normal mean reads an unbounded normal unknown, which sweeps from infinity never bound.
fn needs_a_box(energy: &Energy, laws: &[(usize, Derived)]) -> bool {
    let law_of = |unknown| {
        laws.binary_search_by_key(&unknown, |law| law.0)
            .map(|at| &laws[at].1)
    };
    let is_loose = |unknown| {
        matches!(law_of(unknown), Ok(Derived::Normal { .. }))
            && !energy.algebra.ranges[unknown].is_finite()
    };
    let loose = laws.iter().filter(|law| is_loose(law.0));
    loose.flat_map(|law| law.1.parameters()).any(|parameter| {
        energy
            .algebra
            .reads(parameter.terms())
            .into_iter()
            .any(is_loose)
    })
}

/// The words, and the names of the arrays that these unknowns belong to, if there are any.
pub(super) fn phrase(
    joint: &Joint,
    words: &str,
    unknowns: impl IntoIterator<Item = usize>,
) -> Option<String> {
    let mut variables: Vec<usize> = unknowns
        .into_iter()
        .map(|unknown| joint.unknowns[unknown].variable)
        .collect();
    variables.sort_unstable();
    variables.dedup();
    let names = variables
        .iter()
        .map(|&variable| joint.variables[variable].name.clone());
    (!variables.is_empty()).then(|| format!("{words} {}", list(names)))
}

impl Sweeps {
    /// The mean sweeps that the bounds take to meet, in runs with a fixed seed and a budget of work.
    pub fn pilot(&self) -> Result<f64, Obstacle> {
        let Some(gibbs) = &self.gibbs else {
            return Ok(1.0);
        };
        let cost = self.sweep_cost();
        let most = (PILOT_PATIENCE / cost).clamp(32, PILOT_SWEEPS);
        let blame = |coordinate: usize, reason: String| {
            let is_there =
                |source: &Source| matches!(*source, Source::Coordinate(at) if at == coordinate);
            let unknown = self.sources.iter().position(is_there).unwrap_or(0);
            Obstacle {
                place: self.joint.unknowns[unknown].place,
                reason,
            }
        };
        let (mut rng, mut runs, mut total) = (Stream::new(0), 0, 0);
        while runs < PILOT_RUNS && total * cost < PILOT_WORK {
            let (mut bounds, mut sweeps) = (gibbs.start(), 0);
            while bounds.lower != bounds.upper {
                if sweeps == most {
                    let widths = bounds.widths().into_iter().enumerate().rev();
                    let widest = widths
                        .max_by(|a, b| a.1.total_cmp(&b.1))
                        .map_or(0, |widest| widest.0);
                    let name = gibbs.coordinate_name(widest).unwrap_or_default();
                    return Err(blame(
                        widest,
                        format!(
                            "the bounds on {name} are still apart after {most} sweeps, since the unknowns depend too strongly on each other"
                        ),
                    ));
                }
                let stepped = crate::cancel::checkpoint()
                    .and_then(|()| gibbs.step_bounds(&mut bounds, &gibbs.noise(&mut rng)));
                stepped.map_err(|fault| blame(0, format!("a trial sweep failed: {fault}")))?;
                sweeps += 1;
            }
            (runs, total) = (runs + 1, total + sweeps);
        }
        Ok(total as f64 / runs as f64)
    }
}
