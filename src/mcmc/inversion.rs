//! Slice samplers for densities whose slices are known.

use rand::RngExt;

use super::{Kernel, level_under};
use crate::{Bounds, Fault, Stream};

type Pieces = Vec<Bounds<f64>>;

struct Factor<'a> {
    log_value: Box<dyn Fn(f64) -> f64 + Send + Sync + 'a>,
    slice: Box<dyn Fn(f64) -> Pieces + Send + Sync + 'a>,
}

/// The two-dimensional slice sampler, and with [`times`](Self::times) the product sampler. Approximate.
///
/// A step draws a level under each factor, and then a uniform point that is in all their slices.
///
/// ```
/// use perfectsim::{Bounds, mcmc::{Inversion, Kernel}};
///
/// // exp(−√x) on x > 0, and then that times 1/(1 + x).
/// let one = Inversion::new(|x| -x.sqrt(), |level| [Bounds::new(0.0, level * level)]);
/// let two = one.times(|x| -x.ln_1p(), |level| [Bounds::new(0.0, (-level).exp_m1())]);
/// assert!(two.chain(1.0, 7).nth(100).unwrap()? >= 0.0);
/// # Ok::<(), perfectsim::Fault>(())
/// ```
pub struct Inversion<'a> {
    factors: Vec<Factor<'a>>,
}

impl<'a> Inversion<'a> {
    /// `slice(level)` lists the disjoint intervals on which `log_density` is at least `level`.
    pub fn new<S: IntoIterator<Item = Bounds<f64>>>(
        log_density: impl Fn(f64) -> f64 + Send + Sync + 'a,
        slice: impl Fn(f64) -> S + Send + Sync + 'a,
    ) -> Self {
        Self {
            factors: Vec::new(),
        }
        .times(log_density, slice)
    }

    /// Multiplies the density by a further factor. Only the slices' common part need be finite.
    #[must_use]
    pub fn times<S: IntoIterator<Item = Bounds<f64>>>(
        mut self,
        log_factor: impl Fn(f64) -> f64 + Send + Sync + 'a,
        slice: impl Fn(f64) -> S + Send + Sync + 'a,
    ) -> Self {
        self.factors.push(Factor {
            log_value: Box::new(log_factor),
            slice: Box::new(move |level| slice(level).into_iter().collect()),
        });
        self
    }
}

impl Kernel for Inversion<'_> {
    type State = f64;

    fn step(&self, x: &mut f64, rng: &mut Stream) -> Result<(), Fault> {
        let mut common = vec![Bounds::new(f64::NEG_INFINITY, f64::INFINITY)];
        for factor in &self.factors {
            let level = level_under((factor.log_value)(*x), *x, rng)?;
            let slice = (factor.slice)(level);
            if let Some(piece) = slice
                .iter()
                .find(|piece| piece.lower.is_nan() || piece.upper.is_nan())
            {
                return Err(Fault::Other(format!(
                    "the slice at level {level} has the piece {piece:?}"
                )));
            }
            common = intersect(&common, &slice);
        }
        let length: f64 = common.iter().map(|piece| piece.width()).sum();
        let mut remaining = length * rng.random::<f64>();
        let Some(last) = common.last().filter(|_| length.is_finite()) else {
            return Err(Fault::Other(format!(
                "the slice through {x:?} is empty or infinite"
            )));
        };
        *x = last.upper;
        for piece in &common {
            if remaining < piece.width() {
                *x = piece.lower + remaining;
                break;
            }
            remaining -= piece.width();
        }
        Ok(())
    }
}

fn intersect(some: &[Bounds<f64>], others: &[Bounds<f64>]) -> Pieces {
    let pairs = some.iter().flat_map(|a| others.iter().map(move |b| (a, b)));
    pairs
        .map(|(a, b)| Bounds::new(a.lower.max(b.lower), a.upper.min(b.upper)))
        .filter(|piece| piece.lower <= piece.upper)
        .collect()
}
