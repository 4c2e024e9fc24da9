//! Where a process lives: a rectangle, a torus, or polygons with holes.

use std::sync::Arc;

use super::mesh::Mesh;
use super::trapezoid::Trapezoid;
use super::{Point, Window};
use crate::Error;

/// The part of the plane that a process lives on. A [`Window`] converts into one.
///
/// ```
/// use perfectsim::point_process::{Region, Window};
///
/// let shore = vec![(0.0, 0.0), (4.0, 0.0), (0.0, 4.0)];
/// let lake = vec![(1.0, 1.0), (2.0, 1.0), (1.0, 2.0)];
/// let island = Region::polygons(&[vec![shore, lake]])?;
/// assert_eq!(island.area(), 7.5);
/// assert!(island.contains((0.5, 0.5)) && !island.contains((1.2, 1.2)));
/// assert_eq!(Region::torus(Window::UNIT).area(), 1.0);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Region {
    window: Window,
    shape: Shape,
}

#[derive(Debug, Clone)]
enum Shape {
    Rectangle,
    Torus,
    Polygons(Arc<Mesh>),
}

impl Region {
    /// The window with its opposite edges joined.
    ///
    /// A [`ConditionalIntensity`](super::ConditionalIntensity) is given each neighbour's nearest
    /// image, which may lie outside the window. Plain distances are then those on the torus.
    pub fn torus(window: Window) -> Self {
        Self {
            window,
            shape: Shape::Torus,
        }
    }

    /// Polygons, each of which is its outer ring followed by those of its holes.
    ///
    /// A ring may run either way, and may repeat its first vertex at the end. Rings may touch and
    /// share edges, but not cross. There may be 1,000,000 vertices in all.
    pub fn polygons(polygons: &[Vec<Vec<Point>>]) -> Result<Self, Error> {
        let mesh = Mesh::new(polygons)?;
        Ok(Self {
            window: mesh.window,
            shape: Shape::Polygons(Arc::new(mesh)),
        })
    }

    /// Its area.
    pub fn area(&self) -> f64 {
        match &self.shape {
            Shape::Polygons(mesh) => mesh.area,
            _ => self.window.area(),
        }
    }

    /// Whether the point is inside or on an edge.
    pub fn contains(&self, point: Point) -> bool {
        self.window.contains(point)
            && match &self.shape {
                Shape::Polygons(mesh) => mesh.contains(point),
                _ => true,
            }
    }

    /// The smallest window that holds it.
    pub fn window(&self) -> Window {
        self.window
    }

    pub(crate) fn is_torus(&self) -> bool {
        matches!(self.shape, Shape::Torus)
    }

    pub(crate) fn fills_its_window(&self) -> bool {
        !matches!(self.shape, Shape::Polygons(_))
    }

    /// Its outline, as rings whose last vertex leads back to the first.
    #[cfg(feature = "plot")]
    pub(crate) fn rings(&self) -> Vec<Vec<Point>> {
        let Window { least, greatest } = self.window;
        match &self.shape {
            Shape::Polygons(mesh) => mesh.rings.clone(),
            _ => vec![vec![
                least,
                (greatest.0, least.1),
                greatest,
                (least.0, greatest.1),
            ]],
        }
    }

    /// Pieces that make it up, in offsets from its window's least corner.
    pub(super) fn pieces(&self) -> Vec<Trapezoid> {
        match &self.shape {
            Shape::Polygons(mesh) => {
                let mut pieces: Vec<_> =
                    mesh.triangles().flat_map(Trapezoid::of_triangle).collect();
                // Draws then follow from the triangles, and not from the order of rings and vertices.
                pieces.sort_unstable_by_key(Trapezoid::key);
                pieces
            }
            _ => vec![Trapezoid::rectangle(
                self.window.width(),
                self.window.height(),
            )],
        }
    }
}

impl From<Window> for Region {
    fn from(window: Window) -> Self {
        Self {
            window,
            shape: Shape::Rectangle,
        }
    }
}
