//! The parameters that say which coordinates interact.

use super::parameter::{MatrixUse, Parameter, Type};
use super::per_node::{NODES, Nodes};
use super::schema::{Block, Kind, Names, Statistic};
use super::value::Value;
use super::{Arguments, Refusal};
use crate::data::{Labels, MAX_NODES};
use crate::gibbs::Graph;
use crate::lanes::sum_of_pairs;

const HEADING: &str = "Graph (without one, every pair of coordinates interacts)";

const fn option(name: &'static str, takes: Type, help: &'static str) -> Parameter {
    Parameter::new(name, takes, help).under(HEADING)
}

/// The ways to give a graph, and the options of its file.
pub(super) const GRAPH: &[Parameter] = &[
    option("lattice", Type::Sides, "A lattice, numbered row by row").at_most_one_of("graph"),
    option(
        "periodic",
        Type::Switch,
        "Wrap the lattice round, on each side longer than 2",
    ),
    option(
        "edges",
        Type::Edges,
        "Edges as from,to and an optional weight, which multiplies --interaction; or a GAL, GWT or INLA file",
    )
    .at_most_one_of("graph"),
    option(
        "matrix",
        Type::Matrix {
            used_as: MatrixUse::Graph,
            most_rows: MAX_NODES,
        },
        "A symmetric matrix of weights, which multiply --interaction",
    )
    .at_most_one_of("graph"),
    option(
        "dimension",
        Type::Count,
        "How many coordinates there are, where no graph, list or table says; otherwise 2",
    )
    .placeholder("K")
    .at_most_one_of("graph"),
    option(
        "node-ids",
        Type::Choice(&["auto", "names", "numbers"]),
        "Whether numbers in --edges are names, or count the nodes; auto, the default, judges by their range",
    ),
    option(
        "weight",
        Type::Text,
        "The column of --edges that holds the weights, or none",
    )
    .placeholder("COLUMN"),
    option(
        "header",
        Type::Choice(&["auto", "yes", "no"]),
        "Whether the first row of --edges is a header; auto, the default, refuses where that is in doubt",
    ),
];

/// [`GRAPH`]'s table of nodes, for an entry whose columns are its per-node parameters.
pub(super) const GRAPH_NODES: &[Parameter] = &[NODES.under(HEADING)];

/// The nodes, and the pairs that interact.
#[derive(Debug)]
pub(super) struct Network {
    pub nodes: Nodes,
    /// What every pair's own weight is multiplied by.
    pub interaction: f64,
    pub pairs: Pairs,
}

#[derive(Debug)]
pub(super) enum Pairs {
    All,
    Lattice {
        rows: usize,
        columns: usize,
        periodic: bool,
    },
    Weighted(Vec<(usize, usize, f64)>),
}

impl Network {
    /// `default` is the model's interaction, which a file's weights replace.
    pub(super) fn new(arguments: &mut Arguments, default: Option<f64>) -> Result<Self, Refusal> {
        let has_weights = arguments.is_given("edges") || arguments.is_given("matrix");
        let default = if has_weights { Some(1.0) } else { default };
        let Some(interaction) = arguments.optional_number("interaction").or(default) else {
            let cause = "--interaction is needed, unless --edges or --matrix gives the weights";
            return Err(Refusal::of("interaction", cause));
        };
        crate::error::finite("interaction", interaction)?;
        arguments.settle("interaction", interaction);
        let options = [
            ("periodic", "lattice"),
            ("weight", "edges"),
            ("header", "edges"),
        ];
        for (option, needed) in options {
            if arguments.is_given(option) && !arguments.is_given(needed) {
                return Err(Refusal::of(option, format!("--{option} needs --{needed}")));
            }
        }

        let (nodes, pairs) = match listed(arguments)? {
            Some(listed) => listed,
            None => (
                unlisted_nodes(arguments)?,
                lattice(arguments).unwrap_or(Pairs::All),
            ),
        };
        Ok(Self {
            nodes,
            interaction,
            pairs,
        })
    }

    pub(super) fn graph(&self) -> Result<Graph, Refusal> {
        let (nodes, weight) = (self.nodes.labels.count(), self.interaction);
        Ok(match self.pairs {
            Pairs::All => Graph::complete(nodes, weight),
            Pairs::Lattice {
                rows,
                columns,
                periodic: false,
            } => Graph::lattice(rows, columns, weight),
            Pairs::Lattice {
                rows,
                columns,
                periodic: true,
            } => Graph::periodic_lattice(rows, columns, weight),
            Pairs::Weighted(ref edges) => {
                Graph::from_edges(nodes, edges.iter().map(|&(i, j, own)| (i, j, weight * own)))
            }
        }?)
    }

    /// A column for each node.
    pub(super) fn block(&self, kind: Kind) -> Block {
        let block = Block::new("x", Names::Nodes(self.nodes.labels.clone()), kind);
        match self.pairs {
            Pairs::Lattice { rows, columns, .. } => block.on_lattice(rows, columns),
            _ => block,
        }
    }

