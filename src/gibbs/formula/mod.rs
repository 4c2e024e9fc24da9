//! Formulas in a model's coordinates, which the library can both evaluate and bound.

mod compile;
mod expression;
mod operation;
mod operators;
mod ratio;
mod squares;
mod weighted_mean;

use std::fmt;
use std::sync::Arc;

pub(super) use compile::Scope;
pub(super) use expression::{Expression, with_each};
use operation::Operation;

/// Evaluating a formula recurses this deep at most.
const MAX_DEPTH: usize = 256;
const MAX_SIZE: usize = 10_000_000;

/// A parameter of a [`Conditional`](super::Conditional), as a formula in the other coordinates.
///
/// Write it once, with `+ − * /` on formulas, references to them and numbers. It need not be
/// monotone: the library bounds it over a box of states, and the bounds allow for rounding.
///
/// ```
/// use perfectsim::gibbs::Formula;
///
/// let [mu, tau] = ["mu", "tau"].map(Formula::coordinate);
/// let rate = 1.0 + Formula::sum_of_squares([4.2, 5.1, 3.9].map(|y| y - &mu)) / 2.0;
/// let deviation = 1.0 / (0.01 + 3.0 * &tau).sqrt();
/// ```
///
/// Zero times infinity counts as zero. A formula may nest 256 deep and have 10⁷ terms, where a sum of
/// any length is one level. [`build`](super::GibbsBuilder::build) reports mistakes.
#[derive(Clone)]
#[must_use]
pub struct Formula {
    constant: f64,
    /// Each is added to the constant, times its coefficient.
    terms: Vec<(f64, Arc<Node>)>,
    depth: usize,
    /// The terms at all depths, with a shared one counted at each use. Past a limit, it is
    /// `usize::MAX` and the terms are gone.
    size: usize,
}

enum Node {
    Coordinate(String),
    Call(Operation, Vec<Formula>),
}

impl Formula {
    /// The coordinate with this name, which may be added to the model later.
    pub fn coordinate(name: impl Into<String>) -> Self {
        Self::single(Node::Coordinate(name.into()), 0, 1)
    }

    /// e to this power.
    pub fn exp(&self) -> Self {
        Self::call(Operation::Exp, vec![self.clone()])
    }

    /// The natural logarithm.
    pub fn ln(&self) -> Self {
        Self::call(Operation::Ln, vec![self.clone()])
    }

    /// ln(1 + eˣ), whose bounds are sharp.
    pub(crate) fn softplus(&self) -> Self {
        Self::call(Operation::Softplus, vec![self.clone()])
    }

    /// The square root.
    pub fn sqrt(&self) -> Self {
        Self::call(Operation::Sqrt, vec![self.clone()])
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        Self::call(Operation::Abs, vec![self.clone()])
    }

    /// This to a power. A negative base needs a constant, whole exponent.
    pub fn pow(&self, exponent: impl Into<Self>) -> Self {
        let exponent = exponent.into();
        match exponent.as_constant().filter(|power| power.is_finite()) {
            None => (exponent * self.ln()).exp(),
            Some(0.0) => 1.0.into(),
            Some(1.0) => self.clone(),
            Some(2.0) => Self::call(Operation::Square, vec![self.clone()]),
            Some(power) if power < 0.0 => 1.0 / self.pow(-power),
            Some(power) if power % 2.0 == 0.0 => {
                Self::call(Operation::Power(power), vec![self.abs()])
            }
            Some(power) => Self::call(Operation::Power(power), vec![self.clone()]),
        }
    }

    /// The smaller of the two.
    pub fn min(&self, other: impl Into<Self>) -> Self {
        -(-self).max(-other.into())
    }

    /// The larger of the two.
    pub fn max(&self, other: impl Into<Self>) -> Self {
        Self::call(Operation::Max, vec![self.clone(), other.into()])
    }

