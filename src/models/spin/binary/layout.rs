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
    /// How many [`Reads`] of each kind a sweep makes.
    pub(super) runs: usize,
    pub(super) gathers: usize,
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
        let mut layout = Self::in_order(model, &order, &colours)?;
        if GATHER_COST * layout.gathers > layout.runs {
            let degree = |node: u32| model.free.neighbours(node as usize).len();
            order.sort_by_cached_key(|&node| (colours[node as usize], degree(node)));
            let by_degree = Self::in_order(model, &order, &colours)?;
            if by_degree.cost() < layout.cost() {
                layout = by_degree;
            }
        }
        let room = MOST_WASTE * model.free.entries() + SPARE_LANES;
        Ok((WIDTH * (layout.runs + layout.gathers) <= room).then_some(layout))
    }

    /// The groups that a sweep updates. The first starts at place `WIDTH`.
    pub(super) fn groups(&self) -> &[[u32; WIDTH]] {
        self.nodes[WIDTH..self.nodes.len() - WIDTH].as_chunks().0
    }

    fn cost(&self) -> usize {
        self.runs + GATHER_COST * self.gathers
    }

    fn in_order(model: &Reduced, order: &[u32], colours: &[u32]) -> Result<Self, Error> {
        let last_colour = order.last().map_or(0, |&node| colours[node as usize]);
        let mut nodes = Vec::with_capacity(order.len() + WIDTH * (last_colour as usize + 3));
        let mut places = vec![0; order.len()];
        nodes.extend([NOBODY; WIDTH]);
        for alike in order.chunk_by(|&a, &b| colours[a as usize] == colours[b as usize]) {
            for &node in alike {
                places[node as usize] = nodes.len() as u32;
                nodes.push(node);
            }
            nodes.resize(nodes.len().next_multiple_of(WIDTH), NOBODY);
        }
        nodes.extend([NOBODY; WIDTH]);
        let (mut runs, mut gathers) = (0, 0);
        let layout = Self {
            nodes,
            places,
            runs,
            gathers,
        };
        let mut reader = Reader::new(model, &layout);
        for (index, group) in layout.groups().iter().enumerate() {
            checkpoint(index)?;
            match reader.reads(group) {
                Reads::Runs(starts) => runs += starts.len(),
                Reads::Gathers(count) => gathers += count,
            }
        }
        Ok(Self {
            runs,
            gathers,
            ..layout
        })
    }
}

/// How a group reads its neighbours.
pub(super) enum Reads<'a> {
    /// As consecutive spins from each of these places. A lattice allows that.
    Runs(&'a mut [u32]),
    /// One by one, this many times in each lane.
    Gathers(usize),
}

impl Reads<'_> {
    /// With any runs in rising order.
    pub(super) fn sorted(mut self) -> Self {
        if let Self::Runs(starts) = &mut self {
            starts.sort_unstable();
        }
        self
    }
}

/// Finds the reads of one group after another.
pub(super) struct Reader<'a> {
    model: &'a Reduced,
    places: &'a [u32],
    starts: Vec<u32>,
    /// Whether each place is among the `starts`.
    is_start: Vec<bool>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(model: &'a Reduced, layout: &'a Layout) -> Self {
        Self {
            model,
            places: &layout.places,
            starts: Vec::with_capacity(WIDTH * WIDTH),
            is_start: vec![false; layout.nodes.len()],
        }
    }

    pub(super) fn reads(&mut self, group: &[u32; WIDTH]) -> Reads<'_> {
        for start in self.starts.drain(..) {
            self.is_start[start as usize] = false;
        }
        let mut degree = 0;
        for (lane, node) in members(group) {
            let neighbours = self.model.free.neighbours(node);
            degree = degree.max(neighbours.len());
            for &other in neighbours {
                let start = self.places[other as usize] - lane as u32;
                if !std::mem::replace(&mut self.is_start[start as usize], true) {
                    self.starts.push(start);
                }
            }
        }
        match self.starts.len() <= 2 * degree {
            true => Reads::Runs(&mut self.starts),
            false => Reads::Gathers(degree),
        }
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
