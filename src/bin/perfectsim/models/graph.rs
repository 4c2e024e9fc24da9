//! The flags that say which coordinates interact.

use std::path::PathBuf;

use clap::Args;
use perfectsim::gibbs::Graph;

use super::nodes::{NodeFile, PerNode};
use super::noted;
use crate::failure::Failure;
use crate::flags::values::{self, Sides};
use crate::input::{self, EdgeList, KnownNodes, Labels, MAX_NODES, MatrixKind};
use crate::job::{Kind, Layout};
use crate::plot::Picture;

#[derive(Debug, Args)]
#[command(next_help_heading = "Graph (without one, every pair of coordinates interacts)")]
pub struct GraphFlags {
    /// A lattice, numbered row by row
    #[arg(long, value_name = "RxC", group = "graph", value_parser = values::sides)]
    lattice: Option<Sides>,

    /// Wrap the lattice round, on each side longer than 2
    #[arg(long, requires = "lattice", conflicts_with_all = ["edges", "matrix", "dimension"])]
    periodic: bool,

    /// Edges as from,to and an optional weight, which multiplies --interaction
    #[arg(long, value_name = "FILE", group = "graph")]
    edges: Option<PathBuf>,

    /// Symmetric weights, which multiply --interaction, as a dense table or in Matrix Market form
    #[arg(long, value_name = "FILE", group = "graph")]
    matrix: Option<PathBuf>,

    /// How many coordinates there are, where no graph, list or file says [default: 2]
    #[arg(long, value_name = "K", group = "graph", value_parser = values::count)]
    dimension: Option<u64>,

    /// Parameters of each node, in columns named like the flags
    #[arg(long, value_name = "FILE")]
    nodes: Option<PathBuf>,
}

/// The nodes with their parameters, and the pairs that interact.
#[derive(Debug)]
pub struct Network<const N: usize> {
    pub labels: Labels,
    /// For each parameter, a value for each node.
    pub values: [Vec<f64>; N],
    pub interaction: f64,
    pub pairs: Pairs,
    pub inputs: Vec<PathBuf>,
}

#[derive(Debug)]
pub enum Pairs {
    All,
    Lattice { sides: Sides, periodic: bool },
    Weighted(Vec<(usize, usize, f64)>),
}

impl GraphFlags {
    /// `interaction` is the flag's value, and `default` the model's, which a file's weights replace.
    pub fn load<const N: usize>(
        &self,
        interaction: Option<f64>,
        default: Option<f64>,
        parameters: [PerNode<'_>; N],
    ) -> Result<Network<N>, Failure> {
        let has_weights = self.edges.is_some() || self.matrix.is_some();
        let Some(interaction) = interaction.or(if has_weights { Some(1.0) } else { default })
        else {
            return Err(Failure::input(
                "--interaction is needed, unless --edges or --matrix gives the weights",
            ));
        };
        if !interaction.is_finite() {
            return Err(Failure::Input(format!(
                "invalid interaction {interaction}: it must be a finite number"
            )));
        }

        let mut listed = self.listed()?;
        let counted = self.counted()?;
        let known = match (&mut listed, &counted) {
            (Some(list), _) if self.edges.is_some() => KnownNodes::Edges(list),
            (Some(list), _) => KnownNodes::Exactly(&list.labels),
            (None, Some(labels)) => KnownNodes::Exactly(labels),
            (None, None) => KnownNodes::Unknown,
        };
        let file = self
            .nodes
            .as_deref()
            .map(|path| NodeFile::read(path, &parameters, known))
            .transpose()?;

        let (listed_labels, edges) = listed.map(|list| (list.labels, list.edges)).unzip();
        let from_graph = listed_labels
            .or(counted)
            .map(|labels| (labels, "the graph".to_owned()));
        let from_file = || Some((file.as_ref()?.table.labels.clone(), "--nodes".to_owned()));
        let from_list = || {
            let implied = |each: &PerNode<'_>| {
                Some((
                    Labels::numbered(each.implied_count()?),
                    format!("--{}", each.name),
                ))
            };
            parameters.iter().find_map(implied)
        };
        let (labels, counted_by) = from_graph
            .or_else(from_file)
            .or_else(from_list)
            .unwrap_or((Labels::numbered(2), String::new()));

        let mut values = [const { Vec::new() }; N];
        for (values, parameter) in values.iter_mut().zip(&parameters) {
            *values = parameter.values(file.as_ref(), labels.count(), &counted_by)?;
        }
        let lattice = self.lattice.map(|sides| Pairs::Lattice {
            sides,
            periodic: self.periodic,
        });
        Ok(Network {
            labels,
            values,
            interaction,
            pairs: edges.map(Pairs::Weighted).or(lattice).unwrap_or(Pairs::All),
            inputs: [&self.edges, &self.matrix, &self.nodes]
                .into_iter()
                .flatten()
                .cloned()
                .collect(),
        })
    }

    /// The graph of `--edges` or `--matrix`.
    fn listed(&self) -> Result<Option<EdgeList>, Failure> {
        if let Some(path) = &self.matrix {
            let matrix = noted(input::read_matrix(
                input::Source::Path(path),
                MatrixKind::Graph,
                MAX_NODES,
            ))?;
            let edges = matrix
                .triplets()
                .filter(|(row, column, _)| row < column)
                .collect();
            return Ok(Some(EdgeList {
                labels: matrix.labels,
                edges,
            }));
        }
        self.edges
            .as_deref()
            .map(|path| {
                noted(input::read_edges(
                    input::Source::Path(path),
                    Default::default(),
                ))
            })
            .transpose()
    }

    /// The nodes of `--lattice` or `--dimension`.
    fn counted(&self) -> Result<Option<Labels>, Failure> {
        let sites = self
            .lattice
            .map(|sides| sides.rows as u128 * sides.columns as u128);
        match sites.or(self.dimension.map(u128::from)) {
            Some(count) if count == 0 || count > MAX_NODES as u128 => Err(Failure::Input(format!(
                "{count} coordinates: a model has from 1 to {MAX_NODES}"
            ))),
            count => Ok(count.map(|count| Labels::numbered(count as usize))),
        }
    }
}

impl<const N: usize> Network<N> {
    pub fn graph(&self) -> Result<Graph, Failure> {
        let (nodes, weight) = (self.labels.count(), self.interaction);
        Ok(match self.pairs {
            Pairs::All => Graph::complete(nodes, weight),
            Pairs::Lattice {
                sides,
                periodic: false,
            } => Graph::lattice(sides.rows, sides.columns, weight),
            Pairs::Lattice {
                sides,
                periodic: true,
            } => Graph::periodic_lattice(sides.rows, sides.columns, weight),
            Pairs::Weighted(ref edges) => {
                Graph::from_edges(nodes, edges.iter().map(|&(i, j, own)| (i, j, weight * own)))
            }
        }?)
    }

    pub fn layout(&self, kind: Kind) -> Layout {
        Layout::columns(self.labels.column_names(), kind)
    }

    /// A picture of the lattice, if this is one, and `otherwise` of the coordinates.
    pub fn picture(
        &self,
        kind: Kind,
        otherwise: impl FnOnce() -> Picture + 'static,
    ) -> Box<dyn FnOnce() -> Picture> {
        match self.pairs {
            Pairs::Lattice {
                sides: Sides { rows, columns },
                ..
            } => Box::new(move || Picture::Lattice {
                rows,
                columns,
                integer: kind == Kind::Whole,
            }),
            _ => Box::new(otherwise),
        }
    }
}