    /// The option whose place, from 0, is this formula's value: how to read a categorical coordinate.
    ///
    /// ```
    /// use perfectsim::gibbs::Formula;
    ///
    /// let group_mean = Formula::coordinate("group").select([-1.0, 4.0, 0.5]);
    /// ```
    pub fn select(&self, options: impl IntoIterator<Item: Into<Self>>) -> Self {
        let options = options.into_iter().map(Into::into);
        Self::call(
            Operation::Select,
            [self.clone()].into_iter().chain(options).collect(),
        )
    }

    /// Σ termᵢ², as in the residuals of a regression.
    ///
    /// Terms that are linear in the coordinates are reduced to one square for each coordinate, plus
    /// their least sum. The bounds are then sharp for one coordinate or for orthogonal covariates,
    /// and their cost does not grow with the data. Squares that you add up yourself get the same.
    pub fn sum_of_squares(terms: impl IntoIterator<Item: Into<Self>>) -> Self {
        terms.into_iter().map(|term| term.into().pow(2.0)).sum()
    }

    /// Σ weightᵢ·valueᵢ / Σ weightᵢ, from pairs (weight, value). No weight may be negative.
    ///
    /// Its bounds are the least and the greatest mean over the bounds of each weight and value, so
    /// they stay finite while a weight is unbounded.
    ///
    /// ```
    /// use perfectsim::gibbs::Formula;
    ///
    /// // A prior mean of 0 at precision 0.01, against the mean 4.4 of three observations.
    /// let tau = Formula::coordinate("tau");
    /// let mean = Formula::weighted_mean([(0.01.into(), 0.0), (3.0 * tau, 4.4)]);
    /// ```
    pub fn weighted_mean<V: Into<Self>>(pairs: impl IntoIterator<Item = (Self, V)>) -> Self {
        let operands = pairs
            .into_iter()
            .flat_map(|(weight, value)| [weight, value.into()]);
        Self::call(Operation::WeightedMean, operands.collect())
    }

    /// The formula's value, if it reads no coordinate.
    pub(super) fn as_constant(&self) -> Option<f64> {
        (self.terms.is_empty() && !self.is_too_large()).then_some(self.constant)
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    fn is_too_large(&self) -> bool {
        self.size > MAX_SIZE
    }

    fn call(operation: Operation, operands: Vec<Self>) -> Self {
        let constants: Option<Vec<f64>> = operands.iter().map(Self::as_constant).collect();
        if let Some(constants) = constants {
            return operation.at(&constants, |&constant| constant).into();
        }
        let depth = operands.iter().map(|each| each.depth + 1).max();
        let sizes = operands.iter().map(Self::size);
        let size = sizes.fold(operands.len(), usize::saturating_add);
        Self::single(Node::Call(operation, operands), depth.unwrap_or(0), size)
    }

    fn single(node: Node, depth: usize, size: usize) -> Self {
        let formula = Self {
            constant: 0.0,
            terms: vec![(1.0, Arc::new(node))],
            depth,
            size,
        };
        formula.within_limits()
    }

    /// Operators cannot fail, so a formula that outgrows a limit keeps only that fact.
    fn within_limits(mut self) -> Self {
        if self.depth > MAX_DEPTH || self.is_too_large() {
            (self.terms, self.depth, self.size) = (Vec::new(), 0, usize::MAX);
        }
        self
    }
}

impl From<f64> for Formula {
    fn from(constant: f64) -> Self {
        Self {
            constant,
            terms: Vec::new(),
            depth: 0,
            size: 0,
        }
    }
}

impl From<&f64> for Formula {
    fn from(constant: &f64) -> Self {
        Self::from(*constant)
    }
}

impl From<i32> for Formula {
    fn from(constant: i32) -> Self {
        Self::from(f64::from(constant))
    }
}

impl From<&Formula> for Formula {
    fn from(formula: &Formula) -> Self {
        formula.clone()
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_constant() {
            Some(constant) => write!(formatter, "Formula({constant:?})"),
            None => write!(formatter, "Formula({} terms)", self.size),
        }
    }
}
