//! The normal family, by the layered multishift coupler.

use crate::coupler::{Coupler, Multishift, MultishiftNoise};
use crate::{Bounds, Error, Stream};

/// The normal law by its **mean**, coupled by [`Multishift`]. The draw rises with the mean.
///
/// If the mean is unbounded, give the coordinate a [bound](crate::gibbs::GibbsBuilder::bound).
///
/// ```
/// use perfectsim::{Stream, coupler::Coupler, gibbs::family::Normal};
///
/// let normal = Normal::new(2.0)?;
/// let noise = normal.noise(&mut Stream::new(1));
/// assert!(normal.value(-1.0, &noise) <= normal.value(1.0, &noise));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Normal(Multishift);

impl Normal {
    /// The family for a standard deviation between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn new(deviation: f64) -> Result<Self, Error> {
        Multishift::normal(deviation).map(Self)
    }
}

impl Coupler for Normal {
    type Noise = MultishiftNoise;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> MultishiftNoise {
        self.0.noise(rng)
    }

    #[inline]
    fn value(&self, mean: f64, noise: &MultishiftNoise) -> f64 {
        self.0.value(mean, noise)
    }

    #[inline]
    fn bounds(&self, mean: Bounds<f64>, noise: &MultishiftNoise) -> Bounds<f64> {
        self.0.bounds(mean, noise)
    }
}
