//! Edges as a file lists them, whatever its format.

use crate::io::read::error::Problem;

#[derive(Default)]
pub(super) struct Listing<'a> {
    /// The format, unless it is a table.
    pub format: Option<&'static str>,
    /// The two nodes of each edge, as they are written.
    pub ends: [Vec<&'a str>; 2],
    pub lines: Vec<usize>,
    pub weights: Option<Weights>,
    /// How many nodes the file says there are.
    pub declared: Option<u64>,
    /// Every node with its line, if the file has a record for each.
    pub roster: Vec<(&'a str, usize)>,
    /// Whether the format lists each edge from both of its ends.
    pub both_ways: bool,
}

pub(super) struct Weights {
    /// Where they are, as in `column 3`.
    pub place: String,
    pub values: Vec<f64>,
}

impl<'a> Listing<'a> {
    /// An empty listing of the neighbours of `declared` nodes.
    pub fn of_neighbours(format: &'static str, declared: u64) -> Self {
        Self {
            format: Some(format),
            declared: Some(declared),
            both_ways: true,
            ..Self::default()
        }
    }

    pub fn push(&mut self, from: &'a str, to: &'a str, line: usize) {
        self.ends[0].push(from);
        self.ends[1].push(to);
        self.lines.push(line);
    }

    /// Checks that there is a record for each node that `line` declares.
    pub fn with_full_roster(self, line: usize) -> Result<Self, Problem> {
        let (found, declared) = (self.roster.len(), self.declared.unwrap_or(0));
        if found as u64 != declared {
            let cause = format!("{declared} nodes are declared, but the file has {found}");
            return Err(Problem::at(line, cause));
        }
        Ok(self)
    }
}
