//! The order of a sweep: groups of nodes of which no two are neighbours.

use super::WIDTH;
use crate::Error;
use crate::gibbs::Graph;
use crate::models::spin::checkpoint;
use crate::models::spin::reduced::Reduced;

/// The node at a place that has none.
pub(super) const NOBODY: u32 = u32::MAX;
/// A gather takes about as long as this many runs.
const GATHER_COST: usize = 4;
/// The lanes of all reads may be this many times the edges' ends, and `SPARE_LANES` more.
const MOST_WASTE: usize = 4;
const SPARE_LANES: usize = 4096;

/// Nodes by colour, with each colour padded to whole groups.
pub(in crate::models::spin) struct Layout {
    /// By place. The first and the last group are empty, so that a run may overhang the others.
    pub(super) nodes: Vec<u32>,
    /// By node.
    pub(super) places: Vec<u32>,
}

/// How a group reads its neighbours.
pub(super) enum Reads<'a> {
    /// As consecutive spins from each of these places, in rising order. A lattice allows that.
    Runs(&'a [u32]),
    /// One by one, this many times in each lane.
    Gathers(usize),
}

impl Layout {
    /// The cheaper of two orders, unless a node has more than two values or most lanes would be idle.
    pub(in crate::models::spin) fn new(model: &Reduced) -> Result<Option<Self>, Error> {
        if !model.is_binary() {
            return Ok(None);
        }
        let colours = colours(&model.system.graph)?;
        // Fixed nodes keep their places, since leaving them out would break the runs.
        let mut order = Vec::from_iter(0..model.nodes() as u32);
        order.sort_by_key(|&node| colours[node as usize]);
        let mut layout = Self::in_order(&order, &colours);
        let [mut runs, mut gathers] = layout.count_reads(model)?;
        if GATHER_COST * gathers > runs {
            let degree = |node: u32| model.free.neighbours(node as usize).len();
            order.sort_by_cached_key(|&node| (colours[node as usize], degree(node)));
            let by_degree = Self::in_order(&order, &colours);
            let other = by_degree.count_reads(model)?;
            if other[0] + GATHER_COST * other[1] < runs + GATHER_COST * gathers {
                (layout, [runs, gathers]) = (by_degree, other);
            }
        }
        let room = MOST_WASTE * model.free.entries() + SPARE_LANES;
        Ok((WIDTH * (runs + gathers) <= room).then_some(layout))
    }

    /// The groups that a sweep updates. The first starts at place `WIDTH`.
    pub(super) fn groups(&self) -> &[[u32; WIDTH]] {
        self.nodes[WIDTH..self.nodes.len() - WIDTH].as_chunks().0
    }

    pub(super) fn reads<'a>(
        &self,
        model: &Reduced,
        group: &[u32; WIDTH],
        starts: &'a mut Vec<u32>,
    ) -> Reads<'a> {
        let mut degree = 0;
        starts.clear();
        for (lane, node) in members(group) {
            let neighbours = model.free.neighbours(node);
            degree = degree.max(neighbours.len());
            let start = |&other: &u32| self.places[other as usize] - lane as u32;
            starts.extend(neighbours.iter().map(start));
        }
        starts.sort_unstable();
        starts.dedup();
        match starts.len() <= 2 * degree {
            true => Reads::Runs(starts),
            false => Reads::Gathers(degree),
        }
    }

    fn in_order(order: &[u32], colours: &[u32]) -> Self {
        let (mut nodes, mut places) = (vec![NOBODY; WIDTH], vec![0; order.len()]);
        for alike in order.chunk_by(|&a, &b| colours[a as usize] == colours[b as usize]) {
            for &node in alike {
                places[node as usize] = nodes.len() as u32;
                nodes.push(node);
            }
            nodes.resize(nodes.len().next_multiple_of(WIDTH), NOBODY);
        }
        nodes.extend([NOBODY; WIDTH]);
        Self { nodes, places }
    }

    /// The runs and the gathers of a sweep.
    fn count_reads(&self, model: &Reduced) -> Result<[usize; 2], Error> {
        let (mut runs, mut gathers, mut starts) = (0, 0, Vec::new());
        for (index, group) in self.groups().iter().enumerate() {
            checkpoint(index)?;
            match self.reads(model, group, &mut starts) {
                Reads::Runs(starts) => runs += starts.len(),
                Reads::Gathers(count) => gathers += count,
            }
        }
        Ok([runs, gathers])
    }
}

/// Each (lane, node) of a group.
pub(super) fn members(group: &[u32; WIDTH]) -> impl Iterator<Item = (usize, usize)> {
    let taken = group
        .iter()
        .enumerate()
        .filter(|(_, node)| **node != NOBODY);
    taken.map(|(lane, &node)| (lane, node as usize))
}

/// Gives each node in turn the first colour that no earlier neighbour has.
fn colours(graph: &Graph) -> Result<Vec<u32>, Error> {
    let mut colours: Vec<u32> = Vec::with_capacity(graph.nodes());
    // For each colour, the latest node that it was barred to.
    let mut barred = Vec::new();
    for node in 0..graph.nodes() {
        checkpoint(node)?;
        for &(other, _) in graph.neighbours(node) {
            if let Some(&colour) = colours.get(other) {
                barred[colour as usize] = node;
            }
        }
        let colour = barred.iter().take_while(|&&latest| latest == node).count();
        if colour == barred.len() {
            barred.push(node);
        }
        colours.push(colour as u32);
    }
    Ok(colours)
}
