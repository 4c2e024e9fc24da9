//! Ordinary slice samplers, which are **approximate**.
//!
//! Each is a Markov chain that leaves its target invariant. Its states depend on each other and on
//! the start, and nothing says when the start is forgotten. For exact, independent draws use
//! [`slice`](crate::slice). These need no bound on the density, and no finite support.
//!
//! | [`Kernel`] | state | needs, beside the log density |
//! |---|---|---|
//! | [`Inversion`] | `f64` | the slices of the density, or of each of its factors |
//! | [`Univariate`] | `f64` | a [`Method`]: stepping-out, doubling or overrelaxation |
//! | [`Coordinatewise`] | `Vec<f64>` | a [`Method`] |
//! | [`Hyperrectangle`] | `Vec<f64>` | a width for each coordinate |
//! | [`Reflective`] | `Vec<f64>` | the gradient |
//!
//! A log density is −∞ outside its support. NaN, +∞ or a start of zero density is a [`Fault`].

mod inversion;
mod method;
mod multivariate;

pub use inversion::Inversion;
pub use method::{Method, Univariate};
pub use multivariate::{Coordinatewise, Hyperrectangle, Reflective};

use std::fmt::Debug;

use rand::RngExt;
use rand_distr::Exp1;

use crate::{Fault, Stream};

/// One step of a Markov chain that leaves a target invariant.
///
/// ```
/// use perfectsim::mcmc::{Kernel, Method, Univariate};
///
/// let normal = Univariate::new(|x| -x * x / 2.0, Method::stepping_out(2.0)?);
/// let states: Result<Vec<f64>, _> = normal.chain(0.0, 7).take(1000).collect();
/// assert!(states?.iter().all(|x| x.abs() < 7.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Kernel {
    /// A point of the target's space.
    type State: Clone;

    /// Moves `state` by one step. After a fault the state is unspecified.
    fn step(&self, state: &mut Self::State, rng: &mut Stream) -> Result<(), Fault>;

    /// The states that follow `start`, without end unless one is a fault.
    fn chain(&self, start: Self::State, seed: u64) -> Chain<'_, Self>
    where
        Self: Sized,
    {
        Chain {
            kernel: self,
            state: Some(start),
            rng: Stream::new(seed),
        }
    }
}

impl<K: Kernel + ?Sized> Kernel for Box<K> {
    type State = K::State;

    fn step(&self, state: &mut K::State, rng: &mut Stream) -> Result<(), Fault> {
        K::step(self, state, rng)
    }
}

/// The successive states of a [`Kernel`]. They are neither exact nor independent.
///
/// ```
/// use perfectsim::mcmc::{Kernel, Method, Univariate};
///
/// let laplace = Univariate::new(|x| -x.abs(), Method::doubling(1.0)?);
/// let mut thinned = laplace.chain(0.0, 7).skip(100).step_by(10);
/// assert!(thinned.next().is_some_and(|state| state.is_ok()));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct Chain<'a, K: Kernel> {
    kernel: &'a K,
    state: Option<K::State>,
    rng: Stream,
}

impl<K: Kernel> Iterator for Chain<'_, K> {
    type Item = Result<K::State, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        self.nth(0)
    }

    // A fault among skipped states is still reported, so that burn-in cannot hide it.
    fn nth(&mut self, skipped: usize) -> Option<Self::Item> {
        let mut state = self.state.take()?;
        let stepped = (0..=skipped).try_for_each(|_| self.kernel.step(&mut state, &mut self.rng));
        Some(stepped.map(|()| self.state.insert(state).clone()))
    }
}

/// Draws a level under the log density `height` of the current point.
fn level_under(height: f64, place: impl Debug, rng: &mut Stream) -> Result<f64, Fault> {
    if !height.is_finite() {
        return Err(bad_height(height, place));
    }
    Ok(height - rng.sample::<f64, _>(Exp1))
}

/// Whether a point with this log density is in the slice at `level`.
fn reaches(height: f64, level: f64, place: impl Debug) -> Result<bool, Fault> {
    if height < f64::INFINITY {
        Ok(height >= level)
    } else {
        Err(bad_height(height, place))
    }
}

fn bad_height(height: f64, place: impl Debug) -> Fault {
    Fault::Other(format!("the log density is {height} at {place:?}"))
}

/// Refuses a state from which no interval could shrink.
fn check_finite(state: &[f64]) -> Result<(), Fault> {
    match state.iter().all(|x| x.is_finite()) {
        true => Ok(()),
        false => Err(Fault::Other(format!("the state {state:?} is not finite"))),
    }
}

/// Closures have no `Debug`, so kernels show only their name.
macro_rules! debug_by_name {
    ($($kernel:ident<$($parameter:tt),*>),*) => {$(
        impl<$($parameter),*> Debug for $kernel<$($parameter),*> {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.debug_struct(stringify!($kernel)).finish_non_exhaustive()
            }
        }
    )*};
}

debug_by_name!(Inversion<'a>, Univariate<F>, Coordinatewise<F>, Hyperrectangle<F>, Reflective<F, G>);
