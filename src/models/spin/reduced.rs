//! A system with its fixed nodes turned into fields on their neighbours.

use super::SpinSystem;
use super::adjacency::Adjacency;
use super::score::Score;
use super::system::{Kind, log_choose};

/// Floats sum a node's terms to about 10⁻¹² while their sizes add up to less than this.
const STRONG: f64 = 4096.0;

/// A node's values are numbered from 0, by their *place*. A fixed node has one.
#[derive(Debug)]
pub(super) struct Reduced {
    pub(super) system: SpinSystem,
    /// How many values each node has, or `u32::MAX` for more.
    pub(super) sizes: Vec<u32>,
    /// The value at each node's place 0.
    pub(super) least: Vec<f64>,
    /// How far apart values are.
    pub(super) spacing: f64,
    /// The edges between nodes with several values, from both ends and in rising order.
    pub(super) free: Adjacency,
    /// The other edges, each once, from its free end if it has one.
    pub(super) pinned: Adjacency,
    /// Whether a node's terms are so large that floats could lose a small one among them.
    pub(super) is_strong: Vec<bool>,
}

impl Reduced {
    pub(super) fn new(system: SpinSystem) -> Self {
        let nodes = system.nodes();
        let (mut sizes, least, spacing) = match &system.kind {
            Kind::Spins => (vec![2; nodes], -1.0, 2.0),
            Kind::Counts(trials) => {
                let size = |&count: &u64| u32::try_from(count + 1).unwrap_or(u32::MAX);
                (trials.iter().map(size).collect(), 0.0, 1.0)
            }
            &Kind::Colours(colours) => (vec![colours as u32; nodes], 1.0, 1.0),
        };
        let mut least = vec![least; nodes];
        for (&node, &value) in &system.fixed {
            (sizes[node], least[node]) = (1, value);
        }
        let (graph, is_free) = (&system.graph, |node: usize| sizes[node] > 1);
        let edges = |node| graph.neighbours(node).iter().copied();
        let free = Adjacency::new(nodes, graph.ends(), |node| {
            edges(node).filter(move |&(other, _)| is_free(node) && is_free(other))
        });
        let pinned = Adjacency::new(nodes, (graph.ends() - free.entries()) / 2, |node| {
            edges(node)
                .filter(move |&(other, _)| !is_free(other) && (is_free(node) || node < other))
        });
        let mut model = Self {
            system,
            sizes,
            least,
            spacing,
            free,
            pinned,
            is_strong: Vec::new(),
        };
        model.is_strong = (0..nodes).map(|i| model.strength(i) > STRONG).collect();
        model
    }

    pub(super) fn nodes(&self) -> usize {
        self.sizes.len()
    }

    /// Whether no node has more than two values.
    pub(super) fn is_binary(&self) -> bool {
        self.sizes.iter().all(|&size| size <= 2)
    }

    #[inline]
    pub(super) fn value(&self, node: usize, place: usize) -> f64 {
        self.least[node] + self.spacing * place as f64
    }

    /// The log weight of an edge whose ends have the values x and y.
    #[inline]
    pub(super) fn pair<S: Score>(&self, weight: f64, x: f64, y: f64) -> S {
        match self.system.kind {
            Kind::Colours(_) => S::of(if x == y { weight } else { 0.0 }),
            _ => S::product(weight, x, y),
        }
    }

    /// Sets `scores` to the log weight of each of a node's values, with its pinned edges.
    #[inline]
    pub(super) fn own<S: Score>(&self, node: usize, scores: &mut Vec<S>) {
        let (system, size) = (&self.system, self.sizes[node] as usize);
        let values = (0..size).map(|place| self.value(node, place));
        scores.clear();
        match &system.kind {
            Kind::Spins => {
                let term = system.fields[node] * self.least[node];
                scores.push(S::of(term));
                if size == 2 {
                    scores.push(S::of(-term));
                }
            }
            Kind::Counts(trials) => {
                let mut log_ways = match self.least[node] {
                    0.0 => S::of(0.0),
                    count => S::of(log_choose(trials[node], count)),
                };
                for count in values.clone() {
                    if count > self.least[node] {
                        log_ways += S::of(((trials[node] as f64 - count + 1.0) / count).ln());
                    }
                    scores.push(log_ways + S::product(system.fields[node], count, 1.0));
                }
            }
            &Kind::Colours(colours) => {
                let fields = &system.colour_fields(node, colours)[self.least[node] as usize - 1..];
                scores.extend(fields[..size].iter().map(|&field| S::of(field)));
            }
        }
        for (other, weight) in self.pinned.edges(node) {
            for (score, value) in scores.iter_mut().zip(values.clone()) {
                *score += self.pair(weight, value, self.least[other]);
            }
        }
    }

    /// The largest factor that a node's value puts on a field or a weight.
    pub(super) fn reach(&self, node: usize) -> f64 {
        match &self.system.kind {
            Kind::Counts(trials) => trials[node] as f64,
            _ => 1.0,
        }
    }

    /// A bound on the sum of the sizes of a node's terms.
    fn strength(&self, node: usize) -> f64 {
        let field = match self.system.kind {
            Kind::Colours(colours) => {
                let fields = self.system.colour_fields(node, colours).iter();
                fields.fold(0.0, |largest, field| field.abs().max(largest))
            }
            _ => self.system.fields[node].abs(),
        };
        let edges = self.free.edges(node).chain(self.pinned.edges(node));
        let pull = edges.map(|(other, weight)| weight.abs() * self.reach(other));
        self.reach(node) * (1.0 + field + pull.sum::<f64>())
    }
}
