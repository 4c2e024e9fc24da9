//! The choice of method, from the model alone.
//!
//! Times here are estimates in nanoseconds, made from counts. `benches/methods.rs` checks them.

use super::SpinChain;
use super::clusters::Ferromagnet;
use super::elimination::{Elimination, Plan};
use super::reduced::Reduced;
use super::system::Kind;
use crate::{Error, Independent, StateSet, Stream, cancel};

/// Elimination's set-up must be repaid within this many draws, or within `FEW_DRAWS` if it takes
/// longer than `PATIENCE`.
const USUAL_DRAWS: f64 = 2000.0;
const FEW_DRAWS: f64 = 20.0;
const PATIENCE: f64 = 3e8;

/// While no node is swayed by more than this, Gibbs bounds close at a known rate.
const WEAK_SWAY: f64 = 0.9;
/// Such a chain is taken at once if a draw is this quick, in all and for each node. Programs build
/// models of that size in a loop, and any other set-up would cost many draws.
const QUICK_DRAW: f64 = 5000.0;
const QUICK_NODE: f64 = 120.0;
/// With this few nodes, elimination's set-up is short on any graph.
const TINY: usize = 16;
/// A pilot of a chain with cheaper steps than this is repeated, since its time varies more.
const SMALL_STEP: f64 = 1e5;

/// The chain with the least estimated time for a run.
pub(super) fn quickest(model: Reduced) -> Result<SpinChain, Error> {
    let step = gibbs_step_time(&model);
    let estimate = gibbs_sweeps(&model).map(|sweeps| sweeps * step);
    let by_gibbs = estimate.unwrap_or(f64::INFINITY);
    if by_gibbs <= QUICK_DRAW.min(QUICK_NODE * model.nodes() as f64) && model.nodes() > TINY {
        return SpinChain::gibbs(model);
    }

    let mut rivals = Rivals::of(&model)?;
    rivals.plan(&model, by_gibbs)?;
    let to_beat = rivals.time(&model);
    if to_beat == f64::INFINITY || by_gibbs < to_beat {
        return SpinChain::gibbs(model);
    }
    // With more than two values and no field to steady them, Gibbs bounds that are not plainly
    // quick lose to clusters.
    let has_fields = |found: &Ferromagnet| found.fields.iter().any(|&field| field > 0.0);
    let has_a_chance = model.is_binary() || rivals.ferromagnet.as_ref().is_none_or(has_fields);
    if estimate.is_none() && has_a_chance && to_beat > 3.0 * step {
        let gibbs = SpinChain::gibbs(Reduced::new(model.system.clone()))?;
        if pilot(&gibbs, step, to_beat)?.is_some() {
            return Ok(gibbs);
        }
    }
    rivals.chain(model)
}

/// The methods other than Gibbs that apply.
pub(super) struct Rivals {
    ferromagnet: Option<Ferromagnet>,
    /// Infinite if clusters do not apply.
    by_clusters: f64,
    /// A plan that is repaid against clusters.
    plan: Option<Plan>,
}

impl Rivals {
    pub(super) fn of(model: &Reduced) -> Result<Self, Error> {
        let ferromagnet = match Ferromagnet::find(model) {
            Err(Error::Parameter { .. }) => None,
            found => Some(found?),
        };
        let by_clusters = ferromagnet.as_ref().map_or(f64::INFINITY, |found| {
            let weights = model.free.weights().iter();
            let edges = weights.map(|weight| edge_time(weight.abs() * found.scale) / 2.0);
            let fields = found.fields.iter().map(|&field| edge_time(field));
            cluster_time(model.nodes() as f64, edges.chain(fields).sum())
        });
        Ok(Self {
            ferromagnet,
            by_clusters,
            plan: None,
        })
    }

    /// Looks for a plan that is repaid against clusters, and against draws that take `by_gibbs`.
    pub(super) fn plan(&mut self, model: &Reduced, by_gibbs: f64) -> Result<(), Error> {
        let work = affordable_work(self.by_clusters.min(by_gibbs));
        self.plan = Elimination::plan(model, work as u64)?;
        Ok(())
    }

    /// The time of a Gibbs draw at which the best of them is as good.
    pub(super) fn time(&self, model: &Reduced) -> f64 {
        let Some(plan) = &self.plan else {
            return self.by_clusters;
        };
        let work = plan.work as f64;
        let draws = if work > PATIENCE {
            FEW_DRAWS
        } else {
            USUAL_DRAWS
        };
        (work / draws).max(elimination_time(
            model.nodes() as f64,
            plan.scope_entries() as f64,
        ))
    }

