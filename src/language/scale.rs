//! The coordinates in which a route holds the unknowns. A logarithm or a logit keeps a value that
//! is nearer to its end than a float can tell.

use super::{Distribution, Fine, Function, Unknown};
use crate::kernel::softplus;

/// How an unknown x follows from its coordinate u.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Scale {
    /// x = u, a whole number between these ends.
    Whole(f64, f64),
    /// x = u.
    Real,
    /// x = end + direction·eᵘ.
    Log { end: f64, direction: f64 },
    /// x = low + (high − low)/(1 + e⁻ᵘ).
    Logit(f64, f64),
}

impl Scale {
    pub const POSITIVE: Self = Self::Log {
        end: 0.0,
        direction: 1.0,
    };
    pub const UNIT: Self = Self::Logit(0.0, 1.0);

    /// The unknown itself.
    pub fn plain(unknown: &Unknown) -> Self {
        match unknown.support.is_whole {
            true => Self::Whole(unknown.support.low, unknown.support.high),
            false => Self::Real,
        }
    }

    /// That of an unknown that is drawn from its own law.
    pub fn forward(unknown: &Unknown) -> Self {
        use Distribution::*;
        let support = unknown.support;
        match unknown.law.distribution {
            Beta if support.low == 0.0 || support.high == 1.0 => Self::UNIT,
            LogNormal | Gamma | Exponential | Weibull | Uniform if support.low == 0.0 => {
                Self::POSITIVE
            }
            _ => Self::plain(unknown),
        }
    }

    pub fn is_whole(self) -> bool {
        matches!(self, Self::Whole(..))
    }

    pub fn is_plain(self) -> bool {
        matches!(self, Self::Whole(..) | Self::Real)
    }

    /// The float nearest to the unknown.
    #[inline]
    pub fn value(self, u: f64) -> f64 {
        match self {
            Self::Whole(..) | Self::Real => u,
            Self::Log { end, direction } => end + direction * u.exp(),
            Self::Logit(low, high) => {
                let odds = (-u.abs()).exp();
                let distance = (high - low) * (odds / (1.0 + odds));
                if u < 0.0 {
                    low + distance
                } else {
                    high - distance
                }
            }
        }
    }

    #[inline]
    pub fn fine(self, u: f64) -> Fine {
        let distance = |low: f64, high: f64| {
            Fine::continuous(-u.abs()).apply(Function::InverseLogit) * (high - low).into()
        };
        match self {
            Self::Whole(..) => u.into(),
            Self::Real => Fine::continuous(u),
            Self::Log { end, direction } => Fine::from_log(u) * direction.into() + end.into(),
            Self::Logit(low, high) if u < 0.0 => Fine::from(low) + distance(low, high),
            Self::Logit(low, high) => Fine::from(high) - distance(low, high),
        }
    }

    pub fn coordinate(self, x: Fine) -> f64 {
        match self {
            Self::Whole(..) | Self::Real => x.value(),
            Self::Log { end, direction } => ((x - end.into()) * direction.into()).log(),
            Self::Logit(low, high) => (x - low.into()).log() - (Fine::from(high) - x).log(),
        }
    }

    /// The logarithm of the size of the unknown's derivative in the coordinate.
    pub fn log_slope(self, u: f64) -> f64 {
        match self {
            Self::Whole(..) | Self::Real => 0.0,
            Self::Log { .. } => u,
            Self::Logit(low, high) => (high - low).ln() - softplus(u) - softplus(-u),
        }
    }
}
