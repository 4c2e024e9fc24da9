//! Lists of neighbours.

/// Each node's neighbours, and the weights of the edges to them.
#[derive(Debug)]
pub(super) struct Adjacency {
    starts: Vec<u32>,
    neighbours: Vec<u32>,
    weights: Vec<f64>,
}

impl Adjacency {
    /// `list` is called twice, and hands each (node, neighbour, weight) to its argument.
    pub(super) fn new(nodes: usize, list: impl Fn(&mut dyn FnMut(usize, usize, f64))) -> Self {
        // Each node's start is kept one place late, where filling moves it on to the next node's.
        let mut starts = vec![0_u32; nodes + 2];
        list(&mut |node, _, _| starts[node + 2] += 1);
        for node in 2..starts.len() {
            starts[node] += starts[node - 1];
        }
        let total = starts.pop().unwrap_or(0) as usize;
        let (mut neighbours, mut weights) = (vec![0; total], vec![0.0; total]);
        if total > 0 {
            list(&mut |node, neighbour, weight| {
                let place = starts[node + 1] as usize;
                (neighbours[place], weights[place]) = (neighbour as u32, weight);
                starts[node + 1] += 1;
            });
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
