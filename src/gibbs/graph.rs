//! Which pairs of coordinates interact, and how strongly.

use std::iter::repeat_n;
use std::ops::Range;
use std::sync::Arc;

use nalgebra_sparse::CsrMatrix;

use crate::limits::{MAX_EDGES, MAX_NODES, are_mirrored};
use crate::{Error, error, memory};

/// An undirected graph with a weight on each edge. Nodes count from 0.
///
/// It may have up to 25 million nodes and 50 million edges. Its clones, and the models built on
/// it, share its storage.
///
/// ```
/// use perfectsim::{gibbs::Graph, nalgebra::{self, dmatrix}};
///
/// let pair = Graph::from_edges(2, [(0, 1, 0.5)])?;
/// assert_eq!(pair, Graph::complete(2, 0.5)?);
/// assert_eq!(pair, Graph::from_matrix(&dmatrix![0.0, 0.5; 0.5, 0.0])?);
/// assert_eq!(Graph::lattice(3, 3, 1.0)?.edges().count(), 12);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Graph {
    /// Where each node's part of `terms` starts, and where the last one ends.
    starts: Arc<[usize]>,
    /// Node by node, each (neighbour, weight) in order. No weight is 0.
    pub(super) terms: Arc<[(usize, f64)]>,
}

impl Graph {
    /// Every pair of nodes interacts with the same weight.
    pub fn complete(nodes: usize, weight: f64) -> Result<Self, Error> {
        let linked = if weight == 0.0 { 0 } else { nodes };
        error::finite("interaction", weight)?;
        check_size(nodes, linked.saturating_mul(linked.saturating_sub(1)) / 2)?;
        Self::from_edges(
            nodes,
            (0..linked).flat_map(|i| (0..i).map(move |j| (j, i, weight))),
        )
    }

    /// A rectangular lattice with a free boundary, numbered row by row.
    pub fn lattice(rows: usize, columns: usize, weight: f64) -> Result<Self, Error> {
        Self::grid(rows, columns, weight, false)
    }

    /// A rectangular lattice on a torus, numbered row by row.
    ///
    /// A side of 1 or 2 does not wrap, since that would add a loop or a second edge.
    pub fn periodic_lattice(rows: usize, columns: usize, weight: f64) -> Result<Self, Error> {
        Self::grid(rows, columns, weight, true)
    }

