//! The search for a cheap order of elimination.

use std::collections::HashSet;

use super::greedy::{Rule, greedy};
use super::plan::{ENTRY_WORK, MAX_BYTES, Plan, Shape};
use crate::Error;
use crate::models::spin::adjacency::Adjacency;

/// A larger graph is first judged by a part of half this size.
const LARGE: usize = 3000;
/// Each node of a scope at least doubles its table, so none is longer. Each edge is in a scope.
const WIDEST: usize = MAX_BYTES.ilog2() as usize;
/// With this little work a node, a better order would not repay the search.
const CHEAP: u64 = 512;
/// The fewest-fill rule takes milliseconds. It is tried on a `SMALL` graph where it could save this
/// much work, and where the smallest-table rule is within a factor of `NEAR` of the limits.
const COSTLY: u64 = 1 << 25;
const SMALL: usize = 1024;
const NEAR: u64 = 64;

/// The cheapest plan found, if any is within `max_work` and the memory limit.
pub(super) fn search(shape: Shape, max_work: u64) -> Result<Option<Plan>, Error> {
    let nodes = shape.graph.nodes();
    let is_large = nodes > LARGE;
    if shape.graph.entries() > 2 * WIDEST * nodes || is_large && !part_fits(shape, max_work)? {
        return Ok(None);
    }
    let limit = |best: &Option<Plan>| best.as_ref().map_or(max_work, |plan| plan.work);
    let improved = |best: Option<Plan>, order: Option<Vec<u32>>| {
        let plan = order.map(|order| Plan::of(shape, order, limit(&best)));
        Ok::<_, Error>(plan.transpose()?.flatten().or(best))
    };
    let max_entries = (max_work / ENTRY_WORK).min(MAX_BYTES / 4);
    let may_try_fill = nodes <= SMALL && max_work > COSTLY;
    let slack = if may_try_fill { NEAR } else { 1 };

    let by_table = greedy(shape, Rule::SmallestTable, slack * max_entries)?;
    let is_near = by_table.is_some();
    let mut best = improved(None, by_table)?;
    if best.is_some() && limit(&best) <= CHEAP * nodes as u64 {
        return Ok(best);
    }
    // Greedy rules leave a lattice or a strip about half as wide again as a sweep along it does.
    best = improved(best, Some(sweep(shape.graph)))?;
    best = improved(best, Some((0..nodes as u32).collect()))?;
    if may_try_fill && is_near && limit(&best) > COSTLY {
        best = improved(best, greedy(shape, Rule::FewestFill, max_entries)?)?;
    }
    Ok(best)
}

/// Whether the nodes nearest to the middle one have a plan. The whole is no easier than a part.
fn part_fits(shape: Shape, max_work: u64) -> Result<bool, Error> {
    let mut part = vec![shape.graph.nodes() as u32 / 2];
    let mut seen = HashSet::from([part[0]]);
    let mut next = 0;
    while next < part.len() {
        for &other in shape.graph.neighbours(part[next] as usize) {
            if part.len() < LARGE / 2 && seen.insert(other) {
                part.push(other);
            }
        }
        next += 1;
    }
    // The nodes keep their order, which may be a good one.
    part.sort_unstable();
    let graph = Adjacency::new(part.len(), 0, |from| {
        let neighbours = shape.graph.neighbours(part[from] as usize).iter();
        neighbours.filter_map(|other| Some((part.binary_search(other).ok()?, 0.0)))
    });
    let sizes = Vec::from_iter(part.iter().map(|&node| shape.sizes[node as usize]));
    let part = Shape {
        graph: &graph,
        sizes: &sizes,
        ..shape
    };
    Ok(search(part, max_work)?.is_some())
}

/// Each connected part from one far end to the other, as in the reverse Cuthill–McKee order.
fn sweep(graph: &Adjacency) -> Vec<u32> {
    let mut order: Vec<u32> = Vec::with_capacity(graph.nodes());
    let mut visits = vec![0_u8; graph.nodes()];
    for first in 0..graph.nodes() {
        if visits[first] > 0 {
            continue;
        }
        let (start, mut end) = (order.len(), first as u32);
        // Each search starts where the one before it ended.
        for visit in 1..=3 {
            order.truncate(start);
            order.push(end);
            visits[end as usize] = visit;
            let mut next = start;
            while let Some(&node) = order.get(next) {
                for &other in graph.neighbours(node as usize) {
                    if std::mem::replace(&mut visits[other as usize], visit) < visit {
                        order.push(other);
                    }
                }
                (end, next) = (node, next + 1);
            }
        }
    }
    order.reverse();
    order
}
