//! A region's polygons, whichever format they come in.

mod doubts;
mod geojson;
mod json;
mod vertices;
mod wkt;

use super::cell;
use super::error::Problem;
use super::notes::Notes;
use super::options::Assume;
use super::table::Table;
use crate::data::wording::counted;
use crate::point_process::{MOST_VERTICES, Point, Region};

/// Far more than the most vertices take, however they are laid out.
const MOST_BYTES: usize = 200 * MOST_VERTICES;

type Ring = Vec<Point>;
/// An outer ring, and then those of its holes.
type Polygon = Vec<Ring>;

pub(super) fn parse(text: &str, assume: Assume, notes: &mut Notes) -> Result<Region, Problem> {
    if text.len() > MOST_BYTES {
        let cause = format!(
            "a region's file may hold at most {} MB; simplify its outline",
            MOST_BYTES / 1_000_000
        );
        return Err(Problem::new(cause));
    }
    let first_line = cell::content_lines(text).find(|(_, line)| !is_comment(line));
    let first_line = first_line.unwrap_or_default().1;
    let polygons = if first_line.starts_with('{') {
        geojson::polygons(&without_comments(text, notes), notes)?
    } else if let Some(polygons) = wkt::polygons(text, notes)? {
        polygons
    } else {
        let remark = match wkt::is_header(&first_line.to_ascii_lowercase()) {
            true => "; nor does any cell hold a POLYGON",
            false => "",
        };
        let table = Table::parse(text, assume, notes)?;
        vertices::polygons(&table, notes).map_err(|problem| problem.adding(remark))?
    };
    if polygons.iter().all(Vec::is_empty) {
        return Err(Problem::new("the file holds no polygon"));
    }
    let region = Region::polygons(&polygons).map_err(|error| Problem::new(error.to_string()))?;
    let parts = polygons.iter().filter(|rings| !rings.is_empty()).count();
    let rings = || polygons.iter().flatten();
    let vertices: usize = rings()
        .map(|ring| ring.len() - usize::from(ring.first() == ring.last()))
        .sum();
    let [left, right, bottom, top] = region.window().edges();
    notes.add(format!(
        "read {} with {} and {vertices} vertices, of area {:?}; x runs from {left:?} to {right:?}, and y from {bottom:?} to {top:?}",
        counted(parts, "polygon"),
        counted(rings().count() - parts, "hole"),
        region.area() as f32,
    ));
    Ok(region)
}

fn is_comment(line: &str) -> bool {
    cell::is_comment(line) || line.trim_start().starts_with("//")
}

/// JSON has no comments, but people write them. Every line keeps its number.
fn without_comments(text: &str, notes: &mut Notes) -> String {
    let comments = (1..).zip(text.lines()).filter(|(_, line)| is_comment(line));
    notes.add_lines("skipped a comment", comments.map(|(line, _)| line));
    let lines = text.split_inclusive('\n');
    lines
        .map(|line| if is_comment(line) { "\n" } else { line })
        .collect()
}
