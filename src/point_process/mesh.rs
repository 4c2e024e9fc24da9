//! Checks a region's rings, and cuts what they enclose into triangles.

use std::collections::HashMap;
use std::fmt;

use spade::handles::{FixedFaceHandle, FixedVertexHandle, PossiblyOuterTag};
use spade::{ConstrainedDelaunayTriangulation, Point2, PositionInTriangulation, Triangulation};

use super::{Point, Window};
use crate::{Error, cancel};

pub(crate) const MOST_VERTICES: usize = 1_000_000;

type Triangles = ConstrainedDelaunayTriangulation<Point2<f64>>;
type Edge = [FixedVertexHandle; 2];

/// A triangulation in which every edge of a ring is an edge of triangles. Its predicates are exact.
pub(super) struct Mesh {
    pub rings: Vec<Vec<Point>>,
    pub window: Window,
    pub area: f64,
    triangles: Triangles,
    /// For each face.
    is_inside: Vec<bool>,
}

/// What the rings say of one directed edge.
#[derive(Clone, Copy, Default)]
struct Border {
    /// How many more polygons cover its left side than its right.
    rise: i32,
    ring: usize,
}

impl Mesh {
    pub(super) fn new(polygons: &[Vec<Vec<Point>>]) -> Result<Self, Error> {
        let count: usize = polygons.iter().flatten().map(Vec::len).sum();
        if !(1..=MOST_VERTICES).contains(&count) {
            return Err(refusal(
                format!("with {count} vertices"),
                format!("it may have from 3 to {MOST_VERTICES}"),
            ));
        }
        let rings: Vec<Vec<Point>> = polygons.iter().flatten().cloned().collect();
        let are_holes = polygons
            .iter()
            .flat_map(|rings| (0..rings.len()).map(|place| place > 0));
        let mut triangles = Triangles::new();
        let handles = rings
            .iter()
            .enumerate()
            .map(|(number, ring)| insert(&mut triangles, number, ring));
        let handles = handles.collect::<Result<Vec<_>, _>>()?;

        let mut borders = HashMap::new();
        for (number, ((ring, handles), is_hole)) in
            rings.iter().zip(&handles).zip(are_holes).enumerate()
        {
            let area = signed_area(ring);
            let rise = if (area > 0.0) != is_hole { 1 } else { -1 };
            for (&from, &to) in handles.iter().zip(handles.iter().cycle().skip(1)) {
                constrain(
                    &mut triangles,
                    [from, to],
                    Border { rise, ring: number },
                    &mut borders,
                )?;
            }
        }
        let is_inside = faces_inside(&triangles, &borders)?;

        let extent = |of: fn(&Point) -> f64| {
            let values = rings.iter().flatten().map(of);
            (
                values.clone().fold(f64::INFINITY, f64::min),
                values.fold(f64::NEG_INFINITY, f64::max),
            )
        };
        let (x, y) = (extent(|point| point.0), extent(|point| point.1));
        if !is_inside.contains(&true) {
            return Err(refusal("of area 0", "its rings enclose nothing"));
        }
        let window = Window::new(x.0, x.1, y.0, y.1)?;
        let mut mesh = Self {
            rings,
            window,
            area: 0.0,
            triangles,
            is_inside,
        };
        mesh.area = mesh
            .triangles()
            .map(|triangle| signed_area(&triangle))
            .sum();
        Ok(mesh)
    }

    /// The triangles inside, in offsets from the window's least corner.
    pub(super) fn triangles(&self) -> impl Iterator<Item = [Point; 3]> {
        let (left, bottom) = self.window.least;
        let inside = self
            .triangles
            .inner_faces()
            .filter(|face| self.is_inside[face.index()]);
        inside.map(move |face| {
            face.positions()
                .map(|corner| (corner.x - left, corner.y - bottom))
        })
    }

    pub(super) fn contains(&self, (x, y): Point) -> bool {
        let has_inside_on_left = |edge: spade::handles::DirectedEdgeHandle<'_, _, _, _, _>| {
            self.is_inside[edge.face().index()]
        };
        match self
            .triangles
            .locate(spade::mitigate_underflow(Point2::new(x, y)))
        {
            PositionInTriangulation::OnFace(face) => self.is_inside[face.index()],
            PositionInTriangulation::OnEdge(edge) => {
                let edge = self.triangles.directed_edge(edge);
                has_inside_on_left(edge) || has_inside_on_left(edge.rev())
            }
            PositionInTriangulation::OnVertex(vertex) => self
                .triangles
                .vertex(vertex)
                .out_edges()
                .any(has_inside_on_left),
            _ => false,
        }
    }
}

