//! What can go wrong, and the checks on parameters that every layer shares.

use std::fmt::Debug;

use crate::Diagnosis;

/// Why a model could not be built, or a draw could not be made.
///
/// ```
/// use perfectsim::{Error, coupler::Multiscale};
///
/// let error = Multiscale::new(-1.0).unwrap_err();
/// assert!(matches!(error, Error::Parameter { .. }));
/// assert!(error.to_string().contains("-1"));
/// ```
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter describes no law that the model can sample.
    #[error("invalid {name} {value}: {cause}")]
    #[non_exhaustive]
    Parameter {
        /// The parameter, in words.
        name: String,
        /// The value that was refused.
        value: String,
        /// Why it was refused.
        cause: String,
    },

    /// Gibbs sweeps from the ends of the support never bound a coordinate.
    #[error(
        "sweeps from the ends of the support leave {} unbounded: \
         give a bound to it and to each coordinate that it reads, or give a dominating process",
        label(*coordinate, name.as_deref())
    )]
    #[non_exhaustive]
    Unbounded {
        /// The first such coordinate, from 0.
        coordinate: usize,
        /// Its name, if it has one.
        name: Option<String>,
    },

    /// Bounds grow without limit in trial sweeps with a fixed seed, so no draw was tried.
    #[error("trial sweeps show that no draw would finish: {diagnosis}")]
    #[non_exhaustive]
    Growing {
        /// What the bounds did.
        diagnosis: Box<Diagnosis>,
    },

    /// The draw's coupling time exceeds the step budget.
    ///
    /// Raise the budget and make the same draw again. Skipping it favours quick draws.
    #[error("draw {draw} did not coalesce within {max_steps} steps{}", Diagnosis::clause(diagnosis.as_deref()))]
    #[non_exhaustive]
    StepsExhausted {
        /// The index of the draw.
        draw: u64,
        /// The budget.
        max_steps: u64,
        /// What the bounds did, if they can tell their [widths](crate::StateSet::widths).
        diagnosis: Option<Box<Diagnosis>>,
    },

    /// The draw needs more stored noise than the memory budget allows.
    ///
    /// Raise the budget and make the same draw again. Skipping it favours quick draws.
    #[error(
        "draw {draw} did not coalesce within the {steps} steps that fit in {max_bytes} bytes of memory{}",
        Diagnosis::clause(diagnosis.as_deref())
    )]
    #[non_exhaustive]
    MemoryExhausted {
        /// The index of the draw.
        draw: u64,
        /// How many steps were stored.
        steps: u64,
        /// The budget.
        max_bytes: usize,
        /// What the bounds did, if they can tell their [widths](crate::StateSet::widths).
        diagnosis: Option<Box<Diagnosis>>,
    },

    /// The sampler's [`Cancel`](crate::Cancel) was thrown before this draw was done.
    #[error("draw {draw} was cancelled")]
    #[non_exhaustive]
    Cancelled {
        /// The index of the draw.
        draw: u64,
    },

    /// A step of the model broke its contract, so there is no draw.
    #[error("draw {draw} failed{}: {fault}", name.as_ref().map(|name| format!(" at {name}")).unwrap_or_default())]
    #[non_exhaustive]
    Fault {
        /// The index of the draw.
        draw: u64,
        /// What the step did.
        fault: Fault,
        /// The name of the coordinate that the fault gives by number, if it has one.
        name: Option<String>,
    },
}

impl Error {
    /// What the bounds did, if a budget ran out or trial sweeps saw them grow.
    pub fn diagnosis(&self) -> Option<&Diagnosis> {
        match self {
            Self::StepsExhausted { diagnosis, .. } | Self::MemoryExhausted { diagnosis, .. } => {
                diagnosis.as_deref()
            }
            Self::Growing { diagnosis } => Some(diagnosis),
            _ => None,
        }
    }

    /// An [`Error::Parameter`], for the constructor of a model or a coupler.
    pub fn parameter(name: impl Into<String>, value: impl Debug, cause: impl Into<String>) -> Self {
        Self::Parameter {
            name: name.into(),
            value: format!("{value:?}"),
            cause: cause.into(),
        }
    }
}

/// How one step broke its contract. Coordinates count from 0.
///
/// ```
/// use perfectsim::{Bounds, Fault, StateSet};
///
/// let fault = Bounds::new([0.0, 2.0], [1.0, 1.0]).check().unwrap_err();
/// assert!(matches!(fault, Fault::Crossed { coordinate: 1, .. }));
/// ```
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// An update gave NaN.
    #[error("an update gave NaN at coordinate {coordinate}")]
    #[non_exhaustive]
    NotANumber {
        /// The first such coordinate.
        coordinate: usize,
    },

    /// A lower bound came out above its upper bound.
    #[error(
        "the lower bound is above the upper at coordinate {coordinate}: \
         an update does not have the direction that it claims"
    )]
    #[non_exhaustive]
    Crossed {
        /// The first such coordinate.
        coordinate: usize,
        /// The lower and the upper bound, on the coordinate or on its parameter, if they are known.
        values: Option<Box<[f64; 2]>>,
    },

    /// Anything else, in the model's own words.
    #[error("{0}")]
    Other(String),
}

/// A coordinate in words: "coordinate 1", or with a name, "coordinate 1 (tau)".
pub(crate) fn label(coordinate: usize, name: Option<&str>) -> String {
    match name {
        Some(name) => format!("coordinate {coordinate} ({name})"),
        None => format!("coordinate {coordinate}"),
    }
}

/// Passes a finite number.
pub(crate) fn finite(name: &str, value: f64) -> Result<f64, Error> {
    require(value.is_finite(), name, value, "it must be a finite number")
}

/// Passes a finite number above 0.
pub(crate) fn positive(name: &str, value: f64) -> Result<f64, Error> {
    let holds = value > 0.0 && value.is_finite();
    require(holds, name, value, "it must be positive and finite")
}

/// Passes a finite number that is not below 0.
pub(crate) fn non_negative(name: &str, value: f64) -> Result<f64, Error> {
    let holds = value >= 0.0 && value.is_finite();
    require(holds, name, value, "it must be finite and not negative")
}

/// Passes a positive number whose products and ratios with another such number are ordinary floats.
pub(crate) fn moderate(name: &str, value: f64) -> Result<f64, Error> {
    let holds = (1e-100..=1e100).contains(&positive(name, value)?);
    require(holds, name, value, "it must lie between 1e-100 and 1e100")
}

/// Passes a list that has one entry for each of `expected` coordinates.
pub(crate) fn one_each(name: &str, length: usize, expected: usize) -> Result<(), Error> {
    if length == expected {
        return Ok(());
    }
    let cause = format!("there are {expected} coordinates, and each needs one");
    Err(Error::parameter(format!("number of {name}"), length, cause))
}

/// Passes `value` when the condition on it holds.
pub(crate) fn require<T: Debug>(
    holds: bool,
    name: &str,
    value: T,
    cause: &str,
) -> Result<T, Error> {
    if holds {
        Ok(value)
    } else {
        Err(Error::parameter(name, value, cause))
    }
}