    pub(super) fn has_clusters(&self) -> bool {
        self.ferromagnet.is_some()
    }

    /// The chain of the best of them, or of Gibbs if there is none.
    pub(super) fn chain(self, model: Reduced) -> Result<SpinChain, Error> {
        match (self.plan, self.ferromagnet) {
            (Some(plan), _) => SpinChain::elimination(model, &plan),
            (None, Some(ferromagnet)) => SpinChain::clusters(model, ferromagnet),
            (None, None) => SpinChain::gibbs(model),
        }
    }
}

/// The set-up that is repaid by not making draws that take this time.
pub(super) fn affordable_work(time: f64) -> f64 {
    (USUAL_DRAWS * time).min(PATIENCE).max(FEW_DRAWS * time)
}

pub(super) fn elimination_time(nodes: f64, scope_entries: f64) -> f64 {
    6.0 * nodes + scope_entries
}

/// An edge's share of a step of the cluster chain, most of which is spent only if it can open.
pub(super) fn edge_time(gain: f64) -> f64 {
    match gain {
        0.0 => 0.0,
        _ => 2.0 + 100.0 * gain.min(0.6).powi(2),
    }
}

/// Sweeps vary less than fourfold with the temperature, except at a first-order transition.
pub(super) fn cluster_time(nodes: f64, edge_times: f64) -> f64 {
    (2.0 + 0.4 * nodes.log2()) * (200.0 + 4.0 * nodes + edge_times)
}

fn gibbs_step_time(model: &Reduced) -> f64 {
    let (node, end) = match model.system.kind {
        Kind::Spins => (14.0, 1.2),
        Kind::Counts(_) => (50.0, 1.2),
        Kind::Colours(colours) => (25.0 + 14.0 * colours as f64, 6.0),
    };
    let (nodes, ends) = (model.nodes() as f64, model.free.entries() as f64);
    let one_by_one = node * nodes + end * ends;
    if !model.is_binary() {
        return one_by_one;
    }
    // Nodes go in groups of eight, and each colour leaves a group part empty.
    let degree = ends / nodes;
    one_by_one.min(40.0 + (nodes / 8.0 + degree) * (6.0 + 1.5 * degree))
}

/// The sweeps that Gibbs bounds take to meet, where Dobrushin's condition shows that they are few.
///
/// Doubt about one node causes at most response × |weight| as much about its neighbour. A node's
/// sway is the sum of those factors. Taken over two edges, it does not count a lone hub in full.
fn gibbs_sweeps(model: &Reduced) -> Option<f64> {
    let factors = |node| {
        let response = match model.system.kind {
            Kind::Counts(_) => model.reach(node) / 4.0,
            _ => 1.0,
        };
        let edges = model.free.edges(node);
        edges.map(move |(other, weight)| (other, response * weight.abs()))
    };
    let nodes = 0..model.nodes();
    let sways = Vec::from_iter(
        nodes
            .clone()
            .map(|node| factors(node).map(|f| f.1).sum::<f64>()),
    );
    let squares = nodes.map(|node| factors(node).map(|f| f.1 * sways[f.0]).sum::<f64>());
    let (most, sum) = squares.fold((0.0, 0.0), |(most, sum), x| (x.max(most), sum + x));
    // The rate at which doubt fades lies between the largest sway and about the mean.
    let (most, mean) = (most.sqrt(), (sum / sways.len() as f64).sqrt());
    let sweeps = 1.0 + 0.4 * (sways.len() as f64).ln() / (1.0 - most.midpoint(mean));
    (most <= WEAK_SWAY).then_some(sweeps)
}

/// The mean time that a chain's bounds take to meet, with a fixed seed, if it is within `limit`.
pub(super) fn pilot(chain: &impl Independent, step: f64, limit: f64) -> Result<Option<f64>, Error> {
    let (trials, mut rng) = (if step < SMALL_STEP { 4 } else { 1 }, Stream::new(0));
    let mut total = 0.0;
    for trial in 0..trials {
        // A trial may overrun by the share of one more, but no later trial waits for a lost cause.
        let (mut bounds, allowed) = (chain.start(), limit * f64::from(trials.min(trial + 2)));
        while bounds.single().is_none() {
            total += step;
            let has_stepped = total <= allowed
                && chain
                    .step_bounds(&mut bounds, &chain.noise(&mut rng))
                    .is_ok();
            cancel::checkpoint().map_err(|_| Error::Cancelled { draw: 0 })?;
            if !has_stepped {
                return Ok(None);
            }
        }
    }
    Ok(Some(total / f64::from(trials)))
}
