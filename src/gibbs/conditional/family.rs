//! The trait for a family with any number of varying parameters.

use crate::coupler::Coupler;
use crate::{Bounds, Stream};

/// A family of laws on the line, coupled across the values of several parameters.
///
/// Give it to [`Conditional::new`](super::Conditional::new). With one parameter, a [`Coupler`] will do.
///
/// Bounds must come to be equal, so each cycle of dependence needs a coordinate whose draw is
/// *constant* over small boxes of parameters. Counts are, and so is every family of the library.
/// A family that only shrinks its bounds, as this one does, may lie between them.
///
/// ```
/// use perfectsim::gibbs::{Conditional, Family, Formula};
/// use perfectsim::{Bounds, Stream, rand::RngExt};
///
/// /// Uniform from a start, over a width. The draw rises with both.
/// struct Uniform;
///
/// impl Family for Uniform {
///     type Noise = f64;
///
///     fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)> {
///         let from = |least| Bounds::new(least, f64::INFINITY);
///         vec![("start", from(f64::NEG_INFINITY)), ("width", from(0.0))]
///     }
///     fn noise(&self, rng: &mut Stream) -> f64 {
///         rng.random()
///     }
///     fn value(&self, at: &[f64], uniform: &f64) -> f64 {
///         at[0] + at[1] * uniform
///     }
///     fn bounds(&self, over: &[Bounds<f64>], uniform: &f64) -> Bounds<f64> {
///         let lower = self.value(&[over[0].lower, over[1].lower], uniform);
///         Bounds::new(lower, self.value(&[over[0].upper, over[1].upper], uniform))
///     }
/// }
///
/// let n = Formula::coordinate("n");
/// let law = Conditional::new(Uniform, [-&n, 1.0 + 2.0 * &n]);
/// ```
pub trait Family {
    /// The randomness that the draws at all parameters share.
    type Noise;

    /// Each parameter's name, for errors, and the values that it may take. The other methods see one
    /// entry for each, within those values.
    fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)>;

    /// Draws the noise, without sight of the parameters.
    fn noise(&self, rng: &mut Stream) -> Self::Noise;

    /// The draw at these parameters. NaN says that they give no law, and fails the draw.
    fn value(&self, parameters: &[f64], noise: &Self::Noise) -> f64;

    /// Bounds on the draws at all parameters in a box, which narrow as the box does.
    ///
    /// Where the draw is monotone in each parameter, two corners give them. A side of the box may be
    /// infinite, and an end of the result that is NaN stands for that end of the support.
    fn bounds(&self, parameters: &[Bounds<f64>], noise: &Self::Noise) -> Bounds<f64>;

    /// Bounds on every draw.
    fn support(&self) -> Bounds<f64> {
        crate::coupler::LINE
    }
}

/// A coupler as a family, with the name of its parameter.
pub(super) struct OneParameter<C>(pub(super) &'static str, pub(super) C);

impl<C: Coupler> Family for OneParameter<C> {
    type Noise = C::Noise;

    fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)> {
        vec![(self.0, self.1.parameters())]
    }

    #[inline]
    fn noise(&self, rng: &mut Stream) -> C::Noise {
        self.1.noise(rng)
    }

    #[inline]
    fn value(&self, parameters: &[f64], noise: &C::Noise) -> f64 {
        self.1.value(parameters[0], noise)
    }

    #[inline]
    fn bounds(&self, parameters: &[Bounds<f64>], noise: &C::Noise) -> Bounds<f64> {
        self.1.bounds(parameters[0], noise)
    }

    fn support(&self) -> Bounds<f64> {
        self.1.support()
    }
}
