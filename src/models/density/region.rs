//! A stretch of the support, in coordinates that can be finer than the floats.

use crate::formula::{Interval, Wide};

/// A span with ends further apart than this factor is cut nearer to 1 than its middle is.
const LOPSIDED: f64 = 4.0;

/// What the numbers of a span mean.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Axis {
    /// They are x, and the formula is computed in plain floats.
    Floats,
    /// They are x − origin.
    Offset,
    /// They are ln(x − origin).
    LogAbove,
    /// They are ln(origin − x).
    LogBelow,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Region {
    pub axis: Axis,
    pub origin: f64,
    pub span: Interval,
    /// Which of the curve's expansions holds here.
    pub expansion: Option<u8>,
}

impl Region {
    pub fn new(axis: Axis, span: Interval) -> Self {
        Self {
            axis,
            origin: 0.0,
            span,
            expansion: None,
        }
    }

    pub fn with_span(self, span: Interval) -> Self {
        Self { span, ..self }
    }

    pub fn point(self, coordinate: f64) -> Self {
        self.with_span(Interval::point(coordinate))
    }

    pub fn is_logarithmic(&self) -> bool {
        matches!(self.axis, Axis::LogAbove | Axis::LogBelow)
    }

    /// Encloses x − origin.
    pub fn offset(&self) -> Wide {
        match self.axis {
            Axis::Floats | Axis::Offset => self.span.into(),
            Axis::LogAbove => Wide::from(self.span).exp(),
            Axis::LogBelow => -Wide::from(self.span).exp(),
        }
    }

    /// The float nearest to the x at a coordinate.
    #[inline]
    pub fn x(&self, coordinate: f64) -> f64 {
        match self.axis {
            Axis::Floats | Axis::Offset => self.origin + coordinate,
            Axis::LogAbove => self.origin + coordinate.exp(),
            Axis::LogBelow => self.origin - coordinate.exp(),
        }
    }

    /// The coordinate of `x`, if it is in the region.
    pub fn coordinate(&self, x: f64) -> Option<f64> {
        let coordinate = match self.axis {
            Axis::Floats | Axis::Offset => x - self.origin,
            Axis::LogAbove => (x - self.origin).ln(),
            Axis::LogBelow => (self.origin - x).ln(),
        };
        self.span.contains(coordinate).then_some(coordinate)
    }

    /// The coordinate that parts this fraction of the length in x from the rest.
    #[inline]
    pub fn along(&self, fraction: f64) -> f64 {
        let Interval { low, high } = self.span;
        if self.is_logarithmic() {
            (high + (fraction * (low - high).exp_m1()).ln_1p()).max(low)
        } else {
            (low + (high - low) * fraction).min(high)
        }
    }

    /// The log of the length in x.
    pub fn log_length(&self) -> f64 {
        if self.is_logarithmic() {
            self.span.high + (-(-self.span.width()).exp_m1()).ln()
        } else {
            self.span.width().ln()
        }
    }

    /// The log of the greatest length in x that rounds to one coordinate.
    pub fn log_grain(&self) -> f64 {
        let largest = self.span.abs().high;
        let gap = (largest - largest.next_down()).ln();
        if self.is_logarithmic() {
            gap + self.span.high
        } else {
            gap
        }
    }

    /// The end that is shorter to write: a region that closes in on a pole usually has it as an end.
    pub fn place(&self) -> f64 {
        let [low, high] = [self.span.low, self.span.high].map(|end| self.x(end));
        let length = |x: f64| format!("{x:?}").len();
        if length(high) < length(low) {
            high
        } else {
            low
        }
    }

    /// Where to cut it in two. Tails and poles span hundreds of orders of magnitude, so cuts gallop
    /// away from 1 and then close in geometrically.
    pub fn cut(&self) -> f64 {
        let Interval { low, high } = self.span.abs();
        let middle = self.span.low.midpoint(self.span.high);
        let is_one_sided = self.span.low >= 0.0 || self.span.high <= 0.0;
        if self.axis == Axis::Floats || !is_one_sided || high / LOPSIDED <= low {
            return middle;
        }
        let mean = low.max(0_f64.next_up()).sqrt() * high.sqrt();
        let cut = match (low >= 1.0, high <= 1.0) {
            (true, _) => mean.min(4.0 * low * low),
            (_, true) => mean.max(high * high / 4.0),
            _ => 1.0,
        };
        cut.copysign(middle)
    }

    /// The two parts, unless the ends are neighbouring floats.
    pub fn bisect(&self) -> Option<[Self; 2]> {
        let (Interval { low, high }, cut) = (self.span, self.cut());
        let parts = [Interval::new(low, cut), Interval::new(cut, high)];
        (low < cut && cut < high).then(|| parts.map(|span| self.with_span(span)))
    }

    /// Parts the gap between two neighbouring values of x into the offsets that round to each.
    pub fn part_gap(&self) -> Option<[Self; 2]> {
        let half = self.span.width() / 2.0;
        let side = |origin, low, high| Self {
            origin,
            ..self.with_span(Interval::new(low, high))
        };
        (self.axis == Axis::Offset && self.origin == 0.0 && half > 0.0).then(|| {
            [
                side(self.span.low, 0.0, half),
                side(self.span.high, -half, 0.0),
            ]
        })
    }
}
