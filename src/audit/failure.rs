//! A broken promise, and the case that shows it.

use std::fmt;

use super::Check;
use crate::{BoundingChain, Fault};

/// Which promise broke, and where. Its `Display` says all of it in words.
///
/// ```
/// use perfectsim::audit::{Audit, Check};
/// use perfectsim::{Sampler, models::Storage};
///
/// let model = Storage::new(2.0, 2.0, 1.0, 10.0)?;
/// let below_one = |&x: &f64| if x < 1.0 { 0.0 } else { f64::NEG_INFINITY };
/// let report = Audit::new(&model).log_density(below_one).effort(0.01).run();
///
/// let failure = report.failure(Check::Target).unwrap();
/// assert!(Sampler::new(&model, failure.seed()).draw(failure.draw().unwrap())? >= 1.0);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Failure {
    check: Check,
    seed: u64,
    message: String,
    pub(super) draw: Option<u64>,
    pub(super) step: Option<u64>,
    pub(super) coordinate: Option<usize>,
    pub(super) coordinate_name: Option<String>,
    pub(super) states: Vec<(&'static str, String)>,
    pub(super) origin: Option<Origin>,
}

/// How to come upon a failure of one step again, even if the clock cut the audit short.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Origin {
    /// The check whose trials found it, or none if it was found by retracing its draw.
    pub(super) probe: Option<Check>,
    /// How many draws and other states there were to start from.
    pub(super) pilot: usize,
    pub(super) reached: usize,
}

impl Failure {
    pub(super) fn new(check: Check, seed: u64, message: impl Into<String>) -> Self {
        Self {
            check,
            seed,
            message: message.into(),
            draw: None,
            step: None,
            coordinate: None,
            coordinate_name: None,
            states: Vec::new(),
            origin: None,
        }
    }

    /// A step that the engine would refuse has not kept its paths in bounds.
    pub(super) fn from_fault(seed: u64, draw: u64, fault: &Fault) -> Self {
        let mut failure = Self {
            draw: Some(draw),
            coordinate: match *fault {
                Fault::NotANumber { coordinate, .. } | Fault::Crossed { coordinate, .. } => {
                    Some(coordinate)
                }
                Fault::Other(_) => None,
            },
            ..Self::new(Check::Sandwich, seed, fault.to_string())
        };
        if let Fault::Crossed {
            values: Some(values),
            ..
        } = fault
        {
            let [lower, upper] = **values;
            failure.add_sentence(&format!(
                "On the coordinate or its parameter, the lower bound is {lower:?} and the upper is {upper:?}"
            ));
        }
        failure
    }

    pub(super) fn add_sentence(&mut self, sentence: &str) {
        self.message = format!("{}. {sentence}", self.message);
    }

    pub(super) fn is_at(&self, other: &Self) -> bool {
        (self.check, self.draw, self.step) == (other.check, other.draw, other.step)
    }

    /// The check that failed.
    pub fn check(&self) -> Check {
        self.check
    }

    /// What went wrong, in a sentence or two.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The audit's seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The index of the draw whose past showed it. A failure of a law has none.
    pub fn draw(&self) -> Option<u64> {
        self.draw
    }

    /// The step that showed it, counted back from time 0: step n runs from time −n to 1 − n.
    pub fn steps_back(&self) -> Option<u64> {
        self.step
    }

    /// The coordinate that showed it, from 0.
    pub fn coordinate(&self) -> Option<usize> {
        self.coordinate
    }

    /// The states involved, as a label and a short text. [`Audit::replay`](super::Audit::replay)
    /// gives them in full.
    pub fn details(&self) -> impl Iterator<Item = (&str, &str)> {
        self.states
            .iter()
            .map(|(label, text)| (*label, text.as_str()))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}\n    seed {}", self.message, self.seed)?;
        if let Some(draw) = self.draw {
            write!(formatter, ", draw {draw}")?;
        }
        if let Some(step) = self.step {
            write!(formatter, ", step from time -{step}")?;
        }
        if let Some(coordinate) = self.coordinate {
            write!(formatter, ", coordinate {coordinate}")?;
        }
        if let Some(name) = &self.coordinate_name {
            write!(formatter, " ({name})")?;
        }
        self.details()
            .try_for_each(|(label, text)| write!(formatter, "\n    {label:<14}{text}"))
    }
}

/// The inputs of the step that broke a promise, from [`Audit::replay`](super::Audit::replay).
///
/// ```
/// use perfectsim::audit::Case;
/// use perfectsim::{BoundingChain, Fault, StateSet};
///
/// fn path_escapes<C: BoundingChain>(chain: &C, case: Case<C>) -> Result<bool, Fault> {
///     let (Some(mut state), Some(mut bounds)) = (case.state, case.bounds) else {
///         return Ok(false);
///     };
///     chain.step(&mut state, &case.noise)?;
///     chain.step_bounds(&mut bounds, &case.noise)?;
///     Ok(!bounds.contains(&state))
/// }
/// ```
#[non_exhaustive]
pub struct Case<C: BoundingChain> {
    /// The path before the step, if one was involved.
    pub state: Option<C::State>,
    /// The bounds before the step, if they were involved.
    pub bounds: Option<C::Bounds>,
    /// The noise of the step.
    pub noise: C::Noise,
}

impl<C: BoundingChain<State: fmt::Debug, Bounds: fmt::Debug>> fmt::Debug for Case<C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Case")
            .field("state", &self.state)
            .field("bounds", &self.bounds)
            .finish_non_exhaustive()
    }
}