/// Adds a ring's vertices from coarse to fine. In their own order, a smooth ring takes quadratic time.
fn insert(
    triangles: &mut Triangles,
    number: usize,
    ring: &[Point],
) -> Result<Vec<FixedVertexHandle>, Error> {
    let mut order: Vec<usize> = (0..ring.len()).collect();
    order.sort_by_key(|&place| std::cmp::Reverse(place.trailing_zeros()));
    let mut handles = vec![None; ring.len()];
    for place in order {
        checkpoint()?;
        let (x, y) = ring[place];
        let vertex = spade::mitigate_underflow(Point2::new(x, y));
        let inserted = match handles[place & place.wrapping_sub(1)] {
            Some(near) => triangles.insert_with_hint(vertex, near),
            None => triangles.insert(vertex),
        };
        let cause = format_args!(
            "vertex {} of ring {} must have finite coordinates below 1e60",
            place + 1,
            number + 1
        );
        handles[place] = Some(inserted.map_err(|_| refusal(at((x, y)), cause.to_string()))?);
    }
    let mut handles: Vec<_> = handles.into_iter().flatten().collect();
    handles.dedup();
    if handles.len() - usize::from(handles.len() > 1 && handles.first() == handles.last()) < 3 {
        let place = ring
            .first()
            .map_or("with an empty ring".into(), |&first| at(first));
        return Err(refusal(
            place,
            format!("ring {} has fewer than 3 vertices", number + 1),
        ));
    }
    Ok(handles)
}

/// Makes an edge of a ring an edge of triangles, or several where vertices lie on it.
fn constrain(
    triangles: &mut Triangles,
    [from, to]: Edge,
    border: Border,
    borders: &mut HashMap<Edge, Border>,
) -> Result<(), Error> {
    checkpoint()?;
    let parts = triangles.try_add_constraint(from, to);
    if parts.is_empty() && from != to {
        let own = [from, to].map(|vertex| point(triangles.vertex(vertex).position()));
        let other = triangles
            .get_conflicting_edges_between_vertices(from, to)
            .next();
        let place = other.map_or(own[0], |other| crossing(own, other.positions().map(point)));
        let ring =
            other.and_then(|other| borders.get(&other.vertices().map(|vertex| vertex.fix())));
        let crossed = match ring.map(|other| other.ring) {
            Some(ring) if ring != border.ring => format!("ring {}", ring + 1),
            _ => "itself".into(),
        };
        let cause = format!(
            "ring {} crosses {crossed} there, on its edge from {:?} to {:?}",
            border.ring + 1,
            own[0],
            own[1]
        );
        return Err(refusal(at(place), cause));
    }
    let position = |vertex| point(triangles.vertex(vertex).position());
    let is_rising = position(from) < position(to);
    for part in parts {
        let [a, b] = triangles
            .directed_edge(part)
            .vertices()
            .map(|vertex| vertex.fix());
        let rise = if (position(a) < position(b)) == is_rising {
            border.rise
        } else {
            -border.rise
        };
        for (edge, rise) in [([a, b], rise), ([b, a], -rise)] {
            let known = borders.entry(edge).or_default();
            *known = Border {
                rise: known.rise + rise,
                ring: border.ring,
            };
        }
    }
    Ok(())
}

/// Counts the polygons that cover each face, from the outside in. It must be one or none.
fn faces_inside(
    triangles: &Triangles,
    borders: &HashMap<Edge, Border>,
) -> Result<Vec<bool>, Error> {
    let mut covers = vec![None; triangles.num_all_faces()];
    covers[triangles.outer_face().index()] = Some(0);
    // Each edge waits with the cover of its left side.
    let mut waiting: Vec<_> = triangles.convex_hull().map(|edge| (edge, 0)).collect();
    while let Some((edge, cover)) = waiting.pop() {
        let beyond = edge.rev();
        let face: FixedFaceHandle<PossiblyOuterTag> = beyond.face().fix();
        if covers[face.index()].is_some() {
            continue;
        }
        let border = borders
            .get(&beyond.vertices().map(|vertex| vertex.fix()))
            .copied()
            .unwrap_or_default();
        let cover = cover + border.rise;
        if !(0..=1).contains(&cover) {
            let fault = if cover < 0 {
                "is a hole outside its polygon"
            } else {
                "overlaps another polygon"
            };
            let cause = format!(
                "ring {} crosses itself at a vertex, or {fault}",
                border.ring + 1
            );
            return Err(refusal(at(point(beyond.from().position())), cause));
        }
        covers[face.index()] = Some(cover);
        waiting.extend([(beyond.next(), cover), (beyond.prev(), cover)]);
    }
    Ok(covers.into_iter().map(|cover| cover == Some(1)).collect())
}

/// Positive if the ring runs anticlockwise.
pub(crate) fn signed_area(ring: &[Point]) -> f64 {
    let Some(&(x, y)) = ring.first() else {
        return 0.0;
    };
    let twice = |[a, b]: &[Point; 2]| (a.0 - x) * (b.1 - y) - (b.0 - x) * (a.1 - y);
    ring.array_windows().map(twice).sum::<f64>() / 2.0
}

fn crossing([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Point {
    let (before, after) = (signed_area(&[c, d, a]), signed_area(&[c, d, b]));
    let share = before / (before - after);
    (a.0 + share * (b.0 - a.0), a.1 + share * (b.1 - a.1))
}

fn point(position: Point2<f64>) -> Point {
    (position.x, position.y)
}

fn at(point: Point) -> String {
    format!("at {point:?}")
}

fn refusal(place: impl fmt::Display, cause: impl Into<String>) -> Error {
    Error::parameter("region", format_args!("{place}"), cause)
}

pub(super) fn checkpoint() -> Result<(), Error> {
    cancel::checkpoint().map_err(|_| Error::Cancelled { draw: 0 })
}

impl fmt::Debug for Mesh {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{} rings of area {}",
            self.rings.len(),
            self.area
        )
    }
}
