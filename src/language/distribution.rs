//! The distributions, with the parameters that JAGS gives them.

use super::{Fine, Range};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Distribution {
    /// `dnorm(mean, precision)`.
    Normal,
    /// `dlnorm(mean, precision)`, both of the logarithm.
    LogNormal,
    /// `dt(centre, precision, degrees of freedom)`.
    Student,
    /// `dgamma(shape, rate)`.
    Gamma,
    /// `dexp(rate)`.
    Exponential,
    /// `dweib(shape, rate)`: P(X > x) = exp(−rate·x^shape).
    Weibull,
    /// `dbeta(a, b)`.
    Beta,
    /// `dunif(lower, upper)`.
    Uniform,
    /// `dpois(mean)`. The mean may be 0.
    Poisson,
    /// `dnegbin(probability, size)`: the failures before `size` successes. The size may be any
    /// number from 0.
    NegativeBinomial,
    /// `dbin(probability, size)`.
    Binomial,
    /// `dbern(probability)`.
    Bernoulli,
    /// `dcat(weights)`, on 1 to K. The K parameters are divided by their sum.
    Categorical,
    /// `dmulti(weights, size)`, for data only. The parameters are K weights, which are divided by
    /// their sum, and then the size.
    Multinomial,
}

/// What a parameter must be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Domain {
    Real,
    Positive,
    NonNegative,
    Probability,
    PositiveProbability,
    Count,
}

impl Domain {
    pub fn contains(self, x: impl Into<Fine>) -> bool {
        let x: Fine = x.into();
        let is_share = || x.complement().sign() >= 0;
        x.is_finite()
            && match self {
                Self::Real => true,
                Self::Positive => x.sign() > 0,
                Self::NonNegative => x.sign() >= 0,
                Self::Probability => x.sign() >= 0 && is_share(),
                Self::PositiveProbability => x.sign() > 0 && is_share(),
                Self::Count => x.sign() >= 0 && x.value().floor() == x.value(),
            }
    }

    /// Whether some value in the range may be valid.
    pub fn meets(self, range: Range) -> bool {
        match self {
            Self::Real => true,
            Self::Positive => range.high > 0.0,
            Self::NonNegative => range.high >= 0.0,
            Self::Probability => range.high >= 0.0 && range.low <= 1.0,
            Self::PositiveProbability => range.high > 0.0 && range.low <= 1.0,
            Self::Count => range.high >= 0.0 && range.is_whole,
        }
    }

    /// Whether every value in the range is valid, apart from its ends.
    pub fn covers(self, range: Range) -> bool {
        match self {
            Self::Real => true,
            Self::Positive | Self::NonNegative => range.low >= 0.0,
            Self::Probability | Self::PositiveProbability => range.low >= 0.0 && range.high <= 1.0,
            Self::Count => range.low >= 0.0 && range.is_whole,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Real => "a finite number",
            Self::Positive => "positive and finite",
            Self::NonNegative => "finite and not negative",
            Self::Probability => "from 0 to 1",
            Self::PositiveProbability => "above 0 and at most 1",
            Self::Count => "a whole number from 0",
        }
    }
}

impl Distribution {
    /// Each name that JAGS knows them by, with the usual one first.
    pub const NAMES: [(&str, Self); 17] = [
        ("dnorm", Self::Normal),
        ("dlnorm", Self::LogNormal),
        ("dt", Self::Student),
        ("dgamma", Self::Gamma),
        ("dexp", Self::Exponential),
        ("dweib", Self::Weibull),
        ("dbeta", Self::Beta),
        ("dunif", Self::Uniform),
        ("dpois", Self::Poisson),
        ("dnegbin", Self::NegativeBinomial),
        ("dbin", Self::Binomial),
        ("dbern", Self::Bernoulli),
        ("dcat", Self::Categorical),
        ("dmulti", Self::Multinomial),
        ("dbinom", Self::Binomial),
        ("dnbinom", Self::NegativeBinomial),
        ("dweibull", Self::Weibull),
    ];

    pub fn name(self) -> &'static str {
        let named = Self::NAMES.iter().find(|(_, known)| *known == self);
        named.map_or("", |(name, _)| name)
    }

    /// Whether its first argument is a vector of weights.
    pub fn takes_weights(self) -> bool {
        matches!(self, Self::Categorical | Self::Multinomial)
    }

    /// Its arguments as they are written.
    pub fn arguments(self) -> &'static [(&'static str, Domain)] {
        use Domain::*;
        match self {
            Self::Normal | Self::LogNormal => &[("mean", Real), ("precision", Positive)],
            Self::Student => &[
                ("centre", Real),
                ("precision", Positive),
                ("degrees of freedom", Positive),
            ],
            Self::Gamma | Self::Weibull => &[("shape", Positive), ("rate", Positive)],
            Self::Exponential => &[("rate", Positive)],
            Self::Beta => &[("first shape", Positive), ("second shape", Positive)],
            Self::Uniform => &[("lower end", Real), ("upper end", Real)],
            Self::Poisson => &[("mean", NonNegative)],
            Self::NegativeBinomial => {
                &[("probability", PositiveProbability), ("size", NonNegative)]
            }
            Self::Binomial => &[("probability", Probability), ("size", Count)],
            Self::Bernoulli => &[("probability", Probability)],
            Self::Categorical => &[("weight", NonNegative)],
            Self::Multinomial => &[("weight", NonNegative), ("size", Count)],
        }
    }

    /// The name and the domain of the parameter at `position` among `count`.
    pub fn parameter(self, position: usize, count: usize) -> (&'static str, Domain) {
        let arguments = self.arguments();
        arguments[(position + arguments.len()).saturating_sub(count)]
    }

    /// Holds the support, without truncation, at all parameters in their ranges.
    pub fn support(self, count: usize, parameter: impl Fn(usize) -> Range) -> Range {
        match self {
            Self::Normal | Self::Student => Range::REAL,
            Self::LogNormal | Self::Gamma | Self::Exponential | Self::Weibull => {
                Range::NON_NEGATIVE
            }
            Self::Beta => Range::UNIT,
            Self::Uniform => Range::real(parameter(0).low, parameter(1).high),
            Self::Poisson | Self::NegativeBinomial => Range::whole(0.0, f64::INFINITY),
            Self::Binomial | Self::Multinomial => Range::whole(0.0, parameter(count - 1).high),
            Self::Bernoulli => Range::whole(0.0, 1.0),
            Self::Categorical => Range::whole(1.0, count as f64),
        }
    }
}
