//! The rectangle that holds the points.

use super::Point;
use crate::{Error, error};

/// A rectangle with sides along the axes, edges included.
///
/// ```
/// use perfectsim::point_process::Window;
///
/// let window = Window::new(-1.0, 1.0, 0.0, 3.0)?;
/// assert_eq!(window.area(), 6.0);
/// assert!(window.contains((0.0, 3.0)));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Window {
    pub(super) least: Point,
    pub(super) greatest: Point,
}

impl Window {
    /// The unit square.
    pub const UNIT: Self = Self {
        least: (0.0, 0.0),
        greatest: (1.0, 1.0),
    };

    /// The window with these edges. Its width and height lie between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn new(x_min: f64, x_max: f64, y_min: f64, y_max: f64) -> Result<Self, Error> {
        let edges = [x_min, x_max, y_min, y_max];
        let finite = edges.iter().all(|edge| edge.is_finite());
        error::require(finite, "window", edges, "its edges must be finite numbers")?;
        let cause = "it is empty: each minimum must be below its maximum";
        error::require(x_min < x_max && y_min < y_max, "window", edges, cause)?;
        error::moderate("window width", x_max - x_min)?;
        error::moderate("window height", y_max - y_min)?;
        Ok(Self {
            least: (x_min, y_min),
            greatest: (x_max, y_max),
        })
    }

    /// The extent in x.
    pub fn width(&self) -> f64 {
        self.greatest.0 - self.least.0
    }

    /// The extent in y.
    pub fn height(&self) -> f64 {
        self.greatest.1 - self.least.1
    }

    /// `[x_min, x_max, y_min, y_max]`.
    pub(crate) fn edges(&self) -> [f64; 4] {
        [self.least.0, self.greatest.0, self.least.1, self.greatest.1]
    }

    /// Width times height.
    pub fn area(&self) -> f64 {
        self.width() * self.height()
    }

    /// Whether the point is inside or on an edge.
    pub fn contains(&self, (x, y): Point) -> bool {
        (self.least.0..=self.greatest.0).contains(&x)
            && (self.least.1..=self.greatest.1).contains(&y)
    }

    /// About the area around a point in which rounding can carry another across `range` from it.
    pub(super) fn blurred_area(&self, range: f64) -> f64 {
        let spacing = |least: f64, greatest: f64| f64::EPSILON * least.abs().max(greatest.abs());
        let x_spacing = spacing(self.least.0, self.greatest.0);
        let y_spacing = spacing(self.least.1, self.greatest.1);
        let square = |sign: f64| {
            (2.0 * (range + sign * x_spacing)).clamp(0.0, self.width())
                * (2.0 * (range + sign * y_spacing)).clamp(0.0, self.height())
        };
        square(0.5) - square(-0.5)
    }

    /// The point at an offset from the least corner.
    ///
    /// The chain works in offsets, which keep their precision in a window far from the origin.
    #[inline]
    pub(super) fn place(&self, (x, y): Point) -> Point {
        (
            (self.least.0 + x).min(self.greatest.0),
            (self.least.1 + y).min(self.greatest.1),
        )
    }
}
