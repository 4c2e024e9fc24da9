//! The polygons of a GeoJSON geometry, feature or collection.

use super::json::Json;
use super::{Polygon, Ring};
use crate::data::wording::{counted, list, quote};
use crate::io::read::error::Problem;
use crate::io::read::notes::Notes;

pub(super) fn polygons(text: &str, notes: &mut Notes) -> Result<Vec<Polygon>, Problem> {
    let root = Json::parse(text)?;
    let (mut polygons, mut skipped, mut waiting) = (Vec::new(), Vec::new(), vec![&root]);
    let (mut features, mut bare_features, mut empty) = (0, Vec::new(), 0);
    while let Some(object) = waiting.pop() {
        refuse_repeats(object)?;
        let kind = match object.member("type") {
            Json::Text(kind) => *kind,
            _ => "",
        };
        match kind.to_ascii_lowercase().as_str() {
            "featurecollection" => waiting.extend(items(object.member("features"))?.iter().rev()),
            "geometrycollection" => {
                waiting.extend(items(object.member("geometries"))?.iter().rev())
            }
            "feature" => {
                features += 1_usize;
                match object.member("geometry") {
                    Json::Null => bare_features.push(features.to_string()),
                    geometry => waiting.push(geometry),
                }
            }
            "polygon" => polygons.push(polygon(object.member("coordinates"))?),
            "multipolygon" => {
                let parts = items(object.member("coordinates"))?;
                empty += usize::from(parts.is_empty());
                for rings in parts {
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
    if !bare_features.is_empty() {
        let (count, numbers) = (counted(bare_features.len(), "feature"), list(bare_features));
        notes.add(format!(
            "skipped {count} with no \"geometry\": counting from 1, {numbers}"
        ));
    }
    empty += polygons.iter().filter(|rings| rings.is_empty()).count();
    if empty > 0 {
        notes.add(format!("skipped {}", counted(empty, "empty polygon")));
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

/// Only one of two members with the same name would be read.
fn refuse_repeats(object: &Json) -> Result<(), Problem> {
    let Json::Object(members) = object else {
        return Ok(());
    };
    for name in ["type", "features", "geometry", "geometries", "coordinates"] {
        if members.iter().filter(|member| member.0 == name).count() > 1 {
            let cause = format!("an object has the member {} twice; keep one", quote(name));
            return Err(Problem::new(cause));
        }
    }
    Ok(())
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
