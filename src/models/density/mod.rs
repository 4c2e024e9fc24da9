//! A density typed as a formula.

mod curve;
mod envelope;
mod refusal;
mod subdivision;

use crate::formula::{Formula, Interval};
use crate::slice::{self, Heights, WSequence};
use crate::{BoundingChain, Bounds, Error, Fault, Independent, Seed, Stream};
use curve::{Curve, Scale};
use envelope::Envelope;

/// How much of a formula an error repeats.
const QUOTED_CHARACTERS: usize = 60;

/// A density on a finite interval, typed as a formula in `x`. It need not be normalised.
///
/// Interval arithmetic gives a step function that is certain to lie above the density, so no spike
/// is missed, however narrow. The chain is a [`WSequence`] on the ratio of the density to that step
/// function, whose slices it covers. Nearly every draw takes one step.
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
/// let error = Density::new("1/x", Bounds::new(0.0, 1.0)).unwrap_err();
/// assert!(error.to_string().contains("no finite bound near x = 0"));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Density {
    chain: WSequence<Envelope>,
}

impl Density {
    /// The density proportional to `formula` on `support`.
    ///
    /// It is refused, with the place and the reason, if it is shown to be negative or undefined
    /// inside the support, if it has no finite bound that can be found, if it is zero everywhere, or
    /// if rounding or underflow would change more than about a millionth of its mass.
    pub fn new(formula: &str, support: Bounds<f64>) -> Result<Self, Error> {
        Self::build(formula, Scale::Plain, support)
    }

    /// The density proportional to exp(`formula`), for values too small or too large for a float.
    ///
    /// The formula may be negative, or −∞ where the density is 0. The rest is as for [`new`](Self::new).
    pub fn from_log(formula: &str, support: Bounds<f64>) -> Result<Self, Error> {
        Self::build(formula, Scale::Log, support)
    }

    /// The natural logarithm of the density as typed, not normalised. It is −∞ outside the support.
    pub fn log_density(&self, x: f64) -> f64 {
        self.chain.target().log_density_as_typed(x)
    }

    fn build(text: &str, scale: Scale, support: Bounds<f64>) -> Result<Self, Error> {
        slice::finite_support(support)?;
        let refuse = |cause: String| {
            let quoted = match text.char_indices().nth(QUOTED_CHARACTERS) {
                Some((cut, _)) => format!("{}...", &text[..cut]),
                None => text.to_owned(),
            };
            Error::parameter(scale.formula_name(), quoted, cause)
        };
        let formula = Formula::parse(text).map_err(|error| refuse(error.to_string()))?;
        let curve = Curve {
            formula,
            scale,
            support: Interval::new(support.lower, support.upper),
        };
        let envelope = Envelope::new(curve).map_err(|refusal| refuse(refusal.explain(scale)))?;
        Ok(Self {
            chain: WSequence::new(envelope),
        })
    }
}

impl BoundingChain for Density {
    type State = f64;
    type Noise = Seed;
    type Bounds = Heights<f64>;

    fn step(&self, x: &mut f64, seed: &Seed) -> Result<(), Fault> {
        self.chain.step(x, seed)
    }

    fn step_bounds(&self, bounds: &mut Heights<f64>, seed: &Seed) -> Result<(), Fault> {
        self.chain.step_bounds(bounds, seed)
    }
}

impl Independent for Density {
    fn start(&self) -> Heights<f64> {
        self.chain.start()
    }

    fn noise(&self, rng: &mut Stream) -> Seed {
        self.chain.noise(rng)
    }
}
