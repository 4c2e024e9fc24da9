//! The pieces into which a region is cut.

use super::Point;
use crate::formula::Interval;

/// The points over an interval of x that lie between two straight lines.
#[derive(Debug, Clone, Copy)]
pub(super) struct Trapezoid {
    x: [f64; 2],
    /// The lower line at each end of the interval.
    bottom: [f64; 2],
    /// How far the upper line is above it there.
    height: [f64; 2],
}

impl Trapezoid {
    pub(super) fn rectangle(width: f64, height: f64) -> Self {
        Self {
            x: [0.0, width],
            bottom: [0.0; 2],
            height: [height; 2],
        }
    }

    /// The parts of a triangle on each side of its middle corner.
    pub(super) fn of_triangle(mut corners: [Point; 3]) -> impl Iterator<Item = Self> {
        corners.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let [left, middle, right] = corners;
        let opposite = between([left.1, right.1], (middle.0 - left.0) / (right.0 - left.0));
        let (bottom, height) = (opposite.min(middle.1), (opposite - middle.1).abs());
        let parts = [
            Self {
                x: [left.0, middle.0],
                bottom: [left.1, bottom],
                height: [0.0, height],
            },
            Self {
                x: [middle.0, right.0],
                bottom: [bottom, right.1],
                height: [height, 0.0],
            },
        ];
        parts.into_iter().filter(|part| part.area() > 0.0)
    }

    pub(super) fn key(&self) -> [[u64; 2]; 3] {
        [self.x, self.bottom, self.height].map(|ends| ends.map(f64::to_bits))
    }

    pub(super) fn area(&self) -> f64 {
        (self.x[1] - self.x[0]) * self.height[0].midpoint(self.height[1])
    }

    /// The point that is these shares of the way along it and up it.
    #[inline]
    pub(super) fn at(&self, along: f64, up: f64) -> Point {
        let y = between(self.bottom, along) + up * between(self.height, along);
        (between(self.x, along).max(0.0), y.max(0.0))
    }

    /// A uniform point, from two uniform variates.
    #[inline]
    pub(super) fn point(&self, first: f64, second: f64) -> Point {
        // The quantile of a linear density, in the form that does not cancel.
        let [a, b] = self.height;
        let root = (a * a * (1.0 - first) + b * b * first).sqrt();
        self.at((first * (a + b) / (a + root)).min(1.0), second)
    }

    /// Its extents in x and in y.
    pub(super) fn extents(&self) -> [Interval; 2] {
        let tops = [0, 1].map(|end| self.bottom[end] + self.height[end]);
        let y = Interval::new(self.bottom[0].min(self.bottom[1]), tops[0].max(tops[1]));
        [Interval::new(self.x[0], self.x[1]), y]
    }

    /// Its left and right halves, and its lower and upper halves.
    pub(super) fn halvings(&self) -> [[Self; 2]; 2] {
        let side = |end: usize| {
            let half = |mut ends: [f64; 2]| {
                ends[1 - end] = ends[0].midpoint(ends[1]);
                ends
            };
            Self {
                x: half(self.x),
                bottom: half(self.bottom),
                height: half(self.height),
            }
        };
        let lower = Self {
            height: self.height.map(|height| height / 2.0),
            ..*self
        };
        let upper = Self {
            bottom: [0, 1].map(|end| self.bottom[end] + lower.height[end]),
            ..lower
        };
        [[side(0), side(1)], [lower, upper]]
    }
}

#[inline]
fn between([from, to]: [f64; 2], share: f64) -> f64 {
    from + share * (to - from)
}
