//! A full conditional as the textbook gives it: a family, and a formula for each parameter.

mod binomial;
mod categorical;
mod family;
mod gamma;
mod ladder;
mod log_gamma;
mod normal;
mod update;

use std::fmt;

pub use family::Family;
use family::OneParameter;
pub(crate) use gamma::{Beta, ShapeAndRate};
pub(crate) use log_gamma::LogGamma;
pub(crate) use normal::MeanAndPrecision;
use update::{Argument, Update};

use super::Formula;
use super::block::Block;
use super::family::{Bernoulli, Binomial, Gamma, Normal, Poisson};
use super::formula::Scope;
use crate::coupler::Coupler;
use crate::{Bounds, Error, StateSet, error};

/// The law of one coordinate given the others, for
/// [`GibbsBuilder::conditional`](super::GibbsBuilder::conditional).
///
/// Each parameter is a [`Formula`] or a number, and any of them may vary. Draws at nearby
/// parameters are often equal, in every family here, so the bounds really meet.
///
/// ```
/// use perfectsim::Sampler;
/// use perfectsim::gibbs::{Conditional, Formula, Gibbs};
///
/// // k of 10 trials succeed, with a probability p whose prior is Beta(2, 4).
/// let [k, p] = ["k", "p"].map(Formula::coordinate);
/// let model = Gibbs::builder()
///     .conditional("k", Conditional::binomial(10.0, p))
///     .conditional("p", Conditional::beta(2.0 + &k, 4.0 + 10.0 - &k))
///     .build()?;
/// assert!(Sampler::new(&model, 1).draw(0)?[0] <= 10.0);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[must_use]
pub struct Conditional {
    family: Box<dyn AnyFamily>,
    formulas: Vec<Formula>,
    /// What is wrong with a constant parameter.
    mistake: Option<Error>,
}

impl Conditional {
    /// The normal law. Its **precision** is 1 over its variance.
    pub fn normal(mean: impl Into<Formula>, precision: impl Into<Formula>) -> Self {
        let (mean, precision) = (mean.into(), precision.into());
        let deviation = precision.as_constant().map(|known| known.sqrt().recip());
        if let Some(Ok(family)) = deviation.map(Normal::new) {
            return Self::new(OneParameter("mean", family), [mean]);
        }
        Self::new(normal::MeanAndPrecision, [mean, precision]).with_positive([1])
    }

    /// Density ∝ x^(shape − 1)·e^(−rate·x). A draw below the smallest float is 0.
    pub fn gamma(shape: impl Into<Formula>, rate: impl Into<Formula>) -> Self {
        let (shape, rate) = (shape.into(), rate.into());
        if let Some(Ok(family)) = shape.as_constant().map(Gamma::new) {
            return Self::new(OneParameter("rate", family), [rate]).with_positive([0]);
        }
        Self::new(gamma::ShapeAndRate, [shape, rate]).with_positive([0, 1])
    }

    /// Density ∝ x^(a − 1)·(1 − x)^(b − 1). A draw within 10⁻¹⁶ of 1 is 1.
    pub fn beta(a: impl Into<Formula>, b: impl Into<Formula>) -> Self {
        Self::new(Beta::Share, [a.into(), b.into()]).with_positive([0, 1])
    }

    /// The successes in a whole number of trials, up to 10¹⁵.
    pub fn binomial(trials: impl Into<Formula>, probability: impl Into<Formula>) -> Self {
        let (trials, probability) = (trials.into(), probability.into());
        let known = trials.as_constant();
        let is_count = |n: &f64| (0.0..=binomial::MAX_TRIALS).contains(n) && n.fract() == 0.0;
        if let Some(Ok(family)) = known.filter(is_count).map(|n| Binomial::new(n as u64)) {
            return Self::new(OneParameter("probability", family), [probability]);
        }
        let cause = "it must be a whole number from 0 to 1e15";
        let mistake = known.and_then(|n| error::require(is_count(&n), "trials", n, cause).err());
        Self {
            mistake,
            ..Self::new(binomial::TrialsAndProbability, [trials, probability])
        }
    }

    /// 1 with this probability, and otherwise 0.
    pub fn bernoulli(probability: impl Into<Formula>) -> Self {
        Self::new(OneParameter("probability", Bernoulli::new()), [probability])
    }

    /// A Poisson count.
    pub fn poisson(mean: impl Into<Formula>) -> Self {
        Self::new(OneParameter("mean", Poisson::new()), [mean])
    }

