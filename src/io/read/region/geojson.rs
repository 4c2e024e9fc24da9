//! The polygons of a GeoJSON geometry, feature or collection.

use super::json::Json;
use super::{Polygon, Ring};
use crate::data::wording::{list, quote};
use crate::io::read::error::Problem;
use crate::io::read::notes::Notes;

pub(super) fn polygons(text: &str, notes: &mut Notes) -> Result<Vec<Polygon>, Problem> {
    let root = Json::parse(text)?;
    let (mut polygons, mut skipped, mut waiting) = (Vec::new(), Vec::new(), vec![&root]);
    while let Some(object) = waiting.pop() {
        let kind = match object.member("type") {
            Json::Text(kind) => *kind,
            _ => "",
        };
        match kind.to_ascii_lowercase().as_str() {
            "featurecollection" => waiting.extend(items(object.member("features"))?.iter().rev()),
            "geometrycollection" => {
                waiting.extend(items(object.member("geometries"))?.iter().rev())
            }
            "feature" if matches!(object.member("geometry"), Json::Null) => {}
            "feature" => waiting.push(object.member("geometry")),
            "polygon" => polygons.push(polygon(object.member("coordinates"))?),
            "multipolygon" => {
                for rings in items(object.member("coordinates"))? {
                    polygons.push(polygon(rings)?);
                }
            }
            "point" | "multipoint" | "linestring" | "multilinestring" => {
                skipped.push(kind.to_owned())
            }
            _ => {
                return Err(Problem::new(format!(
                    "the type {} is not one of GeoJSON's; a region is a Polygon or a MultiPolygon",
                    quote(kind)
                )));
            }
        }
    }
    skipped.sort();
    skipped.dedup();
    match (polygons.is_empty(), list(skipped)) {
        (_, skipped) if skipped.is_empty() => {}
        (true, skipped) => {
            return Err(Problem::new(format!(
                "the file holds no polygon, only {skipped}"
            )));
        }
        (false, skipped) => notes.add(format!("skipped geometries that have no area: {skipped}")),
    }
    Ok(polygons)
}

fn polygon(rings: &Json) -> Result<Polygon, Problem> {
    items(rings)?.iter().map(ring).collect()
}

/// A third coordinate is a height, which plays no part.
fn ring(positions: &Json) -> Result<Ring, Problem> {
    let point = |position: &Json| match items(position) {
        Ok(&[Json::Number(x), Json::Number(y), ..]) => Ok((x, y)),
        _ => Err(misplaced(position, "a position [x, y]")),
    };
    items(positions)?.iter().map(point).collect()
}

fn items<'a>(value: &'a Json) -> Result<&'a [Json<'a>], Problem> {
    match value {
        Json::List(items) => Ok(items),
        _ => Err(misplaced(value, "a list")),
    }
}

fn misplaced(value: &Json, wanted: &str) -> Problem {
    Problem::new(format!(
        "{} stands where {wanted} belongs",
        value.describe()
    ))
}
