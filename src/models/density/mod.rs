//! A density typed as a formula.

mod cell;
mod curve;
mod envelope;
mod horizon;
mod layout;
mod refusal;
mod region;
mod subdivision;

use crate::formula::{Formula, Interval};
use crate::slice::{self, Heights};
use crate::{BoundingChain, Bounds, Error, Fault, Independent, Seed, Stream};
use curve::{Curve, Scale};
use envelope::Envelope;

/// How much of a formula an error repeats.
const QUOTED_CHARACTERS: usize = 60;
/// How many points a step tries.
const PROPOSALS: u32 = 8;

/// A density typed as a formula in `x`. It need not be normalised.
///
/// Interval arithmetic gives a step function that is certain to lie above the density, so no spike
/// is missed, however narrow. A step of the chain tries a few points under that function, and moves
/// every path to the first that is under the density too. Nearly every draw takes one step.
///
/// Either end of the support may be infinite, and the density may have integrable poles and limits
/// such as 0/0. A tail is followed to the largest float, and a pole far past the smallest. The mass
/// beyond that cannot be bounded: it is extrapolated, and must be below 10⁻¹² of the whole.
///
/// A formula has `+ - * / ^` (or `**`), brackets, `pi`, `e` and the functions `abs sqrt cbrt exp
/// expm1 ln log log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh erf
/// erfc gamma lgamma floor ceil min max pow`, in any letter case. `log` is `ln`, and `-x^2` is
/// −(x²). It may have 100,000 characters and 200 levels of nesting.
///
/// ```
/// use perfectsim::{Bounds, Sampler, models::Density};
///
/// let semicircle = Density::new("sqrt(1 - x^2)", Bounds::new(-1.0, 1.0))?;
/// let draws = Sampler::new(&semicircle, 1).batch(0..1000)?;
/// assert!(draws.iter().all(|x| x.abs() < 1.0));
///
/// let planck = Density::new("x^3/(exp(x) - 1)", Bounds::new(0.0, f64::INFINITY))?;
/// assert!(Sampler::new(&planck, 1).draw(0)? > 0.0);
///
/// let error = Density::new("1/x", Bounds::new(0.0, 1.0)).unwrap_err();
/// assert!(error.to_string().contains("improper"));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Density {
    envelope: Envelope,
}

impl Density {
    /// The density proportional to `formula` on `support`.
    ///
    /// It is refused, with the place and the reason, if it is shown to be negative or undefined
    /// inside the support, if it is improper or has no bound that can be found, if it is zero
    /// everywhere, or if rounding would change more than about a millionth of its mass.
    pub fn new(formula: &str, support: Bounds<f64>) -> Result<Self, Error> {
        Self::build(formula, Scale::Plain, support, false)
    }

    /// The density proportional to exp(`formula`), which suits a log likelihood.
    ///
    /// The formula may be negative, or −∞ where the density is 0. The rest is as for [`new`](Self::new).
    pub fn from_log(formula: &str, support: Bounds<f64>) -> Result<Self, Error> {
        Self::build(formula, Scale::Log, support, false)
    }

    /// As [`from_log`](Self::from_log), but undefined wherever a model file's expression would be.
    pub(crate) fn from_strict_log(formula: &str, support: Bounds<f64>) -> Result<Self, Error> {
        Self::build(formula, Scale::Log, support, true)
    }

    /// The natural logarithm of the density as typed, not normalised. It is −∞ outside the support,
    /// and the limit at a pole or a 0/0.
    pub fn log_density(&self, x: f64) -> f64 {
        self.envelope.log_density(x)
    }

    fn build(
        text: &str,
        scale: Scale,
        support: Bounds<f64>,
        is_strict: bool,
    ) -> Result<Self, Error> {
        slice::ordered_support(support)?;
        let refuse = |cause: String| {
            let quoted = match text.char_indices().nth(QUOTED_CHARACTERS) {
                Some((cut, _)) => format!("{}...", &text[..cut]),
                None => text.to_owned(),
            };
            Error::parameter(scale.formula_name(), quoted, cause)
        };
        let mut formula = Formula::parse(text).map_err(|error| refuse(error.to_string()))?;
        formula.is_strict = is_strict;
        let curve = Curve {
            formula,
            scale,
            support: Interval::new(support.lower, support.upper),
            expansions: Vec::new(),
        };
        let envelope = Envelope::new(curve).map_err(|refusal| refuse(refusal.to_string()))?;
        Ok(Self { envelope })
    }

    /// Draws a point under the step function, and gives its x if it is under the density too.
    pub(crate) fn attempt(&self, rng: &mut Stream) -> Result<Option<f64>, Fault> {
        self.envelope.attempt(rng)
    }

    /// The logarithm of the mass under the step function.
    pub(crate) fn log_bounding_mass(&self) -> f64 {
        self.envelope.log_mass
    }

    /// The operations in the formula.
    pub(crate) fn operations(&self) -> usize {
        self.envelope.curve.formula.cost()
    }

    /// An exact draw, or none. Neither depends on the state, so moving to it keeps the law.
    fn offer(&self, seed: &Seed) -> Result<Option<f64>, Fault> {
        let mut rng = seed.stream();
        let mut attempts = (0..PROPOSALS).map(|_| self.attempt(&mut rng));
        attempts.find_map(Result::transpose).transpose()
    }
}

impl BoundingChain for Density {
    type State = f64;
    type Noise = Seed;
    type Bounds = Heights<f64>;

    fn step(&self, x: &mut f64, seed: &Seed) -> Result<(), Fault> {
        *x = self.offer(seed)?.unwrap_or(*x);
        Ok(())
    }

    fn step_bounds(&self, bounds: &mut Heights<f64>, seed: &Seed) -> Result<(), Fault> {
        if let Some(x) = self.offer(seed)? {
            bounds.meet_at(x);
        }
        Ok(())
    }
}

impl Independent for Density {
    fn start(&self) -> Heights<f64> {
        Heights::up_to(f64::INFINITY)
    }

    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }
}
