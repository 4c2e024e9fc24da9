//! Lists of neighbours.

/// Each node's neighbours, and the weights of the edges to them.
#[derive(Debug)]
pub(super) struct Adjacency {
    starts: Vec<u32>,
    neighbours: Vec<u32>,
    weights: Vec<f64>,
}

impl Adjacency {
    /// `list` gives each (neighbour, weight) of a node. There is room for `expected` of them in all.
    pub(super) fn new<L: Iterator<Item = (usize, f64)>>(
        nodes: usize,
        expected: usize,
        list: impl Fn(usize) -> L,
    ) -> Self {
        let mut starts = vec![0; nodes + 1];
        let mut neighbours = Vec::with_capacity(expected);
        let mut weights = Vec::with_capacity(expected);
        for node in 0..nodes {
            for (other, weight) in list(node) {
                neighbours.push(other as u32);
                weights.push(weight);
            }
            starts[node + 1] = neighbours.len() as u32;
        }
        Self {
            starts,
            neighbours,
            weights,
        }
    }

    pub(super) fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    /// The length of all lists together.
    pub(super) fn entries(&self) -> usize {
        self.neighbours.len()
    }

    /// The weights of all lists together.
    pub(super) fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// In the order in which they were listed.
    #[inline]
    pub(super) fn neighbours(&self, node: usize) -> &[u32] {
        &self.neighbours[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// The weight of an edge, where neighbours were listed in rising order.
    #[inline]
    pub(super) fn weight(&self, node: usize, other: usize) -> Option<f64> {
        let place = self.neighbours(node).binary_search(&(other as u32)).ok()?;
        Some(self.weights[self.starts[node] as usize + place])
    }

    /// Each neighbour, with its weight.
    #[inline]
    pub(super) fn edges(&self, node: usize) -> impl Iterator<Item = (usize, f64)> {
        let part = self.starts[node] as usize..self.starts[node + 1] as usize;
        let neighbours = self.neighbours[part.clone()].iter();
        neighbours
            .zip(&self.weights[part])
            .map(|(&neighbour, &weight)| (neighbour as usize, weight))
    }
}