    /// A graph from (node, node, weight). An edge may be listed again, with the same weight.
    pub fn from_edges(
        nodes: usize,
        edges: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, Error> {
        check_size(nodes, 0)?;
        let mut pairs = Vec::new();
        for (from, to, weight) in edges {
            error::finite("interaction", weight)?;
            error::require(
                from != to,
                "edge",
                (from, to),
                "a node cannot interact with itself",
            )?;
            if from.max(to) >= nodes {
                let cause = format!("the nodes are 0 to {}", nodes - 1);
                return Err(Error::parameter("edge", (from, to), cause));
            }
            check_size(nodes, pairs.len() / 2)?;
            if pairs.try_reserve(1).is_err() {
                return Err(memory::shortage(nodes, size_of_val(pairs.as_slice())));
            }
            pairs.push((from.min(to), from.max(to), weight));
        }
        pairs.sort_unstable_by_key(|&(from, to, _)| (from, to));
        pairs.dedup();
        check_size(nodes, pairs.len())?;
        if let Some([first, second]) = pairs
            .array_windows()
            .find(|[a, b]| (a.0, a.1) == (b.0, b.1))
        {
            let cause = format!("it is listed with weights {:?} and {:?}", first.2, second.2);
            return Err(Error::parameter("edge", (first.0, first.1), cause));
        }

        pairs.retain(|edge| edge.2 != 0.0);
        memory::room(nodes, 8 * nodes + 32 * pairs.len())?;
        Ok(Self::from_sorted(nodes, &pairs))
    }

    /// A graph from a symmetric matrix with a zero diagonal: a `&DMatrix`, or a sparse one.
    ///
    /// Mirrored entries that differ by at most 10⁻⁸ of their size are averaged.
    pub fn from_matrix(matrix: impl Into<CsrMatrix<f64>>) -> Result<Self, Error> {
        let matrix = matrix.into();
        let shape = (matrix.nrows(), matrix.ncols());
        error::require(
            shape.0 == shape.1,
            "matrix shape",
            shape,
            "it must be square",
        )?;
        let mut edges = Vec::new();
        for (row, column, &weight) in matrix.triplet_iter() {
            let mirrored = matrix
                .get_entry(column, row)
                .map_or(0.0, |entry| entry.into_value());
            if !are_mirrored(error::finite("interaction", weight)?, mirrored, 0.0) {
                let name = format!("matrix entry ({row}, {column}) =");
                let cause = format!("it must be symmetric, but ({column}, {row}) is {mirrored:?}");
                return Err(Error::parameter(name, weight, cause));
            }
            if row <= column && weight != 0.0 {
                edges.push((row, column, weight.midpoint(mirrored)));
            }
        }
        Self::from_edges(shape.0, edges)
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    /// Each edge once, as (lower node, higher node, weight), in that order. None has weight 0.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.nodes()).flat_map(|from| {
            let neighbours = self.neighbours(from).iter();
            neighbours.filter_map(move |&(to, weight)| (from < to).then_some((from, to, weight)))
        })
    }

    /// Σ weight·xᵢ·xⱼ over the edges, the interaction term of an auto-model's log density.
    ///
    /// It is NaN unless `x` has a value for each node.
    pub fn pair_sum(&self, x: &[f64]) -> f64 {
        if x.len() != self.nodes() {
            return f64::NAN;
        }
        self.edges()
            .map(|(from, to, weight)| weight * x[from] * x[to])
            .sum()
    }

    /// Passes if there is memory for a Gibbs chain with a family `F` at each node.
    pub(crate) fn room_for_chain<F>(&self) -> Result<(), Error> {
        // A node also has an intercept, a support, and the bounds that it starts from.
        memory::room(self.nodes(), (size_of::<F>() + 56) * self.nodes())
    }

    /// Twice the number of edges.
    pub(crate) fn ends(&self) -> usize {
        self.terms.len()
    }

    /// Each (neighbour, weight) of a node, in order.
    pub(crate) fn neighbours(&self, node: usize) -> &[(usize, f64)] {
        &self.terms[self.part(node)]
    }

    /// A node's part of `terms`.
    pub(super) fn part(&self, node: usize) -> Range<usize> {
        self.starts[node]..self.starts[node + 1]
    }

    /// From distinct (lower node, higher node, weight), in that order.
    fn from_sorted(nodes: usize, pairs: &[(usize, usize, f64)]) -> Self {
        let mut graph = Self {
            starts: repeat_n(0, nodes + 1).collect(),
            terms: repeat_n((0, 0.0), 2 * pairs.len()).collect(),
        };
        let starts = Arc::make_mut(&mut graph.starts);
        let terms = Arc::make_mut(&mut graph.terms);
        for &(from, to, _) in pairs {
            starts[from] += 1;
            starts[to] += 1;
        }
        for node in 0..nodes {
            starts[node + 1] += starts[node];
        }
        // Each entry now marks the end of a part, and moves to its start as the part fills.
        for &(from, to, weight) in pairs.iter().rev() {
            for (node, neighbour) in [(from, to), (to, from)] {
                starts[node] -= 1;
                terms[starts[node]] = (neighbour, weight);
            }
        }
        graph
    }

    fn grid(rows: usize, columns: usize, weight: f64, periodic: bool) -> Result<Self, Error> {
        error::finite("interaction", weight)?;
        let next = move |place: usize, side: usize| {
            (place + 1 < side || (periodic && side > 2)).then(|| (place + 1) % side)
        };
        let nodes = rows.saturating_mul(columns);
        let edges = (0..nodes).flat_map(|node| {
            let (row, column) = (node / columns, node % columns);
            let right = next(column, columns).map(|column| row * columns + column);
            let down = next(row, rows).map(|row| row * columns + column);
            [right, down]
                .into_iter()
                .flatten()
                .map(move |other| (node, other, weight))
        });
        Self::from_edges(nodes, edges)
    }
}

impl From<&Graph> for CsrMatrix<f64> {
    fn from(graph: &Graph) -> Self {
        let (nodes, (columns, weights)) = (graph.nodes(), graph.terms.iter().copied().unzip());
        Self::try_from_csr_data(nodes, nodes, graph.starts.to_vec(), columns, weights)
            .expect("a node's neighbours are distinct and in order")
    }
}

#[inline]
fn check_size(nodes: usize, edges: usize) -> Result<(), Error> {
    let in_range = (1..=MAX_NODES).contains(&nodes);
    error::require(
        in_range,
        "number of nodes",
        nodes,
        "a graph has from 1 to 25 million",
    )?;
    let cause = "a graph has at most 50 million";
    error::require(edges <= MAX_EDGES, "number of edges", edges, cause).map(drop)
}
