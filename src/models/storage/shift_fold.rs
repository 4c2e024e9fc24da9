//! Shift-and-fold for the density ∝ y^(power − 1) on (0, z), across every z up to a top.
//!
//! At each z the layer is (ratio·z, z). The top's layer, the widest, is shifted to end at z and then
//! folded into z's own. No path serves as another's reference, so a step is a function of z alone.

use rand::RngExt;

use crate::coupler::floor;
use crate::variate::exponential;
use crate::{Bounds, Stream};

#[derive(Debug, Clone, Copy)]
pub(super) struct ShiftFold {
    top: f64,
    /// A layer's left end over its right.
    ratio: f64,
    /// The width of the top's layer, and the spacing of the lattice that shifts it.
    spacing: f64,
    /// The lattice point in the top's layer.
    top_point: f64,
}

impl ShiftFold {
    /// `power` must be above 1, so that the density rises and layers end at z.
    #[inline]
    pub(super) fn new(power: f64, top: f64, rng: &mut Stream) -> Self {
        let (along, depth) = (exponential(rng), exponential(rng));
        let log_ratio = -along / power - depth / (power - 1.0);
        let ratio = log_ratio.exp();
        // `exp_m1` is slow, and needed only where the subtraction would lose many digits.
        let spacing = top
            * if log_ratio < -1e-3 {
                1.0 - ratio
            } else {
                -log_ratio.exp_m1()
            };
        Self {
            top,
            ratio,
            spacing,
            top_point: top - spacing * rng.random::<f64>(),
        }
    }

    #[inline]
    pub(super) fn value(&self, z: f64) -> f64 {
        self.fold(self.shifted(z), z)
    }

    /// The hull of the values over an interval of z.
    ///
    /// A value lies between z's lattice point and z. So the least is in the first lattice cell and
    /// the greatest in the last, and within a cell the folded value is concave.
    #[inline]
    pub(super) fn hull(&self, z: Bounds<f64>) -> Bounds<f64> {
        let (first, last) = (self.shifted(z.lower), self.shifted(z.upper));
        if z.lower == z.upper || (first == last && self.keeps(last, z.upper)) {
            return Bounds::point(self.fold(first, z.lower));
        }
        // Rounding may carry a value between the extremes a little past them.
        let slack = 8.0 * f64::EPSILON;
        let least = if self.keeps(first, z.lower) {
            first
        } else {
            let at_cell_end = if first == last {
                self.fold(first, z.upper)
            } else {
                self.ratio * (first + self.spacing)
            };
            self.fold(first, z.lower).min(at_cell_end) * (1.0 - slack)
        };
        let greatest = if self.keeps(last, z.upper) {
            last
        } else {
            let beyond_cell = (self.top - (last + self.spacing)).max(0.0);
            let peak = self.top - (self.top * beyond_cell / (1.0 + self.ratio)).sqrt();
            // Just past the last z that keeps the point, the fold jumps to z itself.
            let first_folded = z.lower.max(last / self.ratio);
            self.folded(last, peak.max(first_folded).min(z.upper)) * (1.0 + slack)
        };
        Bounds::new(least, greatest)
    }

    /// The lattice point at or just below z.
    #[inline]
    fn shifted(&self, z: f64) -> f64 {
        self.top_point + self.spacing * floor((z - self.top_point) * self.spacing.recip())
    }

    #[inline]
    fn keeps(&self, point: f64, z: f64) -> bool {
        point >= self.ratio * z || z >= self.top_point
    }

    #[inline]
    fn fold(&self, point: f64, z: f64) -> f64 {
        if self.keeps(point, z) {
            point
        } else {
            self.folded(point, z)
        }
    }

    #[inline]
    fn folded(&self, point: f64, z: f64) -> f64 {
        z * (self.ratio + (point + self.spacing - z) / (self.top - z))
    }
}
