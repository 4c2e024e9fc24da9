//! Wilson's layered multishift coupler.

use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};

use super::{Coupler, floor};
use crate::{Bounds, Error, Stream, error};

/// A uniform, normal or exponential law, coupled across all its shifts. **Monotone.**
///
/// A random slice of the density and a uniform point in it give a lattice, whose spacing is the
/// slice's length. The draw is the one lattice point in the shifted slice. Two shifts share their
/// draw with probability equal to the overlap of their densities, the most possible.
///
/// ```
/// use perfectsim::{Stream, coupler::{Coupler, Multishift}};
///
/// let uniform = Multishift::uniform(2.0)?;
/// let noise = uniform.noise(&mut Stream::new(1));
/// assert!((5.0..=7.0).contains(&uniform.value(5.0, &noise)));
/// assert!(uniform.value(5.0, &noise) <= uniform.value(5.5, &noise));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Multishift {
    shape: Shape,
    scale: f64,
}

#[derive(Debug, Clone, Copy)]
enum Shape {
    Uniform,
    Normal,
    Exponential,
}

/// The lattice of a [`Multishift`] coupler, from [`Coupler::noise`].
///
/// ```
/// use perfectsim::{Stream, coupler::{Coupler, Multishift, MultishiftNoise}};
///
/// let lattice: MultishiftNoise = Multishift::normal(1.0)?.noise(&mut Stream::new(1));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct MultishiftNoise {
    slice: Bounds<f64>,
    point: f64,
}

impl MultishiftNoise {
    /// The lattice through a `point` of `slice`.
    #[inline]
    pub(super) fn through(slice: Bounds<f64>, point: f64) -> Self {
        Self { slice, point }
    }

    /// The lattice point in the slice moved by `shift`.
    #[inline]
    pub(super) fn shifted(&self, shift: f64) -> f64 {
        let spacing = self.slice.width();
        let cell = floor((shift + (self.slice.upper - self.point)) / spacing);
        if cell.is_finite() {
            cell * spacing + self.point
        } else {
            // Beside such a shift, the slice has no length.
            shift + self.point
        }
    }
}

impl Multishift {
    /// Uniform from the shift to the shift plus `width`, which lies between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn uniform(width: f64) -> Result<Self, Error> {
        Ok(Self {
            shape: Shape::Uniform,
            scale: error::moderate("width", width)?,
        })
    }

    /// Normal with the shift as its mean. The standard deviation lies between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn normal(deviation: f64) -> Result<Self, Error> {
        Ok(Self {
            shape: Shape::Normal,
            scale: error::moderate("standard deviation", deviation)?,
        })
    }

    /// The shift plus an exponential variate, whose `rate` lies between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn exponential(rate: f64) -> Result<Self, Error> {
        Ok(Self {
            shape: Shape::Exponential,
            scale: error::moderate("rate", rate)?.recip(),
        })
    }
}

/// A standard normal variate, and the half width of a random slice of the density through it.
#[inline]
pub(super) fn normal_slice(rng: &mut Stream) -> (f64, f64) {
    let (point, depth): (f64, f64) = (rng.sample(StandardNormal), rng.sample(Exp1));
    (point, (point * point + 2.0 * depth).sqrt())
}

impl Coupler for Multishift {
    type Noise = MultishiftNoise;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> MultishiftNoise {
        let (left, point, right) = match self.shape {
            Shape::Uniform => (0.0, rng.random(), 1.0),
            Shape::Normal => {
                let (point, reach) = normal_slice(rng);
                (-reach, point, reach)
            }
            Shape::Exponential => {
                let (point, depth): (f64, f64) = (rng.sample(Exp1), rng.sample(Exp1));
                (0.0, point, point + depth)
            }
        };
        let slice = Bounds::new(self.scale * left, self.scale * right);
        MultishiftNoise::through(slice, self.scale * point)
    }

    #[inline]
    fn value(&self, shift: f64, lattice: &MultishiftNoise) -> f64 {
        lattice.shifted(shift)
    }

    #[inline]
    fn bounds(&self, shift: Bounds<f64>, lattice: &MultishiftNoise) -> Bounds<f64> {
        shift.map_monotone(|shift| lattice.shifted(shift))
    }
}
