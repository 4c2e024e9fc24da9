//! Polygons from a table with a row for each vertex.

use super::{Polygon, Ring, doubts};
use crate::io::read::error::Problem;
use crate::io::read::frame::Frame;
use crate::io::read::notes::Notes;
use crate::io::read::number;
use crate::io::read::table::Table;
use crate::point_process::{Point, signed_area};

const AXES: [[&str; 2]; 13] = [
    ["x", "y"],
    ["easting", "northing"],
    ["longitude", "latitude"],
    ["lon", "lat"],
    ["long", "lat"],
    ["lng", "lat"],
    ["longitude", "lat"],
    ["lon", "latitude"],
    ["long", "latitude"],
    ["lng", "latitude"],
    ["east", "north"],
    ["point_x", "point_y"],
    ["xcoord", "ycoord"],
];
/// Headings of columns that say which ring a vertex is on.
const RINGS: [&str; 10] = [
    "ring", "part", "polygon", "piece", "group", "hole", "id", "l1", "l2", "l3",
];
/// Finding which rings are holes compares each with all the others.
const MOST_RINGS: usize = 10_000;

pub(super) fn polygons(table: &Table, notes: &mut Notes) -> Result<Vec<Polygon>, Problem> {
    let (frame, axes) = frame(table, notes)?;
    let numbers = frame.numbers(&axes, notes);
    let [x, y] = [0, 1].map(|axis| frame.read(axes[axis], |cell| numbers.finite(cell)));
    let mut keys = Vec::new();
    for heading in RINGS {
        keys.extend(frame.column(heading)?);
    }
    // A column that changes on every row numbers the vertices.
    keys.retain(|&column| {
        frame
            .cells(column)
            .zip(frame.cells(column).skip(1))
            .any(|(a, b)| a == b)
    });
    let used = [axes.as_slice(), &keys].concat();
    frame.note_unused(
        &used,
        "a column named \"ring\" would say which ring a vertex is on",
        notes,
    );
    let keys: Vec<Vec<&str>> = keys
        .iter()
        .map(|&column| frame.cells(column).collect())
        .collect();

    let mut rings: Vec<Ring> = Vec::new();
    for (row, vertex) in x?.into_iter().zip(y?).enumerate() {
        let is_open = |ring: &&mut Ring| ring.len() < 4 || ring.first() != ring.last();
        match rings
            .last_mut()
            .filter(is_open)
            .filter(|_| keys.iter().all(|key| key[row] == key[row - 1]))
        {
            Some(ring) => ring.push(vertex),
            None => rings.push(vec![vertex]),
        }
    }
    if rings.len() > MOST_RINGS {
        return Err(Problem::new(format!(
            "a table may hold at most {MOST_RINGS} rings; save the region as GeoJSON or WKT"
        )));
    }
    doubts::check(&frame, &used, &rings, notes)?;
    Ok(nested(rings))
}

/// The rows, and the columns of x and y.
fn frame<'a>(table: &'a Table, notes: &mut Notes) -> Result<(Frame<'a>, Vec<usize>), Problem> {
    let has =
        |names: &&[&str; 2]| Frame::with_columns(table, *names, &mut Notes::default()).is_ok();
    let rows = table.rows();
    match AXES.iter().find(has) {
        None if !rows.is_empty()
            && rows[0].filled().count() == 2
            && rows[0].filled().all(number::is_number) =>
        {
            let frame = Frame::new(None, rows, table, notes)?;
            let columns = frame.occupied();
            match columns.len() {
                2 => Ok((frame, columns)),
                _ => Err(Problem::new(
                    "a table with more than two columns needs a header that names x and y",
                )),
            }
        }
        names => Frame::with_columns(table, names.unwrap_or(&AXES[0]), notes),
    }
}

/// A ring within an odd number of others is a hole. To the region it is all one whose hole it is.
fn nested(rings: Vec<Ring>) -> Vec<Polygon> {
    let areas: Vec<f64> = rings.iter().map(|ring| signed_area(ring).abs()).collect();
    let span = |ring: &Ring| {
        ring.iter()
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), point| {
                (low.min(point.1), high.max(point.1))
            })
    };
    let spans: Vec<(f64, f64)> = rings.iter().map(span).collect();
    let is_hole = |own: usize| {
        let y = spans[own].0 + 0.4142 * (spans[own].1 - spans[own].0);
        let mut own_crossings: Vec<f64> = crossings(&rings[own], y).collect();
        own_crossings.sort_by(f64::total_cmp);
        let [left, right, ..] = own_crossings[..] else {
            return false;
        };
        let may_hold =
            |&other: &usize| areas[other] > areas[own] && spans[other].0 < y && y < spans[other].1;
        let around = (0..rings.len())
            .filter(may_hold)
            .flat_map(|other| crossings(&rings[other], y));
        around.filter(|&x| x < left.midpoint(right)).count() % 2 == 1
    };
    let are_holes: Vec<bool> = (0..rings.len()).map(is_hole).collect();
    let first_outer = are_holes.iter().position(|is_hole| !is_hole).unwrap_or(0);
    let mut rings: Vec<(Ring, bool)> = rings.into_iter().zip(are_holes).collect();
    if !rings.is_empty() {
        rings[..=first_outer].rotate_right(1);
    }
    let mut polygons: Vec<Polygon> = Vec::new();
    for (ring, is_hole) in rings {
        match polygons.last_mut().filter(|_| is_hole) {
            Some(polygon) => polygon.push(ring),
            None => polygons.push(vec![ring]),
        }
    }
    polygons
}

/// Where the ring crosses the line at this height.
fn crossings(ring: &[Point], y: f64) -> impl Iterator<Item = f64> {
    let edges = ring.iter().zip(ring.iter().cycle().skip(1));
    edges
        .filter(move |(a, b)| (a.1 > y) != (b.1 > y))
        .map(move |(a, b)| a.0 + (y - a.1) / (b.1 - a.1) * (b.0 - a.0))
}
