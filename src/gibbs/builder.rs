//! Collects conditionals, and checks that they make a chain.

use std::collections::BTreeMap;
use std::fmt;

use nalgebra_sparse::CsrMatrix;

use super::block::{Block, Conditionals, Parameters};
use super::linear::{ExactLinear, Linear};
use super::{DominatedGibbs, DominatingProcess, Gibbs, Graph, Others, Parameter};
use crate::coupler::Coupler;
use crate::{Bounds, Error, error};

/// Builds a [`Gibbs`] chain. Coordinates count from 0 and are swept in the order of adding.
///
/// Mistakes are kept until [`build`](Self::build), which reports the first.
///
/// ```
/// use perfectsim::gibbs::{Gibbs, family::Gamma};
/// use perfectsim::{Sampler, nalgebra::dmatrix};
///
/// // Each rate is 1 plus the neighbours' values, and the middle coordinate was observed.
/// let path = dmatrix![0.0, 1.0, 0.0; 1.0, 0.0, 1.0; 0.0, 1.0, 0.0];
/// let model = Gibbs::builder()
///     .linear([Gamma::new(2.0)?; 3], &[1.0; 3], &path)
///     .fix(1, 0.5)
///     .build()?;
/// assert_eq!(Sampler::new(&model, 1).draw(0)?[1], 0.5);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct GibbsBuilder {
    blocks: Vec<Box<dyn Block>>,
    supports: Vec<Bounds<f64>>,
    restrictions: Vec<(usize, Restriction)>,
    names: BTreeMap<usize, String>,
    /// The highest coordinate that any parameter reads.
    highest_read: Option<usize>,
    /// How many columns each matrix of weights has.
    widths: Vec<usize>,
    edges: usize,
    mistake: Option<Error>,
}

enum Restriction {
    Fixed(f64),
    Within(Bounds<f64>),
}