    /// The energy of the pairs for each node, −Σ Jᵢⱼ·term(xᵢ, xⱼ)/n, in units of the interaction's size.
    pub(super) fn into_energy(
        self,
        term: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Statistic {
        let (pairs, sign) = (self.pairs, if self.interaction < 0.0 { 1.0 } else { -1.0 });
        Statistic::new("energy per node", move |x| {
            sign * pairs.sum(x, &term) / x.len() as f64 + 0.0
        })
    }
}

impl Pairs {
    /// Σ wᵢⱼ·term(xᵢ, xⱼ) over the pairs, with their own weights.
    fn sum(&self, x: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
        let along = |a: &[f64], b: &[f64]| sum_of_pairs(a, b, &term);
        match *self {
            Self::All => (1..x.len()).map(|gap| along(x, &x[gap..])).sum(),
            Self::Weighted(ref edges) => edges
                .iter()
                .map(|&(i, j, weight)| weight * term(x[i], x[j]))
                .sum(),
            Self::Lattice {
                rows,
                columns,
                periodic,
            } => {
                // A line of `side` places, each `step` values long, and the wrap from its last to its first.
                let line = |x: &[f64], side: usize, step: usize| {
                    let wrap = (periodic && side > 2).then(|| along(x, &x[x.len() - step..]));
                    along(x, &x[step..]) + wrap.unwrap_or(0.0)
                };
                line(x, rows, columns)
                    + x.chunks(columns)
                        .map(|row| line(row, columns, 1))
                        .sum::<f64>()
            }
        }
    }
}

/// The graph of `edges` or `matrix`.
fn listed(arguments: &mut Arguments) -> Result<Option<(Nodes, Pairs)>, Refusal> {
    if let Some(list) = arguments.take_edges("edges") {
        let labels = list.labels;
        let describe = |node| labels.describe(node);
        let is_faulty = |&&(i, j, weight): &&(usize, usize, f64)| i == j || !weight.is_finite();
        if let Some(&(i, j, weight)) = list.edges.iter().find(is_faulty) {
            let fault = if i == j {
                "is a self-loop"
            } else {
                "must have a finite weight"
            };
            let cause = format!(
                "the edge from {} to {} with weight {weight} {fault}",
                describe(i),
                describe(j)
            );
            return Err(Refusal::of("edges", cause));
        }
        return Ok(Some((
            Nodes {
                labels,
                counted_by: "edges",
            },
            Pairs::Weighted(list.edges),
        )));
    }
    let Some(matrix) = arguments.take_matrix("matrix")? else {
        return Ok(None);
    };
    if let Some((node, _, weight)) = matrix.triplets().find(|(row, column, _)| row == column) {
        let cause = format!(
            "its entry on the diagonal is {weight:?}, which is a self-loop; set the diagonal to 0"
        );
        return Err(Refusal::of("matrix", cause).at_node(matrix.labels.describe(node)));
    }
    let edges = matrix
        .triplets()
        .filter(|(row, column, _)| row < column)
        .collect();
    Ok(Some((
        Nodes {
            labels: matrix.labels,
            counted_by: "matrix",
        },
        Pairs::Weighted(edges),
    )))
}

fn lattice(arguments: &Arguments) -> Option<Pairs> {
    let &Value::Sides(rows, columns) = arguments.value("lattice")? else {
        return None;
    };
    Some(Pairs::Lattice {
        rows,
        columns,
        periodic: arguments.is_given("periodic"),
    })
}

/// The nodes of `lattice` or `dimension`.
pub fn counted_nodes(arguments: &Arguments) -> Result<Option<Labels>, Refusal> {
    let (name, count) = match (lattice(arguments), arguments.count("dimension")) {
        (Some(Pairs::Lattice { rows, columns, .. }), _) => {
            ("lattice", rows as u128 * columns as u128)
        }
        (_, Some(count)) => ("dimension", u128::from(count)),
        _ => return Ok(None),
    };
    if count == 0 || count > MAX_NODES as u128 {
        return Err(Refusal::of(
            name,
            format!("{count} coordinates: a model has from 1 to {MAX_NODES}"),
        ));
    }
    Ok(Some(arguments.positions(count as usize)))
}

/// The nodes where no edges are listed: those counted, or those of the table, or those of the first list.
fn unlisted_nodes(arguments: &Arguments) -> Result<Nodes, Refusal> {
    if let Some(labels) = counted_nodes(arguments)? {
        let counted_by = if arguments.is_given("lattice") {
            "lattice"
        } else {
            "dimension"
        };
        return Ok(Nodes { labels, counted_by });
    }
    let implied = |parameter: &Parameter| {
        let labels = match (parameter.takes, arguments.value(parameter.name)?) {
            (_, Value::Nodes(table)) => table.labels.clone(),
            (Type::PerNode, Value::Numbers(list)) if list.len() > 1 => {
                arguments.positions(list.len())
            }
            (Type::PerNode, Value::ByNode(pairs)) => {
                Labels::named(pairs.iter().map(|(name, _)| name.clone()).collect())
            }
            _ => return None,
        };
        Some(Nodes {
            labels,
            counted_by: parameter.name,
        })
    };
    let given = arguments
        .entry()
        .all_parameters()
        .filter(|parameter| arguments.is_given(parameter.name));
    let nodes = implied(&NODES).or_else(|| given.into_iter().find_map(implied));
    Ok(nodes.unwrap_or_else(|| Nodes {
        labels: arguments.positions(2),
        counted_by: "dimension",
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pair_sums_agree_with_the_graphs() {
        for (rows, columns, periodic) in [
            (1, 5, true),
            (2, 3, true),
            (4, 3, true),
            (3, 4, false),
            (3, 1, true),
        ] {
            let x: Vec<f64> = (0..rows * columns)
                .map(|i| (i * i % 7) as f64 - 2.0)
                .collect();
            for pairs in [
                Pairs::All,
                Pairs::Lattice {
                    rows,
                    columns,
                    periodic,
                },
            ] {
                let nodes = Nodes {
                    labels: Labels::numbered(x.len()),
                    counted_by: "lattice",
                };
                let network = Network {
                    nodes,
                    interaction: 1.0,
                    pairs,
                };
                assert_eq!(
                    network.pairs.sum(&x, |a, b| a * b),
                    network.graph().unwrap().pair_sum(&x)
                );
            }
        }
    }
}
