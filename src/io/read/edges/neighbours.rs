//! Recognises the neighbour files of GeoDa, spdep, PySAL and INLA by their first lines.

use super::listing::Listing;
use super::{gal, gwt, inla};
use crate::data::wording::quote;
use crate::io::read::error::Problem;
use crate::io::read::options::{EdgeOptions, Header};
use crate::io::read::{cell, number};

/// Reads a neighbour file, if this is one.
pub(super) fn parse<'a>(
    text: &'a str,
    options: EdgeOptions,
) -> Option<Result<Listing<'a>, Problem>> {
    let mut lines = cell::content_lines(text);
    let (line, first) = lines.next()?;
    let words: Vec<&str> = first.split_whitespace().collect();
    let (nodes, titled) = match words[..] {
        [nodes] if options.header == Header::Auto && cell::is_digits(nodes) => (nodes, false),
        // GeoDa adds the names of the map and of its key.
        ["0" | "1", nodes, map, .., key]
            if cell::is_word(key)
                && !map.starts_with('#')
                && (words.len() == 4 || !number::is_number(map)) =>
        {
            (nodes, true)
        }
        _ => return None,
    };
    let nodes = number::whole(nodes)?;

    // A record's width, and whether it could be a node with a count of its neighbours.
    let shape = |(_, line): (usize, &str)| {
        let count = line.split_whitespace().nth(1).and_then(number::whole);
        (line.split_whitespace().count() as u64, count)
    };
    let mut shapes = lines.clone().map(shape);
    let (_, second) = lines.clone().next()?;
    let is_triple = |line: &str| {
        line.split_whitespace()
            .nth(2)
            .is_some_and(number::is_number)
    };
    let is_gwt = match titled {
        true => is_triple(second) && shape((0, second)).0 == 3,
        false => {
            shapes.clone().all(|(width, _)| width == 3)
                && shapes.clone().any(|(_, count)| count != Some(1))
        }
    };
    let (format, listing) = match shapes.find(|&shape| shape != (2, Some(0))) {
        _ if is_gwt => (
            "a GWT",
            gwt::parse(lines, (line, nodes), titled, options.weight),
        ),
        None | Some((2, Some(_))) => ("a GAL", gal::parse(lines, (line, nodes))),
        Some((_, Some(_))) if !titled => ("an INLA graph", inla::parse(lines, (line, nodes))),
        _ => return None,
    };
    if let Some(column) = options.weight.filter(|&column| column != "none" && !is_gwt) {
        let cause = format!(
            "{format} file has no weights, so there is no column {}",
            quote(column)
        );
        return Some(Err(Problem::new(cause)));
    }
    let otherwise = if titled {
        ""
    } else {
        "; if edges follow it instead, pass --header yes"
    };
    let remark = format!(" (line {line} makes this {format} file{otherwise})");
    Some(listing.map_err(|problem| problem.adding(&remark)))
}
