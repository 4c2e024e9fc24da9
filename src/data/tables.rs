//! Lists of edges, and tables with a row for each node or unit.

use super::labels::Labels;

/// A graph without self-loops.
#[derive(Clone, Debug, PartialEq)]
pub struct EdgeList {
    pub labels: Labels,
    /// `(i, j, weight)` with `i < j`, counted from 0, sorted, each pair once.
    /// The weight is 1 if none is given.
    pub edges: Vec<(usize, usize, f64)>,
}

impl EdgeList {
    /// Turns [`Labels::scattered`] nodes into numbered ones, if their range has just `count` nodes.
    pub fn confirm_range(&mut self, count: usize) {
        let range = self.labels.range().filter(|range| range.count() == count);
        let (Some(range), Some(names)) = (range, self.labels.names()) else {
            return;
        };
        let places: Vec<usize> = names.iter().filter_map(|name| range.find(name)).collect();
        for (i, j, _) in &mut self.edges {
            (*i, *j) = (places[*i], places[*j]);
        }
        self.labels = range;
    }
}

/// One count and one exposure for each of at least one unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Counts {
    pub counts: Vec<u64>,
    /// Finite, and positive wherever the count is.
    pub exposures: Vec<f64>,
    /// A distinct name for each unit, if names were asked for.
    pub names: Option<Vec<String>>,
}

/// Columns of finite numbers, all of one length.
#[derive(Clone, Debug, PartialEq)]
pub struct Columns {
    /// The columns, in the order asked for.
    pub values: Vec<Vec<f64>>,
    /// The line that each row is on.
    pub lines: Vec<usize>,
}

/// Per-node parameters, in the order of `labels`.
#[derive(Clone, Debug, PartialEq)]
pub struct NodeTable {
    /// All the nodes, with any that the table added.
    pub labels: Labels,
    /// The line that each node is on.
    pub lines: Vec<usize>,
    /// Each parameter's name and values.
    pub columns: Vec<(String, Vec<f64>)>,
}

impl NodeTable {
    /// A parameter's values, if the table has them. They may be infinite, but are never NaN.
    pub fn column(&self, parameter: &str) -> Option<&[f64]> {
        let column = self.columns.iter().find(|(name, _)| name == parameter);
        column.map(|(_, values)| values.as_slice())
    }
}
