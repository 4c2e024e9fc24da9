//! The mass, the moments and draws of the standard normal law on an interval.
//!
//! All are measured from the mode, which is the interval's point nearest 0. Far into a tail they
//! then keep their digits.

use rand::RngExt;

use super::{LOG_ROOT_TAU, ray};
use crate::Stream;
use crate::variate::{exponential, normal};

/// Where the log density has fallen this far, the mass beyond is lost in rounding.
const NEGLIGIBLE_FALL: f64 = 45.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct NormalInterval {
    pub(crate) from: f64,
    pub(crate) to: f64,
    pub(crate) width: f64,
}

impl NormalInterval {
    /// The interval as a normal law with this mean and variance 1 sees it.
    #[inline(always)]
    pub(crate) fn seen_from(self, mean: f64) -> Self {
        Self {
            from: self.from - mean,
            to: self.to - mean,
            ..self
        }
    }

    /// Its point nearest `x`.
    #[inline(always)]
    pub(crate) fn nearest(self, x: f64) -> f64 {
        let x = if x < self.from { self.from } else { x };
        if x > self.to { self.to } else { x }
    }

    pub(crate) fn log_mass(self) -> f64 {
        self.log_spread() - 0.5 * self.nearest(0.0).powi(2) - LOG_ROOT_TAU
    }

    /// The logarithm of the mass over the density at the mode, to about 10⁻¹¹.
    #[inline(always)]
    pub(crate) fn log_spread(self) -> f64 {
        let side = self.upright().0;
        if side.fall(side.last()) > NEGLIGIBLE_FALL {
            ray::log_spread(side.from)
        } else {
            side.log_spread_between_ends()
        }
    }

    fn log_spread_between_ends(self) -> f64 {
        if let Some(middle) = self.middle_if_narrow() {
            let curvature = ((self.width * middle).powi(2) - self.width.powi(2)) / 24.0;
            return self.width.ln() - self.fall(self.last() - 0.5 * self.width) + curvature;
        }
        ray::log_spread(self.from) + (1.0 - self.share_beyond()).ln()
    }

    /// The mean less the mode, and the variance.
    pub(crate) fn moments(self) -> (f64, f64) {
        let (side, sign) = self.upright();
        let last = side.last();
        if let Some(middle) = side.middle_if_narrow() {
            let mean = last - side.width * (0.5 + side.width * middle / 12.0);
            return (sign * mean, side.width.powi(2) / 12.0);
        }
        let [mut mean, mut square] = ray::moments(side.from);
        if side.fall(last) <= NEGLIGIBLE_FALL {
            let (share, [far_mean, far_square]) = (side.share_beyond(), ray::moments(side.to));
            mean = (mean - share * (last + far_mean)) / (1.0 - share);
            square -= share * (last * (last + 2.0 * far_mean) + far_square);
            square /= 1.0 - share;
        }
        // On a short interval the difference of squares is mostly rounding, and the law is nearly flat.
        let variance = match side.width * (1.0 + side.to) < 0.05 {
            true => side.width.powi(2) / 12.0,
            false => (square - mean * mean).clamp(0.0, 1.0),
        };
        (sign * mean, variance)
    }

    /// A draw less the mode, by rejection that accepts about half of its tries or more.
    #[inline(always)]
    pub(crate) fn sample(self, rng: &mut Stream) -> f64 {
        if self.from < 0.0 && self.to > 0.0 && self.width > 2.0 {
            loop {
                let x = normal(rng);
                if self.from <= x && x <= self.to {
                    return x;
                }
            }
        }
        let (side, sign) = self.upright();
        sign * rng.on_copy(|rng| side.sample_off_centre(rng))
    }

    fn sample_off_centre(self, rng: &mut Stream) -> f64 {
        let last = self.last();
        if self.from < 0.0 || self.fall(last) < 1.0 {
            loop {
                let x = last - self.width * rng.random::<f64>();
                if self.fall(x) < exponential(rng) {
                    return x;
                }
            }
        }
        // Any lead is valid. This one is close to Robert's (1995) best, with no square root.
        let lead = (1.0 + self.from).recip();
        let scale = (self.from + lead).recip();
        loop {
            let x = scale * exponential(rng);
            if x <= last && (x - lead).powi(2) < 2.0 * exponential(rng) {
                return x;
            }
        }
    }

    /// The interval or its mirror image, whichever lies more above 0, and the sign that undoes that.
    #[inline(always)]
    fn upright(self) -> (Self, f64) {
        if self.to < -self.from {
            let (from, to) = (-self.to, -self.from);
            (Self { from, to, ..self }, -1.0)
        } else {
            (self, 1.0)
        }
    }

    // What follows is for an upright interval.

    /// The upper end less the mode.
    #[inline(always)]
    fn last(self) -> f64 {
        if self.from > 0.0 { self.width } else { self.to }
    }

    /// How far the log density falls over this distance from the mode.
    #[inline(always)]
    fn fall(self, distance: f64) -> f64 {
        distance * (self.from.max(0.0) + 0.5 * distance)
    }

    /// Where the density changes this little, a series is sharper than a difference of tails.
    fn middle_if_narrow(self) -> Option<f64> {
        let middle = self.from.midpoint(self.to);
        (self.width * (1.0 + middle) < 1e-2).then_some(middle)
    }

    /// P(Z > to | Z > from).
    fn share_beyond(self) -> f64 {
        (ray::log_spread(self.to) - self.fall(self.last()) - ray::log_spread(self.from)).exp()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The log spread, the mean less the mode and the variance, by Simpson's rule.
    fn by_quadrature(side: NormalInterval) -> [f64; 3] {
        const PANELS: u32 = 8000;
        let mode = side.nearest(0.0);
        let reach = 90.0 / (mode.abs() + mode.hypot(9.5));
        let (low, high) = match mode {
            0.0 => (side.from, side.to),
            ..0.0 => (-side.width, 0.0),
            _ => (0.0, side.width),
        };
        let (low, high) = (low.max(-reach), high.min(reach));
        let step = (high - low) / f64::from(PANELS);
        let [mass, first, second] = [0, 1, 2].map(|power| {
            let term = |i: u32| {
                let x = low + step * f64::from(i);
                let weight = f64::from(if i.is_multiple_of(PANELS) {
                    1
                } else {
                    2 << (i % 2)
                });
                weight * x.powi(power) * (-x * (mode + 0.5 * x)).exp()
            };
            (0..=PANELS).map(term).sum::<f64>()
        });
        let mean = first / mass;
        [(mass * step / 3.0).ln(), mean, second / mass - mean * mean]
    }

    #[test]
    fn the_mass_and_the_moments_match_quadrature() {
        let near = (-70..100).step_by(3).map(|i| f64::from(i) * 0.131);
        for from in near.chain([-1e-3, 0.0, 12.0, 99.0, 101.0, 1e5, 1e90]) {
            for size in [1e-9, 0.0099, 0.0102, 0.7, 9.0, 60.0, f64::INFINITY] {
                let width = size / (1.0 + from.abs());
                let to = from + width;
                for (from, to) in [(from, to), (-to, -from)] {
                    let side = NormalInterval { from, to, width };
                    let [log_spread, mean, variance] = by_quadrature(side);
                    let found = side.moments();
                    assert!((side.log_spread() - log_spread).abs() < 1e-10, "{side:?}");
                    assert!((found.0 - mean).abs() < 1e-6 * variance.sqrt(), "{side:?}");
                    assert!((found.1 / variance - 1.0).abs() < 1e-3, "{side:?}");
                }
            }
        }
    }
}
