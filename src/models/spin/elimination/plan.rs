//! The shapes and the cost of the tables that one order of elimination makes.

use crate::Error;
use crate::models::spin::adjacency::Adjacency;
use crate::models::spin::checkpoint;

/// The limit on the tables, with the sums that are held while they are made.
pub(super) const MAX_BYTES: u64 = 512 << 20;
/// About how many nanoseconds an entry of a table takes, and one more for each sum that it reads.
pub(super) const ENTRY_WORK: u64 = 8;
const NONE: u32 = u32::MAX;

/// A graph to eliminate.
#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    pub(super) graph: &'a Adjacency,
    /// How many values each node has.
    pub(super) sizes: &'a [u32],
    /// The size of a log weight.
    pub(super) score_bytes: u64,
}

/// Step s sums over the values of node `order[s]`. The sum depends on later steps, its *scope*,
/// and goes to the first of them, whose *child* it is.
pub(in crate::models::spin) struct Plan {
    pub(super) order: Vec<u32>,
    scopes: Vec<u32>,
    scope_starts: Vec<u32>,
    last_child: Vec<u32>,
    previous_sibling: Vec<u32>,
    /// The length of all the tables that draws read.
    pub(super) entries: usize,
    /// About how many nanoseconds they take to make.
    pub(in crate::models::spin) work: u64,
}

impl Plan {
    /// The plan for this order, unless it passes `max_work` or [`MAX_BYTES`].
    pub(super) fn of(shape: Shape, order: Vec<u32>, max_work: u64) -> Result<Option<Self>, Error> {
        let nodes = order.len();
        let mut step_of = vec![0; nodes];
        for (step, &node) in (0..).zip(&order) {
            step_of[node as usize] = step;
        }
        let mut plan = Self {
            order,
            scopes: Vec::with_capacity(shape.graph.entries()),
            scope_starts: Vec::with_capacity(nodes + 1),
            last_child: vec![NONE; nodes],
            previous_sibling: vec![NONE; nodes],
            entries: 0,
            work: 0,
        };
        plan.scope_starts.push(0);
        // The entries of the sums that wait for each step, and for any.
        let (mut waiting_for, mut waiting) = (vec![0; nodes], 0);
        let (mut scope, mut buffers) = (Vec::new(), 0);
        for step in 0..nodes {
            checkpoint(step)?;
            let node = plan.order[step] as usize;
            let neighbours = shape.graph.neighbours(node).iter();
            let steps = neighbours.map(|&other| step_of[other as usize]);
            scope.clear();
            scope.extend(steps.filter(|&other| other as usize > step));
            let mut sums_read = 0;
            for child in plan.children(step) {
                scope.extend_from_slice(&plan.scope(child)[1..]);
                sums_read += u64::from(plan.scope(child).len() > 1);
            }
            scope.sort_unstable();
            scope.dedup();

            let size_at = |&step: &u32| u64::from(shape.sizes[plan.order[step as usize] as usize]);
            let rows = scope.iter().map(size_at).fold(1, u64::saturating_mul);
            let joint = rows.saturating_mul(shape.sizes[node].into());
            if joint > MAX_BYTES {
                return Ok(None);
            }
            plan.entries += (joint - rows) as usize;
            plan.work += joint * (ENTRY_WORK + sums_read) * (shape.score_bytes / 8);
            buffers = buffers.max(shape.score_bytes * joint + 4 * rows);
            let held = buffers + shape.score_bytes * (waiting + rows);
            if plan.work > max_work || 8 * plan.entries as u64 + held > MAX_BYTES {
                return Ok(None);
            }

            waiting -= waiting_for[step];
            if let Some(&parent) = scope.first() {
                let last = &mut plan.last_child[parent as usize];
                plan.previous_sibling[step] = std::mem::replace(last, step as u32);
                waiting_for[parent as usize] += rows;
                waiting += rows;
            }
            plan.scopes.extend_from_slice(&scope);
            plan.scope_starts.push(plan.scopes.len() as u32);
        }
        Ok(Some(plan))
    }

    /// In rising order.
    #[inline]
    pub(super) fn scope(&self, step: usize) -> &[u32] {
        &self.scopes[self.scope_starts[step] as usize..self.scope_starts[step + 1] as usize]
    }

    pub(super) fn children(&self, step: usize) -> impl Iterator<Item = usize> {
        let child = |step: u32| (step != NONE).then_some(step as usize);
        let previous = move |&step: &usize| child(self.previous_sibling[step]);
        std::iter::successors(child(self.last_child[step]), previous)
    }

    /// The length of all scopes together, which a draw reads.
    pub(in crate::models::spin) fn scope_entries(&self) -> usize {
        self.scopes.len()
    }
}
