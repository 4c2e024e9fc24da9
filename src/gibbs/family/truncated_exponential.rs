//! Exponential laws on an interval, coupled through their slices.

use rand::Rng;

use super::Exponential;
use crate::coupler::{Coupler, Fold, HALF_LINE, LINE, Shrinkage};
use crate::lanes::{LANES, Row, Streams, each, exp, upto, vectorised};
use crate::variate::{exponential, exponential_abreast, open_uniform};
use crate::{Bounds, Error, Seed, Stream, error};

/// One slice of every exponential density on an interval: part of the noise of
/// [`TruncatedExponential`] and [`FoldedExponential`].
///
/// ```
/// use perfectsim::gibbs::family::{ExponentialSliceNoise, FoldedExponential};
/// use perfectsim::{Stream, coupler::Coupler};
///
/// let family = FoldedExponential::new(3.0, 0.0)?;
/// let (slice, fold): (ExponentialSliceNoise, _) = family.noise(&mut Stream::new(1));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct ExponentialSliceNoise {
    /// The probability whose quantile the slice is drawn through.
    probability: f64,
    /// How far below the log density there it lies.
    depth: f64,
}

impl ExponentialSliceNoise {
    #[inline]
    fn new(rng: &mut Stream) -> Self {
        Self {
            probability: open_uniform(rng.next_u64()),
            depth: exponential(rng),
        }
    }

    /// The slice's length on a support of length `width`. It shrinks as `rate` rises from 0.
    #[inline]
    fn length(&self, rate: f64, width: f64) -> f64 {
        self.length_given(rate, width, || self.tail(rate * width).ln())
    }

    /// The density at the quantile over that at 0, where its logarithm falls so much in all.
    #[inline(always)]
    fn tail(&self, whole_fall: f64) -> f64 {
        1.0 - self.probability * (1.0 - exp(-whole_fall))
    }

    #[inline(always)]
    fn length_given(&self, rate: f64, width: f64, log_tail: impl FnOnce() -> f64) -> f64 {
        let whole_fall = rate * width;
        if self.depth >= whole_fall {
            return width;
        }
        // `exp` and `ln` are much the quicker, and lose digits only when the density is nearly flat.
        let log_tail = if whole_fall > 0.125 {
            log_tail()
        } else {
            (self.probability * (-whole_fall).exp_m1()).ln_1p()
        };
        let length = (self.depth - log_tail) / rate;
        if length > width { width } else { length }
    }
}

/// Each lane's length. In a loop of their own, the logarithms do not wait for each other.
#[inline(always)]
fn lengths(slice: impl Fn(usize) -> ExponentialSliceNoise, rates: &Row, width: f64) -> Row {
    let mut row = [0.0; LANES];
    for lane in upto(LANES) {
        row[lane] = slice(lane).tail(rates[lane] * width);
    }
    let logs: Row = each(|lane| row[lane].ln());
    each(|lane| slice(lane).length_given(rates[lane], width, || logs[lane]))
}

/// Density ∝ e^(−rate·x) on an interval, by its **rate**. The draw falls as the rate rises.
///
/// On a finite interval the rate may have either sign, and the coupler is [`Shrinkage`].
///
/// ```
/// use perfectsim::{Stream, coupler::Coupler, gibbs::family::TruncatedExponential};
///
/// let family = TruncatedExponential::new(1.0, 3.0)?;
/// let noise = family.noise(&mut Stream::new(1));
/// assert!(family.value(2.0, &noise) <= family.value(-2.0, &noise));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct TruncatedExponential {
    support: Bounds<f64>,
}

impl TruncatedExponential {
    /// The family from a finite `lower` to `upper`, which may be infinite.
    pub fn new(lower: f64, upper: f64) -> Result<Self, Error> {
        let support = Bounds::new(error::finite("lower end", lower)?, upper);
        error::require(
            upper > lower,
            "upper end",
            upper,
            "it must be above the lower end",
        )?;
        let is_measurable = upper.is_infinite() || support.width().is_finite();
        error::require(
            is_measurable,
            "upper end",
            upper,
            "the interval's length overflows",
        )?;
        Ok(Self { support })
    }
}

impl Coupler for TruncatedExponential {
    type Noise = (ExponentialSliceNoise, Seed);

    #[inline]
    fn noise(&self, rng: &mut Stream) -> Self::Noise {
        (ExponentialSliceNoise::new(rng), Seed::new(rng))
    }

    #[inline]
    fn value(&self, rate: f64, (slice, seed): &Self::Noise) -> f64 {
        let Bounds { lower, upper } = self.support;
        if upper.is_infinite() {
            let excess = Exponential::new();
            return lower + excess.value(rate, &excess.noise(&mut seed.stream()));
        }
        let length = slice.length(rate.abs(), upper - lower);
        let inner = if rate >= 0.0 {
            Bounds::new(lower, lower + length)
        } else {
            Bounds::new(upper - length, upper)
        };
        Shrinkage::new(self.support, &mut seed.stream()).point_in(inner)
    }

