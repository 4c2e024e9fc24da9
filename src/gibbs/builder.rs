//! Collects conditionals, and checks that they make a chain.

use std::fmt;

use nalgebra_sparse::CsrMatrix;

use super::block::{Block, Conditionals, Parameters};
use super::formula::Scope;
use super::linear::{ExactLinear, Linear};
use super::names::Names;
use super::{Conditional, DominatedGibbs, DominatingProcess, Gibbs, Graph, Others, Parameter};
use crate::coupler::Coupler;
use crate::{BoundingChain, Bounds, Error, Independent, error};

/// Builds a [`Gibbs`] chain. Coordinates count from 0 and are swept in the order of adding.
///
/// Mistakes are kept until [`build`](Self::build), which reports the first.
///
/// ```
/// use perfectsim::gibbs::{Gibbs, family::Gamma};
/// use perfectsim::{Sampler, nalgebra::{self, dmatrix}};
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
    parts: Vec<Part>,
    supports: Vec<Bounds<f64>>,
    restrictions: Vec<(usize, Restriction)>,
    /// For the ends that are still infinite after the restrictions.
    outermost: Option<Bounds<f64>>,
    names: Names,
    /// The highest coordinate that any parameter reads.
    highest_read: Option<usize>,
    /// How many columns each matrix of weights has.
    widths: Vec<usize>,
    edges: usize,
    mistake: Option<Error>,
}

enum Part {
    Ready(Box<dyn Block>),
    /// This coordinate's formulas may read names that are yet to come.
    Waiting(usize, Box<Conditional>),
}

enum Restriction {
    Fixed(f64),
    Within(Bounds<f64>),
}

impl GibbsBuilder {
    /// Adds a coordinate with this name and this law given the others.
    ///
    /// Formulas read it as [`Formula::coordinate(name)`](super::Formula::coordinate).
    pub fn conditional(mut self, name: impl Into<String>, law: Conditional) -> Self {
        let coordinate = self.supports.len();
        self.names.set(coordinate, name.into());
        self.supports.push(law.support());
        // Its family does several times a plain coupler's work, and a term a few times a linear one's.
        self.edges += 32 + 2 * law.terms().min(1 << 24);
        self.parts.push(Part::Waiting(coordinate, Box::new(law)));
        self
    }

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

    /// Names, in order, all the coordinates so far that have no name.
    ///
    /// Errors and audit reports use the names, and a [`Formula`](super::Formula) can read them.
    pub fn names(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        let unnamed = (0..self.supports.len()).filter(|&each| self.names.get(each).is_none());
        let unnamed: Vec<usize> = unnamed.collect();
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        if let Err(mistake) = error::one_each("names", names.len(), unnamed.len()) {
            return self.refuse(mistake);
        }
        for (coordinate, name) in unnamed.into_iter().zip(names) {
            self.names.set(coordinate, name);
        }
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

    /// Gives your [`bound`](Self::bound) to every coordinate that would start infinite.
    ///
    /// Only infinite ends are replaced: under −10⁶ to 10⁶, a gamma coordinate starts from 0 to 10⁶.
    /// Like any bound it is taken on trust, so it must hold all but a negligible part of the mass.
    pub fn bound_unbounded(mut self, bounds: Bounds<f64>) -> Self {
        self.outermost = Some(bounds);
        self
    }

    /// The chain, started from the ends of each coordinate's support.
    ///
    /// Where those are infinite, the first sweeps act as the dominating process. If trial sweeps
    /// never bring a coordinate's bounds in from infinity, the error is [`Error::Unbounded`].
    ///
    /// If they grow without limit from a [`bound`](Self::bound) of yours, the chain can still be
    /// stepped by hand, and a [`Sampler`](crate::Sampler) gives [`Error::Growing`] for every draw.
    pub fn build(self) -> Result<Gibbs, Error> {
        let bounded = self.bounded();
        // A chain that an earlier version could build must keep every draw that it could give.
        let is_formula = |part: &Part| matches!(part, Part::Waiting(..));
        let spares_narrow = self.outermost.is_none() && !self.parts.iter().any(is_formula);
        let mut gibbs = self.assemble()?;
        if let Some(coordinate) = gibbs.first_unbounded() {
            let name = gibbs.coordinate_name(coordinate);
            return Err(Error::Unbounded { coordinate, name });
        }
        gibbs.growth_error = super::growth::check(&gibbs, &bounded, spares_narrow).err();
        Ok(gibbs)
    }

    /// The chain, started under a dominating process of your own.
    pub fn build_under<P: DominatingProcess>(self, process: P) -> Result<DominatedGibbs<P>, Error> {
        Ok(DominatedGibbs::new(self.assemble()?, process))
    }

    /// The coordinates that have an infinite support, and a start from the user.
    fn bounded(&self) -> Vec<usize> {
        let mut bounded: Vec<usize> = match self.outermost {
            Some(_) => (0..self.supports.len()).collect(),
            None => self.restrictions.iter().map(|each| each.0).collect(),
        };
        bounded.retain(|&i| {
            self.supports
                .get(i)
                .is_some_and(|ends| ends.width().is_infinite())
        });
        bounded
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
        let (lower, upper): (Vec<f64>, Vec<f64>) = self
            .supports
            .iter()
            .map(|ends| (ends.lower, ends.upper))
            .unzip();
        let scope = Scope {
            coordinates: self.names.coordinates()?,
            support: Bounds::new(&lower, &upper),
        };
        let blocks = self.parts.into_iter().map(|part| match part {
            Part::Ready(block) => Ok(block),
            Part::Waiting(at, law) => law.compile(at, &self.names.label(at), &scope),
        });
        let blocks = blocks.collect::<Result<_, _>>()?;

        let mut gibbs = Gibbs::new(blocks, Bounds::new(lower, upper), self.names, self.edges);
        if let Some(highest) = self.highest_read {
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
        if let Some(bounds) = self.outermost {
            gibbs.narrow_infinite_ends(bounds)?;
        }
        let start = gibbs.start();
        let is_narrowed = |&i: &usize| {
            !gibbs.is_fixed(i) && Bounds::new(start.lower[i], start.upper[i]) != self.supports[i]
        };
        gibbs.bounded_on_trust = (0..dimension).filter(is_narrowed).collect();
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
                self.parts.push(Part::Ready(Box::new(Conditionals {
                    first,
                    families,
                    parameters,
                })));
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
