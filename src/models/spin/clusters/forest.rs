//! Which nodes are joined, by edges whose time of leaving is known when they come.
//!
//! A sweep knows when each old bond goes: at its own turn. So no question needs a search of a
//! cluster, and each takes about log(nodes) moves on any graph.

/// The time of leaving of an edge that stays.
pub(super) const NEVER: u32 = u32::MAX;

/// A union–find forest whose links expire.
///
/// For each time t still to come, the links that last until t join the same nodes as the edges
/// that do. A link leads to a node of higher [`rank`], so there is no cycle, and a cluster's top
/// is its node of highest rank.
#[derive(Clone)]
pub(super) struct Forest(Vec<Link>);

#[derive(Clone, Copy)]
struct Link {
    parent: u32,
    /// The last time at which the link holds. Times start from 1, and a root has 0.
    until: u32,
}

impl Forest {
    pub(super) fn new(nodes: usize) -> Self {
        let root = Link {
            parent: 0,
            until: 0,
        };
        Self(vec![root; nodes])
    }

    /// The top of a node's cluster at this time.
    #[inline(always)]
    pub(super) fn top(&mut self, mut node: u32, time: u32) -> u32 {
        let mut link = self.0[node as usize];
        while link.until >= time {
            let next = self.0[link.parent as usize];
            // A link may skip a parent whose own link outlasts it.
            let skips = next.until >= link.until;
            self.0[node as usize].parent = if skips { next.parent } else { link.parent };
            (node, link) = (link.parent, next);
        }
        node
    }

    /// Adds an edge that lasts `until` that time. No time before `now` will be asked about.
    #[inline(always)]
    pub(super) fn join(&mut self, [mut from, mut to]: [u32; 2], mut until: u32, now: u32) {
        while until >= now {
            let tops = (self.top(from, until), self.top(to, until));
            if tops.0 == tops.1 {
                return;
            }
            let is_lower = rank(tops.0) < rank(tops.1);
            let (child, parent) = if is_lower { tops } else { (tops.1, tops.0) };
            // The link that gives way expires sooner. It comes back as an edge from the new parent.
            let old = std::mem::replace(&mut self.0[child as usize], Link { parent, until });
            (from, to, until) = (old.parent, parent, old.until);
        }
    }
}

/// A one-to-one scrambling, which keeps the trees shallow however the nodes are numbered.
#[inline(always)]
fn rank(node: u32) -> u32 {
    let mixed = node.wrapping_mul(0x9e37_79b9);
    (mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::{Forest, NEVER};
    use crate::Stream;

    #[test]
    fn clusters_are_those_of_the_edges_that_remain() {
        const NODES: u32 = 24;
        let mut rng = Stream::new(1);
        for _ in 0..100 {
            let (mut forest, mut edges) = (Forest::new(NODES as usize), Vec::new());
            for now in 1..60 {
                let ends = [(); 2].map(|()| rng.random_range(0..NODES));
                let until = [NEVER, now + rng.random_range(0..40)][rng.random_range(0..6).min(1)];
                forest.join(ends, until, now);
                edges.push((ends, until));

                let time = now + rng.random_range(0..10);
                let mut labels = Vec::from_iter(0..NODES);
                for &(ends, _) in edges.iter().filter(|edge| edge.1 >= time) {
                    let [old, new] = ends.map(|end| labels[end as usize]);
                    let relabelled = labels.iter_mut().filter(|label| **label == old);
                    relabelled.for_each(|label| *label = new);
                }
                let first = rng.random_range(0..NODES);
                for second in 0..NODES {
                    assert_eq!(
                        forest.top(first, time) == forest.top(second, time),
                        labels[first as usize] == labels[second as usize]
                    );
                }
            }
        }
    }
}
