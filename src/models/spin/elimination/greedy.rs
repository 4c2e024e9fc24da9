//! Orders that always take the node that looks cheapest next.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};

use super::plan::Shape;
use crate::Error;
use crate::models::spin::checkpoint;
use crate::stream::mix;

/// Logarithms to base 2 are whole multiples of one over this, so that they add exactly.
const PER_BIT: u64 = 16;
/// A node with a larger table cannot be next, so its fill is not counted.
const LARGEST_LOG_TABLE: u64 = 32 * PER_BIT;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) enum Rule {
    SmallestTable,
    /// The fewest pairs of neighbours that are not yet neighbours of each other.
    FewestFill,
}

/// The order by this rule, unless its tables pass about `max_entries` in all.
pub(super) fn greedy(
    shape: Shape,
    rule: Rule,
    max_entries: u64,
) -> Result<Option<Vec<u32>>, Error> {
    let nodes = shape.graph.nodes();
    let mut graph = Remaining::new(shape);
    let (mut around, mut scratch) = (Vec::new(), Vec::new());
    let first_keys = (0..nodes as u32).map(|node| graph.key(node, rule, &mut scratch));
    let mut keys: Vec<u64> = first_keys.collect();
    let mut queue: BinaryHeap<_> = keys.iter().copied().map(Reverse).collect();
    let (mut order, mut entries) = (Vec::with_capacity(nodes), 0_u64);
    while order.len() < nodes
        && let Some(Reverse(key)) = queue.pop()
    {
        let node = key as u32;
        if graph.is_gone[node as usize] || key != keys[node as usize] {
            continue;
        }
        checkpoint(order.len())?;
        entries += 1 << (graph.log_tables[node as usize] / PER_BIT).min(62);
        if entries > max_entries {
            return Ok(None);
        }
        order.push(node);
        graph.remove(node, &mut around);
        for &other in &around {
            let key = graph.key(other, rule, &mut scratch);
            if std::mem::replace(&mut keys[other as usize], key) != key {
                queue.push(Reverse(key));
            }
        }
    }
    Ok(Some(order))
}

/// The graph on the nodes that are left. A removed node's neighbours are joined by *fill*.
struct Remaining<'a> {
    shape: Shape<'a>,
    is_gone: Vec<bool>,
    /// The logarithm of the table that each node would make.
    log_tables: Vec<u64>,
    fill: HashSet<(u32, u32), BuildHasherDefault<PairHasher>>,
    /// Each node's latest entry in `fill_lists`, which holds (neighbour, earlier entry).
    latest_fill: Vec<u32>,
    fill_lists: Vec<(u32, u32)>,
}

impl<'a> Remaining<'a> {
    fn new(shape: Shape<'a>) -> Self {
        let nodes = shape.graph.nodes();
        let log_table = |node: usize| {
            let neighbours = shape.graph.neighbours(node).iter();
            log_size(shape, node as u32) + neighbours.map(|&n| log_size(shape, n)).sum::<u64>()
        };
        Self {
            shape,
            is_gone: vec![false; nodes],
            log_tables: (0..nodes).map(log_table).collect(),
            fill: HashSet::default(),
            latest_fill: vec![NONE; nodes],
            fill_lists: Vec::new(),
        }
    }

    /// The node's cost by the rule, above the node itself.
    fn key(&self, node: u32, rule: Rule, around: &mut Vec<u32>) -> u64 {
        let log_table = self.log_tables[node as usize];
        let cost = match rule {
            Rule::SmallestTable => log_table.min(NONE.into()),
            Rule::FewestFill if log_table > LARGEST_LOG_TABLE => NONE.into(),
            Rule::FewestFill => {
                self.list_neighbours(node, around);
                let fill = pairs(around).filter(|&pair| !self.are_neighbours(pair));
                fill.count() as u64 * (LARGEST_LOG_TABLE + 1) + log_table
            }
        };
        cost << 32 | u64::from(node)
    }

    /// Removes a node, and leaves its neighbours in `around`.
    fn remove(&mut self, node: u32, around: &mut Vec<u32>) {
        self.is_gone[node as usize] = true;
        self.list_neighbours(node, around);
        for &other in &*around {
            self.log_tables[other as usize] -= log_size(self.shape, node);
        }
        for (low, high) in pairs(around) {
            if self.had_edge((low, high)) || !self.fill.insert((low, high)) {
                continue;
            }
            for (from, to) in [(low as usize, high), (high as usize, low)] {
                self.log_tables[from] += log_size(self.shape, to);
                self.fill_lists.push((to, self.latest_fill[from]));
                self.latest_fill[from] = self.fill_lists.len() as u32 - 1;
            }
        }
    }

    fn list_neighbours(&self, node: u32, around: &mut Vec<u32>) {
        around.clear();
        around.extend_from_slice(self.shape.graph.neighbours(node as usize));
        let mut entry = self.latest_fill[node as usize];
        while let Some(&(other, earlier)) = self.fill_lists.get(entry as usize) {
            around.push(other);
            entry = earlier;
        }
        around.retain(|&other| !self.is_gone[other as usize]);
    }

    fn had_edge(&self, (low, high): (u32, u32)) -> bool {
        let neighbours = self.shape.graph.neighbours(low as usize);
        neighbours.binary_search(&high).is_ok()
    }

    fn are_neighbours(&self, pair: (u32, u32)) -> bool {
        self.had_edge(pair) || self.fill.contains(&pair)
    }
}

/// Hashes a pair of nodes, several times as fast as the standard hasher.
#[derive(Default)]
struct PairHasher(u64);

impl Hasher for PairHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes
            .iter()
            .for_each(|&byte| self.0 = self.0.rotate_left(8) ^ u64::from(byte));
    }

    #[inline]
    fn write_u32(&mut self, node: u32) {
        self.0 = self.0 << 32 | u64::from(node);
    }

    #[inline]
    fn finish(&self) -> u64 {
        mix(self.0)
    }
}

/// Rounded down, by a straight line between powers of 2.
fn log_size(shape: Shape, node: u32) -> u64 {
    let size = u64::from(shape.sizes[node as usize]);
    PER_BIT * u64::from(size.ilog2()) + ((PER_BIT * size) >> size.ilog2()) - PER_BIT
}

/// Each pair once, with the lower node first.
fn pairs(nodes: &[u32]) -> impl Iterator<Item = (u32, u32)> {
    let with_earlier = |(count, &a): (usize, &u32)| nodes[..count].iter().map(move |&b| (a, b));
    let pairs = nodes.iter().enumerate().flat_map(with_earlier);
    pairs.map(|(a, b)| (a.min(b), a.max(b)))
}