    #[inline]
    fn bounds(&self, rate: Bounds<f64>, noise: &Self::Noise) -> Bounds<f64> {
        rate.map_antimonotone(|rate| self.value(rate, noise))
    }

    fn parameters(&self) -> Bounds<f64> {
        if self.support.upper.is_finite() {
            LINE
        } else {
            HALF_LINE
        }
    }

    fn support(&self) -> Bounds<f64> {
        self.support
    }
}

/// Density ∝ e^(−rate·x) on (0, upper), by its **rate**, coupled by a [`Fold`] of the widest slice.
///
/// The draw is **not monotone** in the rate, so its bounds are the fold's hull.
///
/// ```
/// use perfectsim::{Bounds, StateSet, Stream, coupler::Coupler, gibbs::family::FoldedExponential};
///
/// let family = FoldedExponential::new(3.0, 0.0)?;
/// let noise = family.noise(&mut Stream::new(1));
/// assert!(family.bounds(Bounds::new(1.0, 2.0), &noise).contains(&family.value(1.5, &noise)));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct FoldedExponential {
    upper: f64,
    least_rate: f64,
}

impl FoldedExponential {
    /// The family for rates from `least_rate` up. If `upper` is infinite, that must be above 0.
    pub fn new(upper: f64, least_rate: f64) -> Result<Self, Error> {
        error::require(upper > 0.0, "upper end", upper, "it must be positive")?;
        let check = if upper.is_finite() {
            error::non_negative
        } else {
            error::moderate
        };
        let least_rate = check("rate", least_rate)?;
        Ok(Self { upper, least_rate })
    }

    /// The fold of the widest slice, from a random word.
    #[inline]
    fn fold(&self, slice: &ExponentialSliceNoise, word: u64) -> Fold {
        let widest = slice.length(self.least_rate, self.upper);
        Fold::through(Bounds::new(0.0, widest), widest * open_uniform(word))
    }

    /// The bounds, given a way to find the slice's length at the greatest rate and at the least.
    #[inline(always)]
    fn hull(
        &self,
        rate: Bounds<f64>,
        noise @ (_, fold): &(ExponentialSliceNoise, Fold),
        shortest: impl FnOnce() -> f64,
        longest: impl FnOnce() -> f64,
    ) -> Bounds<f64> {
        if keeps_point(rate.upper, noise) {
            return Bounds::point(fold.point());
        }
        let shortest = shortest();
        let longest = if rate.lower == rate.upper {
            shortest
        } else if fold.point() <= shortest || keeps_point(rate.lower, noise) {
            // The hull is the same for all lengths that reach the point.
            self.upper
        } else {
            longest().max(shortest)
        };
        fold.hull(Bounds::new(shortest, longest))
    }
}

/// Whether the slice surely holds the fold's point, which takes no logarithm to tell.
#[inline]
fn keeps_point(rate: f64, (slice, fold): &(ExponentialSliceNoise, Fold)) -> bool {
    fold.point() * rate <= slice.depth
}

impl Coupler for FoldedExponential {
    type Noise = (ExponentialSliceNoise, Fold);

    #[inline(always)]
    fn noise(&self, rng: &mut Stream) -> Self::Noise {
        let slice = ExponentialSliceNoise::new(rng);
        (slice, self.fold(&slice, rng.next_u64()))
    }

    #[inline]
    fn value(&self, rate: f64, noise @ (slice, fold): &Self::Noise) -> f64 {
        if keeps_point(rate, noise) {
            return fold.point();
        }
        fold.point_in(Bounds::new(0.0, slice.length(rate, self.upper)))
    }

    #[inline]
    fn bounds(&self, rate: Bounds<f64>, noise: &Self::Noise) -> Bounds<f64> {
        let length = |rate| noise.0.length(rate, self.upper);
        self.hull(rate, noise, || length(rate.upper), || length(rate.lower))
    }

    fn bounds_abreast(&self, rate: &Bounds<Row>, rng: &mut Streams, draws: Bounds<&mut Row>) {
        vectorised!({
            let (quantiles, depths) = (rng.next_words(), exponential_abreast(rng));
            let (points, probabilities) = (
                rng.next_words(),
                each::<_, LANES>(|lane| open_uniform(quantiles[lane])),
            );
            let slice = |lane: usize| ExponentialSliceNoise {
                probability: probabilities[lane],
                depth: depths[lane],
            };
            let shortest = lengths(slice, &rate.upper, self.upper);
            let longest = lengths(slice, &rate.lower, self.upper);
            draws.fill(|lane| {
                let noise = (slice(lane), self.fold(&slice(lane), points[lane]));
                self.hull(rate.lane(lane), &noise, || shortest[lane], || longest[lane])
            })
        })
    }

    fn parameters(&self) -> Bounds<f64> {
        Bounds::new(self.least_rate, f64::INFINITY)
    }

    fn support(&self) -> Bounds<f64> {
        Bounds::new(0.0, self.upper)
    }
}
