//! The choice of method where the bit-packed Gibbs chain is a candidate.

use super::choice::{Rivals, affordable_work, cluster_time, edge_time, elimination_time, pilot};
use super::reduced::Reduced;
use super::{SpinChain, SpinSystem};
use crate::gibbs::Graph;
use crate::models::LatticeIsing;
use crate::{BoundingChain, Error};

const CRITICAL: f64 = 0.44;
/// Up to this interaction a formula gives a lattice's sweeps.
const SUBCRITICAL: f64 = 0.38;
/// The bit-packed sweep's time for each unit of its `step_cost`, and before the first.
const PACKED_TIME: f64 = 7.0;
const PACKED_START: f64 = 80.0;

/// An Ising lattice with one interaction, one field and no fixed node.
#[derive(Debug, Clone, Copy)]
pub(crate) struct UniformLattice {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) periodic: bool,
    pub(crate) interaction: f64,
    pub(crate) field: f64,
}

impl UniformLattice {
    pub(crate) fn packed(self) -> Result<LatticeIsing, Error> {
        let new = match self.periodic {
            true => LatticeIsing::periodic,
            false => LatticeIsing::new,
        };
        new(self.rows, self.columns, self.interaction, self.field)
    }

    pub(crate) fn system(self) -> Result<SpinSystem, Error> {
        let new = match self.periodic {
            true => Graph::periodic_lattice,
            false => Graph::lattice,
        };
        let graph = new(self.rows, self.columns, self.interaction)?;
        SpinSystem::ising(&vec![self.field; graph.nodes()], &graph)
    }

    /// The chain of another method, if one should be quicker than `packed`.
    pub(crate) fn quicker_than(self, packed: &LatticeIsing) -> Result<Option<SpinChain>, Error> {
        let (nodes, strength) = ((self.rows * self.columns) as f64, self.interaction.abs());
        let step = PACKED_START + PACKED_TIME * packed.step_cost().unwrap_or(1) as f64;
        let edges = 2.0 * edge_time(2.0 * strength) + edge_time(2.0 * self.field.abs());
        let by_clusters = cluster_time(nodes, nodes * edges);
        let time = if strength <= SUBCRITICAL {
            Some(step * (1.0 + 0.3 * nodes.ln() / (1.0 - strength / CRITICAL).powf(2.1)))
        } else if strength >= CRITICAL && self.field == 0.0 {
            None
        } else {
            pilot(packed, step, by_clusters)?
        };
        // Most lattices are settled here, before a graph is made.
        let width = self.rows.min(self.columns) as f64 * if self.periodic { 2.0 } else { 1.0 };
        let may_eliminate = |time: f64| {
            nodes * width.min(1000.0).exp2() < affordable_work(time)
                && time > 2.0 * elimination_time(nodes, 0.0)
        };
        if time.is_some_and(|time| time <= by_clusters && !may_eliminate(time)) {
            return Ok(None);
        }

        let model = Reduced::new(self.system()?);
        let mut rivals = Rivals::of(&model)?;
        let by_gibbs = time.unwrap_or(f64::INFINITY);
        if may_eliminate(by_gibbs.min(rivals.time(&model))) {
            rivals.plan(&model, by_gibbs)?;
        }
        let to_beat = rivals.time(&model);
        let is_gibbs = to_beat == f64::INFINITY
            || by_gibbs < to_beat
            || (time.is_none()
                && !rivals.has_clusters()
                && pilot(packed, step, to_beat)?.is_some());
        (!is_gibbs).then(|| rivals.chain(model)).transpose()
    }
}
