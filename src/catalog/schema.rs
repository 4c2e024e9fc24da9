//! What a draw is: the one description behind output, summaries and plots.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::data::Labels;
use crate::point_process::Region;

/// A draw is a list of numbers. This says what they mean.
#[derive(Debug, Clone)]
pub struct Schema {
    pub layout: Layout,
    /// Functions of a draw that summaries and plots report beside its values.
    pub statistics: Vec<Statistic>,
}

#[derive(Clone)]
pub enum Layout {
    /// The values of each block, one block after another.
    Columns(Vec<Block>),
    /// One value: the position from 0 of a state among `labels`.
    State {
        labels: Labels,
        /// Each state's true probability, where that can be found.
        probabilities: Arc<dyn Fn() -> Option<Vec<f64>> + Send + Sync>,
    },
    /// The x and y of any number of points, each followed by its type from 1 if there are `types`.
    Points {
        region: Region,
        /// How far the interaction reaches.
        range: f64,
        types: Option<usize>,
    },
}

/// Columns that hold like quantities, and so may be averaged together.
#[derive(Clone)]
pub struct Block {
    /// What the quantity is called.
    pub name: String,
    pub names: Names,
    pub kind: Kind,
    /// The rows and columns of the lattice whose sites these are.
    pub lattice: Option<(usize, usize)>,
    marginals: Arc<dyn Fn(usize) -> Option<Marginal> + Send + Sync>,
}

/// A block's columns.
#[derive(Debug, Clone)]
pub enum Names {
    /// One, with the block's name.
    Single,
    /// One for each node: `x1`, `x2`, …, or the nodes' own names.
    Nodes(Labels),
    /// One for each unit: `name1`, `name2`, …, or `name[UNIT]`. Plots compare the units.
    Units(Labels),
}

/// The narrowest type that holds a column's values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Whole numbers from −128 to 127, such as spins.
    Small,
    Whole,
    Real,
}

/// The true law of one column.
#[derive(Clone)]
pub struct Marginal {
    /// Up to a constant; a log mass for whole numbers. It is called only within `support`.
    pub log_density: Arc<dyn Fn(f64) -> f64 + Send + Sync>,
    /// Its ends are included, and may be infinite.
    pub support: (f64, f64),
    /// Whether draws may be exactly 0, which the density then leaves out.
    pub has_atom_at_zero: bool,
}

/// A number that sums up one draw.
#[derive(Clone)]
pub struct Statistic {
    pub name: String,
    pub of: Arc<Measure>,
    /// Whether its values are whole numbers, which the bars of a histogram must not split unevenly.
    pub is_count: bool,
}

type Measure = dyn Fn(&[f64]) -> f64 + Send + Sync;

impl Schema {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            statistics: Vec::new(),
        }
    }

    pub fn of_blocks(blocks: impl Into<Vec<Block>>) -> Self {
        Self::new(Layout::Columns(blocks.into()))
    }

    pub fn with_statistic(mut self, statistic: Statistic) -> Self {
        self.statistics.push(statistic);
        self
    }
}

impl Layout {
    /// The header of the output.
    pub fn column_names(&self) -> Vec<String> {
        match self {
            Self::Columns(blocks) => {
                let mut names = Vec::with_capacity(self.width() + 1);
                names.extend(blocks.iter().flat_map(Block::column_names));
                names
            }
            Self::State { .. } => vec!["state".into()],
            Self::Points { .. } => ["draw", "x", "y", "type"][..=self.values_per_point()]
                .iter()
                .map(|&name| name.into())
                .collect(),
        }
    }

    /// How many columns its blocks have in all.
    pub(crate) fn width(&self) -> usize {
        self.blocks().map(|(place, _)| place.len()).sum()
    }

    /// How many of a pattern's values belong to each of its points.
    pub fn values_per_point(&self) -> usize {
        2 + usize::from(matches!(self, Self::Points { types: Some(_), .. }))
    }

    /// Each block with its place among a draw's values.
    pub fn blocks(&self) -> impl Iterator<Item = (Range<usize>, &Block)> {
        let blocks = match self {
            Self::Columns(blocks) => blocks.as_slice(),
            _ => &[],
        };
        blocks.iter().scan(0, |end, block| {
            let start = std::mem::replace(end, *end + block.width());
            Some((start..*end, block))
        })
    }

