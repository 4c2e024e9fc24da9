//! Slice samplers for several numbers.

use nalgebra::DVector;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::method::{draw_and_cut, place_around};
use super::{Kernel, Method, check_finite, level_under, reaches};
use crate::{Error, Fault, Stream, error};

/// Updates each coordinate in turn, with the others held. Approximate.
///
/// ```
/// use perfectsim::mcmc::{Coordinatewise, Kernel, Method};
///
/// let ridge = |x: &[f64]| -50.0 * (x[0] - x[1]).powi(2) - x[1] * x[1];
/// let kernel = Coordinatewise::new(ridge, Method::overrelaxed(1.0, 0.9)?);
/// assert_eq!(kernel.chain(vec![0.0, 0.0], 7).nth(100).unwrap()?.len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Coordinatewise<F> {
    log_density: F,
    method: Method,
}

impl<F: Fn(&[f64]) -> f64> Coordinatewise<F> {
    /// The chain whose step moves every coordinate once by `method`.
    pub fn new(log_density: F, method: Method) -> Self {
        Self {
            log_density,
            method,
        }
    }
}

impl<F: Fn(&[f64]) -> f64> Kernel for Coordinatewise<F> {
    type State = Vec<f64>;

    fn step(&self, state: &mut Vec<f64>, rng: &mut Stream) -> Result<(), Fault> {
        for coordinate in 0..state.len() {
            let current = state[coordinate];
            let conditional = |x| {
                state[coordinate] = x;
                (self.log_density)(state)
            };
            let updated = self.method.update(conditional, current, rng);
            state[coordinate] = updated
                .map_err(|fault| Fault::Other(format!("{fault} in coordinate {coordinate}")))?;
        }
        Ok(())
    }
}

/// Places a box over the point, and shrinks it until a uniform point is in the slice. Approximate.
///
/// ```
/// use perfectsim::mcmc::{Hyperrectangle, Kernel};
///
/// let kernel = Hyperrectangle::new(|x| -x[0].hypot(x[1]), [5.0, 5.0])?;
/// assert_ne!(kernel.chain(vec![0.0, 0.0], 7).next().unwrap()?, [0.0, 0.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Hyperrectangle<F> {
    log_density: F,
    widths: Vec<f64>,
}

impl<F: Fn(&[f64]) -> f64> Hyperrectangle<F> {
    /// The box never grows, so each coordinate's width should be generous.
    pub fn new(log_density: F, widths: impl IntoIterator<Item = f64>) -> Result<Self, Error> {
        let widths = widths
            .into_iter()
            .map(|width| error::moderate("width", width));
        Ok(Self {
            log_density,
            widths: widths.collect::<Result<_, _>>()?,
        })
    }
}

impl<F: Fn(&[f64]) -> f64> Kernel for Hyperrectangle<F> {
    type State = Vec<f64>;

    fn step(&self, state: &mut Vec<f64>, rng: &mut Stream) -> Result<(), Fault> {
        check_dimension("widths", self.widths.len(), state)?;
        check_finite(state)?;
        let level = level_under((self.log_density)(state), &state, rng)?;
        let sides = state.iter().zip(&self.widths);
        let mut sides: Vec<_> = sides
            .map(|(&x, &width)| place_around(x, width, rng))
            .collect();
        let mut point = state.clone();
        // It ends at the latest when the box has closed on the state.
        loop {
            for ((trial, side), &x) in point.iter_mut().zip(&mut sides).zip(&*state) {
                *trial = draw_and_cut(side, x, rng);
            }
            if point == *state || reaches((self.log_density)(&point), level, &point)? {
                *state = point;
                return Ok(());
            }
        }
    }
}

/// Travels in a random direction, and bounces whenever it is outside the slice. Approximate.
///
/// A journey that ends outside the slice is undone.
///
/// ```
/// use perfectsim::mcmc::{Kernel, Reflective};
///
/// let normal = |x: &[f64]| -(x[0] * x[0] + x[1] * x[1]) / 2.0;
/// let kernel = Reflective::new(normal, |x| vec![-x[0], -x[1]], 0.2, 20)?;
/// assert_ne!(kernel.chain(vec![0.0, 0.0], 7).nth(100).unwrap()?, [0.0, 0.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Reflective<F, G> {
    log_density: F,
    gradient: G,
    stride: f64,
    strides: u32,
}

impl<F: Fn(&[f64]) -> f64, G: Fn(&[f64]) -> Vec<f64>> Reflective<F, G> {
    /// A journey has `strides` moves, with the standard deviation `stride` in each coordinate.
    ///
    /// `gradient` is that of the log density. Where it is 0 or not finite, the journey turns back.
    pub fn new(log_density: F, gradient: G, stride: f64, strides: u32) -> Result<Self, Error> {
        let stride = error::moderate("stride", stride)?;
        let strides = error::require(
            strides > 0,
            "number of strides",
            strides,
            "it must be at least 1",
        )?;
        Ok(Self {
            log_density,
            gradient,
            stride,
            strides,
        })
    }
}

impl<F: Fn(&[f64]) -> f64, G: Fn(&[f64]) -> Vec<f64>> Kernel for Reflective<F, G> {
    type State = Vec<f64>;

    fn step(&self, state: &mut Vec<f64>, rng: &mut Stream) -> Result<(), Fault> {
        check_finite(state)?;
        let level = level_under((self.log_density)(state), &state, rng)?;
        let mut velocity = DVector::from_fn(state.len(), |_, _| {
            self.stride * rng.sample::<f64, _>(StandardNormal)
        });
        let mut position = DVector::from_column_slice(state);
        let mut inside = true;
        for _ in 0..self.strides {
            if !inside {
                let gradient = DVector::from_vec((self.gradient)(position.as_slice()));
                check_dimension("derivatives", gradient.len(), state)?;
                let scale = 2.0 * velocity.dot(&gradient) / gradient.norm_squared();
                if gradient.norm_squared().is_normal() {
                    velocity.axpy(-scale, &gradient, 1.0);
                } else {
                    velocity.neg_mut();
                }
            }
            position += &velocity;
            let point = position.as_slice();
            inside = reaches((self.log_density)(point), level, point)?;
        }
        if inside {
            state.copy_from_slice(position.as_slice());
        }
        Ok(())
    }
}

fn check_dimension(name: &str, length: usize, state: &[f64]) -> Result<(), Fault> {
    error::one_each(name, length, state.len()).map_err(|error| Fault::Other(error.to_string()))
}