    /// 0, 1, 2, … with probabilities in proportion to the weights. Other formulas read the result
    /// with [`Formula::select`].
    ///
    /// Bounds on it are a range of categories, so put like ones side by side.
    pub fn categorical(weights: impl IntoIterator<Item: Into<Formula>>) -> Self {
        let weights: Vec<Formula> = weights.into_iter().map(Into::into).collect();
        let (count, cause) = (weights.len(), "there must be at least one");
        let family = categorical::Categorical {
            categories: count.max(1),
        };
        Self {
            mistake: error::require(count > 0, "number of weights", count, cause).err(),
            ..Self::new(family, weights)
        }
    }

    /// A family with one varying parameter, such as those of [`family`](super::family).
    ///
    /// ```
    /// use perfectsim::gibbs::{Conditional, Formula, family::TruncatedNormal};
    ///
    /// let positive = TruncatedNormal::new(1.0, 0.0, f64::INFINITY)?;
    /// let law = Conditional::coupled(positive, 0.5 * Formula::coordinate("y"));
    /// # Ok::<(), perfectsim::Error>(())
    /// ```
    pub fn coupled<C>(coupler: C, parameter: impl Into<Formula>) -> Self
    where
        C: Coupler + Send + Sync + 'static,
    {
        Self::new(OneParameter("parameter", coupler), [parameter])
    }

    /// A [`Family`] of your own, with a formula for each of its parameters.
    pub fn new<F>(family: F, parameters: impl IntoIterator<Item: Into<Formula>>) -> Self
    where
        F: Family + Send + Sync + 'static,
    {
        Self {
            family: Box::new(family),
            formulas: parameters.into_iter().map(Into::into).collect(),
            mistake: None,
        }
    }

    /// A parameter that varies may reach 0 as a limit. One that is always 0 gives no law.
    fn with_positive(mut self, places: impl IntoIterator<Item = usize>) -> Self {
        let parameters = self.family.ranges();
        self.mistake = places.into_iter().find_map(|place| {
            error::positive(parameters[place].0, self.formulas[place].as_constant()?).err()
        });
        self
    }

    pub(super) fn support(&self) -> Bounds<f64> {
        self.family.values()
    }

    /// The terms of all its formulas, and one more for each.
    pub(super) fn terms(&self) -> usize {
        let sizes = self.formulas.iter().map(Formula::size);
        sizes.fold(self.formulas.len(), usize::saturating_add)
    }

    /// The update of `coordinate`, which errors call `label`.
    pub(super) fn compile(
        self,
        coordinate: usize,
        label: &str,
        scope: &Scope<'_>,
    ) -> Result<Box<dyn Block>, Error> {
        let (ranges, terms) = (self.family.ranges(), self.terms());
        let refuse = |what: &str, value: String, cause| Error::Parameter {
            name: format!("{what} of {label},"),
            value,
            cause,
        };
        if let Some(Error::Parameter { name, value, cause }) = self.mistake {
            return Err(refuse(&name, value, cause));
        }
        if ranges.len() != self.formulas.len() {
            let cause = format!("its family takes {}", ranges.len());
            let given = self.formulas.len().to_string();
            return Err(refuse("number of parameters", given, cause));
        }
        let mut arguments = Vec::with_capacity(ranges.len());
        for ((name, range), formula) in ranges.into_iter().zip(&self.formulas) {
            let expression = scope.compile(formula, coordinate);
            let argument = Argument {
                name,
                range,
                expression: expression.map_err(|cause| refuse(name, "a formula".into(), cause))?,
            };
            let nearest = argument.over(&scope.support).lower;
            if !range.contains(&nearest) {
                return Err(refuse(name, format!("{nearest:?}"), argument.allowed()));
            }
            arguments.push(argument);
        }
        Ok(self.family.update(coordinate, arguments, terms))
    }
}

/// A [`Family`] without the type of its noise.
trait AnyFamily: Send + Sync {
    fn ranges(&self) -> Vec<(&'static str, Bounds<f64>)>;

    fn values(&self) -> Bounds<f64>;

    fn update(
        self: Box<Self>,
        coordinate: usize,
        arguments: Vec<Argument>,
        terms: usize,
    ) -> Box<dyn Block>;
}

impl<F: Family + Send + Sync + 'static> AnyFamily for F {
    fn ranges(&self) -> Vec<(&'static str, Bounds<f64>)> {
        self.parameters()
    }

    fn values(&self) -> Bounds<f64> {
        self.support()
    }

    fn update(
        self: Box<Self>,
        coordinate: usize,
        arguments: Vec<Argument>,
        terms: usize,
    ) -> Box<dyn Block> {
        Box::new(Update {
            coordinate,
            family: *self,
            arguments,
            terms,
        })
    }
}

impl fmt::Debug for Conditional {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Conditional");
        for ((name, _), formula) in self.family.ranges().into_iter().zip(&self.formulas) {
            fields.field(name, formula);
        }
        fields.finish()
    }
}