impl GibbsBuilder {
    /// Adds a coordinate whose conditional law is `family` at `parameter`.
    pub fn coordinate<F, P>(self, family: F, mut parameter: Parameter<P>) -> Self
    where
        F: Coupler + Send + Sync + 'static,
        P: Fn(&Others<'_>) -> f64 + Send + Sync + 'static,
    {
        match parameter.prepare(self.supports.len()) {
            Ok(read) => self.reading(&read).block(vec![family], Ok(parameter)),
            Err(mistake) => self.refuse(mistake),
        }
    }

    /// Adds a coordinate for each family, with parameters `intercepts + weights · x`.
    ///
    /// `weights` has a row for each new coordinate and a column for each of the whole model's. It
    /// can be a `&DMatrix`, a sparse matrix or a [`&Graph`](super::Graph). The sign of a weight
    /// gives the direction of the dependence, and zeros cost nothing.
    pub fn linear<F>(
        mut self,
        families: impl IntoIterator<Item = F>,
        intercepts: &[f64],
        weights: impl Into<CsrMatrix<f64>>,
    ) -> Self
    where
        F: Coupler + Send + Sync + 'static,
    {
        let families: Vec<F> = families.into_iter().collect();
        let (weights, first) = (weights.into(), self.supports.len());
        self.widths.push(weights.ncols());
        let builder = self.reading(weights.col_indices());
        let parameters = error::one_each("intercepts", intercepts.len(), families.len())
            .and_then(|()| error::one_each("rows of weights", weights.nrows(), families.len()))
            .and_then(|()| Linear::new(first, intercepts, weights));
        builder.block(families, parameters)
    }

    /// As [`linear`](Self::linear) for a whole model, with a family and a finite intercept for each
    /// node. The graph is neither checked again nor copied.
    pub(crate) fn on_graph<F>(mut self, families: Vec<F>, intercepts: &[f64], graph: &Graph) -> Self
    where
        F: Coupler + Send + Sync + 'static,
    {
        self.edges += graph.terms.len();
        self.block(families, Ok(Linear::on_graph(intercepts, graph)))
    }

    /// As [`on_graph`](Self::on_graph), and a node that `is_exact` has its sum rounded only once.
    pub(crate) fn exactly_on_graph<F>(
        mut self,
        families: Vec<F>,
        intercepts: &[f64],
        graph: &Graph,
        is_exact: Vec<bool>,
    ) -> Self
    where
        F: Coupler + Send + Sync + 'static,
    {
        if !is_exact.contains(&true) {
            return self.on_graph(families, intercepts, graph);
        }
        self.edges += graph.terms.len();
        let linear = Linear::on_graph(intercepts, graph);
        self.block(families, Ok(ExactLinear { linear, is_exact }))
    }

    /// Names the coordinates in order, from the first, for errors and audit reports.
    pub fn names(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.names = names.into_iter().map(Into::into).enumerate().collect();
        self
    }

    /// Conditions on an observed value. The coordinate keeps its place in every draw.
    pub fn fix(self, coordinate: usize, value: f64) -> Self {
        self.restrict(coordinate, Restriction::Fixed(value))
    }

    /// Starts a coordinate's bounds here, for a model that sweeps from the ends cannot bound.
    ///
    /// Bound every coordinate that would start infinite, since one such makes its readers so too.
    ///
    /// The conditional is not truncated. If the target puts mass δ outside the bounds, a draw that
    /// looks back T steps is wrong with probability about T·δ at most, so make δ negligible. Wide
    /// bounds are cheap: the look-back usually grows with the logarithm of their width.
    pub fn bound(self, coordinate: usize, bounds: Bounds<f64>) -> Self {
        self.restrict(coordinate, Restriction::Within(bounds))
    }

    /// The chain, started from the ends of each coordinate's support.
    ///
    /// Where those are infinite, the first sweeps act as the dominating process. If trial sweeps
    /// never bring a coordinate's bounds in from infinity, the error is [`Error::Unbounded`].
    pub fn build(self) -> Result<Gibbs, Error> {
        let gibbs = self.assemble()?;
        match gibbs.first_unbounded() {
            Some(coordinate) => Err(Error::Unbounded { coordinate }),
            None => Ok(gibbs),
        }
    }

    /// The chain, started under a dominating process of your own.
    pub fn build_under<P: DominatingProcess>(self, process: P) -> Result<DominatedGibbs<P>, Error> {
        Ok(DominatedGibbs::new(self.assemble()?, process))
    }

    fn assemble(self) -> Result<Gibbs, Error> {
        if let Some(mistake) = self.mistake {
            return Err(mistake);
        }
        let dimension = self.supports.len();
        error::require(
            dimension > 0,
            "number of coordinates",
            0,
            "a model needs at least one",
        )?;
        let last_named = self.names.keys().next_back().copied();
        let mut gibbs = Gibbs::new(self.blocks, &self.supports, self.names, self.edges);
        if let Some(highest) = self.highest_read.max(last_named) {
            gibbs.check_coordinate(highest)?;
        }
        // A narrower matrix most likely counts its columns from its own block.
        for &width in &self.widths {
            error::one_each("columns of weights", width, dimension)?;
        }
        for (coordinate, restriction) in self.restrictions {
            match restriction {
                Restriction::Fixed(value) => gibbs.fix(coordinate, value)?,
                Restriction::Within(bounds) => gibbs.narrow(coordinate, bounds)?,
            }
        }
        Ok(gibbs)
    }

    fn block<F, P>(mut self, families: Vec<F>, parameters: Result<P, Error>) -> Self
    where
        F: Coupler + Send + Sync + 'static,
        P: Parameters + 'static,
    {
        let first = self.supports.len();
        self.supports.extend(families.iter().map(F::support));
        match parameters {
            Ok(parameters) => {
                self.blocks.push(Box::new(Conditionals {
                    first,
                    families,
                    parameters,
                }));
                self
            }
            Err(mistake) => self.refuse(mistake),
        }
    }

    fn reading(mut self, coordinates: &[usize]) -> Self {
        self.edges += coordinates.len();
        self.highest_read = self.highest_read.max(coordinates.iter().copied().max());
        self
    }

    fn restrict(mut self, coordinate: usize, restriction: Restriction) -> Self {
        self.restrictions.push((coordinate, restriction));
        self
    }

    fn refuse(mut self, mistake: Error) -> Self {
        self.mistake.get_or_insert(mistake);
        self
    }
}

impl fmt::Debug for GibbsBuilder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "GibbsBuilder({} coordinates)",
            self.supports.len()
        )
    }
}
