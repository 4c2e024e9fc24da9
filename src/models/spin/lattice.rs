//! The choice of method where the bit-packed Gibbs chain is a candidate.

use super::choice::{Rivals, affordable_work, cluster_time, edge_time, elimination_time, pilot};
use super::reduced::Reduced;
use super::{SpinChain, SpinSystem};
use crate::gibbs::Graph;
use crate::models::LatticeIsing;
use crate::{BoundingChain, Error};

const CRITICAL: f64 = 0.4407;
/// Up to this interaction a formula gives a lattice's sweeps.
const SUBCRITICAL: f64 = 0.38;
/// The bit-packed sweep's time for each unit of its `step_cost`.
const PACKED_TIME: f64 = 18.0;
/// The most sites of a lattice that is ever made into a graph.
const MAX_SITES: usize = 25_000_000;

/// A lattice with one interaction, one field and no fixed node, which has a bit-packed Gibbs chain.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct UniformLattice {
    pub rows: usize,
    pub columns: usize,
    pub periodic: bool,
    pub interaction: f64,
    pub field: f64,
}

impl UniformLattice {
    pub fn packed(self) -> Result<LatticeIsing, Error> {
        let new = match self.periodic {
            true => LatticeIsing::periodic,
            false => LatticeIsing::new,
        };
        new(self.rows, self.columns, self.interaction, self.field)
    }

    /// The chain of another method, if one should be quicker than `packed`.
    pub fn quicker_than(self, packed: &LatticeIsing) -> Result<Option<SpinChain>, Error> {
        let sites = self.rows * self.columns;
        if sites > MAX_SITES {
            return Ok(None);
        }
        let (nodes, strength) = (sites as f64, self.interaction.abs());
        let step = PACKED_TIME * packed.step_cost().unwrap_or(1) as f64;
        let edges = 2.0 * edge_time(2.0 * strength) + edge_time(2.0 * self.field.abs());
        let by_clusters = cluster_time(nodes, nodes * edges);
        let time = if strength <= SUBCRITICAL {
            Some(step * (1.0 + 0.3 * nodes.ln() / (1.0 - strength / CRITICAL).powf(2.1)))
        } else {
            pilot(packed, step, by_clusters)?
        };
        // Most lattices are settled here, before a graph is made.
        let width = self.rows.min(self.columns) as f64 * if self.periodic { 2.0 } else { 1.0 };
        let is_settled = |time| {
            let is_too_wide = nodes * width.exp2() > affordable_work(time);
            time <= by_clusters && (is_too_wide || time <= 2.0 * elimination_time(nodes, 0.0))
        };
        if time.is_some_and(is_settled) {
            return Ok(None);
        }

        let new = match self.periodic {
            true => Graph::periodic_lattice,
            false => Graph::lattice,
        };
        let graph = new(self.rows, self.columns, self.interaction)?;
        let model = Reduced::new(SpinSystem::ising(&vec![self.field; sites], &graph)?);
        drop(graph);
        let mut rivals = Rivals::of(&model)?;
        rivals.plan(&model, time.unwrap_or(f64::INFINITY))?;
        let to_beat = rivals.time(&model);
        let time = match time {
            _ if to_beat == f64::INFINITY => return Ok(None),
            None if to_beat > by_clusters && rivals.ferromagnet.is_none() => {
                pilot(packed, step, to_beat)?
            }
            time => time,
        };
        match time.is_some_and(|time| time < to_beat) {
            true => Ok(None),
            false => rivals.chain(model).map(Some),
        }
    }
}