    /// The number that stands for each state where text cannot: its label, if the labels are
    /// different numbers, and otherwise its position from 1.
    pub fn state_numbers(&self) -> Vec<f64> {
        let Self::State { labels, .. } = self else {
            return Vec::new();
        };
        let first = labels.first_number().unwrap_or(1);
        let positions = || {
            (first..first + labels.count())
                .map(|number| number as f64)
                .collect()
        };
        labels
            .names()
            .and_then(distinct_numbers)
            .unwrap_or_else(positions)
    }
}

fn distinct_numbers(names: &[String]) -> Option<Vec<f64>> {
    let number = |name: &String| name.parse().ok().filter(|number: &f64| number.is_finite());
    let numbers: Vec<f64> = names.iter().map(number).collect::<Option<_>>()?;
    let mut sorted = numbers.clone();
    sorted.sort_by(f64::total_cmp);
    sorted.is_sorted_by(|a, b| a < b).then_some(numbers)
}

impl Block {
    pub fn new(name: impl Into<String>, names: Names, kind: Kind) -> Self {
        Self {
            name: name.into(),
            names,
            kind,
            lattice: None,
            marginals: Arc::new(|_| None),
        }
    }

    /// One column.
    pub fn single(name: impl Into<String>, kind: Kind) -> Self {
        Self::new(name, Names::Single, kind)
    }

    pub fn on_lattice(self, rows: usize, columns: usize) -> Self {
        Self {
            lattice: Some((rows, columns)),
            ..self
        }
    }

    /// Gives the true law of each column that has one. It is asked for only by a plot or a test.
    pub fn with_marginals(
        self,
        marginal: impl Fn(usize) -> Option<Marginal> + Send + Sync + 'static,
    ) -> Self {
        Self {
            marginals: Arc::new(marginal),
            ..self
        }
    }

    /// Gives every column this true law.
    pub fn with_law(self, marginal: Marginal) -> Self {
        self.with_marginals(move |_| Some(marginal.clone()))
    }

    pub fn marginal(&self, column: usize) -> Option<Marginal> {
        (self.marginals)(column)
    }

    /// The labels of its nodes or units.
    pub fn labels(&self) -> Option<&Labels> {
        match &self.names {
            Names::Single => None,
            Names::Nodes(labels) | Names::Units(labels) => Some(labels),
        }
    }

    pub fn width(&self) -> usize {
        self.labels().map_or(1, Labels::count)
    }

    pub fn column_names(&self) -> impl Iterator<Item = String> {
        let (name, own) = (&self.name, self.labels().and_then(Labels::names));
        (0..self.width()).map(move |column| match (&self.names, own) {
            (Names::Single, _) => name.clone(),
            (_, None) => format!("{name}{}", column + 1),
            (Names::Nodes(_), Some(own)) => own[column].clone(),
            (Names::Units(_), Some(own)) => format!("{name}[{}]", own[column]),
        })
    }
}

impl Marginal {
    pub fn new(
        log_density: impl Fn(f64) -> f64 + Send + Sync + 'static,
        support: (f64, f64),
    ) -> Self {
        Self {
            log_density: Arc::new(log_density),
            support,
            has_atom_at_zero: false,
        }
    }

    /// The law of a model's `coordinate`, if `log_density` knows it.
    pub(super) fn of<M: Send + Sync + 'static>(
        model: &Arc<M>,
        log_density: fn(&M, usize, f64) -> Option<f64>,
        coordinate: usize,
        (lower, upper): (f64, f64),
    ) -> Option<Self> {
        let model = Arc::clone(model);
        let at = move |x| log_density(&model, coordinate, x);
        at(lower.max(upper.min(1.0))).filter(|_| lower < upper)?;
        Some(Self::new(
            move |x| at(x).unwrap_or(f64::NAN),
            (lower, upper),
        ))
    }
}

impl Statistic {
    pub fn new(
        name: impl Into<String>,
        of: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            of: Arc::new(of),
            is_count: false,
        }
    }

    pub fn count(
        name: impl Into<String>,
        of: impl Fn(&[f64]) -> usize + Send + Sync + 'static,
    ) -> Self {
        Self {
            is_count: true,
            ..Self::new(name, move |values| of(values) as f64)
        }
    }
}

macro_rules! debug_by_name {
    ($($name:ident),*) => {$(
        impl fmt::Debug for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}
debug_by_name!(Layout, Block, Marginal, Statistic);
