//! Lines that lie above or below a curve.

use super::curve::{Curve, Shape, gentle_sag};
use super::outward::{add, scale, subtract};
use crate::formula::Interval;

/// A curve over an interval of its argument.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub x: Interval,
    /// The values at the two ends.
    pub ends: [Interval; 2],
}

impl Span {
    pub const UNKNOWN: Self = Self {
        x: Interval::ENTIRE,
        ends: [Interval::ENTIRE; 2],
    };

    #[inline]
    pub fn new(curve: Curve, x: Interval) -> Self {
        Self {
            x,
            ends: [curve.at(x.low), curve.at(x.high)],
        }
    }

    /// A slope, and the values of curve(x) − slope·x at the ends.
    ///
    /// That difference is convex or concave with the curve, so they bound it on one side. Towards an
    /// infinite end the slope is the curve's limit, so the difference is monotone and one end does.
    #[inline]
    pub fn chord(&self, curve: Curve) -> Option<(f64, Interval)> {
        let Self { x, ends } = *self;
        let (slope, both) = match (x.low.is_finite(), x.high.is_finite()) {
            (true, true) => ((ends[1].high - ends[0].high) / x.width(), [0, 1]),
            (false, true) => (curve.far_slopes()[0], [1, 1]),
            (true, false) => (curve.far_slopes()[1], [0, 0]),
            (false, false) => return None,
        };
        if !slope.is_finite() {
            return None;
        }
        let [left, right] = curve.far_slopes();
        let slope = slope.clamp(left.min(right), left.max(right));
        let height = |end: usize| {
            subtract(
                ends[end],
                scale(Interval::point([x.low, x.high][end]), slope),
            )
        };
        let heights = height(both[0]).hull(height(both[1]));
        heights.width().is_finite().then_some((slope, heights))
    }

    /// A slope, and an enclosure of curve(x) − slope·x over the whole span.
    #[inline]
    pub fn band(&self, curve: Curve) -> Option<(f64, Interval)> {
        let x = self.x;
        // Then rounding moves the middle by well under a thousandth of the width.
        if !(x.width().is_finite() && x.width() > 1e-11 * x.abs().high + 1e-200) {
            return None;
        }
        let (slope, heights) = self.chord(curve)?;
        let band = match curve.shape() {
            Shape::Monotone => return None,
            Shape::Gentle => add(heights, gentle_sag(x)),
            // The gap to the chord is concave, so it is at most twice that in the middle.
            Shape::Convex | Shape::Concave => {
                let middle = x.low + 0.5 * x.width();
                let height = subtract(curve.at(middle), scale(Interval::point(middle), slope));
                heights.hull(add(height, scale(subtract(height, heights), 1.001)))
            }
        };
        Some((slope, band))
    }
}

/// Encloses the slope and the height at 0 of the tangent at `x`, which bounds the curve everywhere.
#[inline]
pub(super) fn tangent(curve: Curve, x: f64) -> Option<(Interval, Interval)> {
    // Any tangent will do, and this one does not overflow.
    let x = if curve == Curve::Exp { x.min(600.0) } else { x };
    let slope = curve.slope(x);
    let height = subtract(curve.at(x), scale(slope, x));
    (x.is_finite() && (slope.width() + height.width()).is_finite()).then_some((slope, height))
}
