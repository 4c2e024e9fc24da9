//! Finds the column that says which node each row of a file is for.

use std::collections::{HashMap, HashSet};

use super::error::Problem;
use super::frame::Frame;
use super::{cell, labels, number};
use crate::data::Labels;

/// Headings of a column that says which node a row is for.
const KEYS: [&str; 5] = ["node", "vertex", "nodeid", "coordinate", "id"];
/// Headings of a column that may only describe numbered nodes.
const CAPTIONS: [&str; 3] = ["name", "label", "variable"];

/// The column that identifies each row's node, if any does.
pub(super) fn key_column(
    frame: &Frame,
    used: &[usize],
    graph: Option<&Labels>,
) -> Result<Option<usize>, Problem> {
    let headed = |headings: &[&str]| -> Result<Vec<usize>, Problem> {
        headings
            .iter()
            .filter_map(|heading| frame.column(heading).transpose())
            .collect()
    };
    let (keys, mut captions) = (headed(&KEYS)?, headed(&CAPTIONS)?);
    let mut others = frame.occupied();
    let row_names = others
        .first()
        .copied()
        .filter(|&i| cell::is_index_heading(frame.names[i]));
    let row_names = row_names.filter(|&column| !cell::count_up(frame.cells(column)));
    others.retain(|column| !used.contains(column));

    if let Some(graph) = graph.filter(|graph| graph.names().is_some()) {
        // Whatever its heading, the column that holds the most of the graph's names is the key.
        let hits = |&column: &usize| {
            let found = frame.cells(column).filter_map(|cell| graph.find(cell));
            found.collect::<HashSet<_>>().len()
        };
        let best = others
            .iter()
            .chain(&captions)
            .chain(&keys)
            .copied()
            .max_by_key(hits);
        let declared = keys
            .iter()
            .chain(&captions)
            .copied()
            .chain(row_names)
            .next();
        return Ok(best
            .filter(|best| 2 * hits(best) > graph.count())
            .or(declared));
    }
    if let Some(&column) = keys.first() {
        return Ok(Some(column));
    }
    if let Some(column) = row_names {
        if captions.is_empty() && frame.cells(column).all(number::is_number) {
            let cause = "the row numbers in the first column are not 1, 2, 3, …; \
                         name the column \"node\" if they are nodes, or else delete it";
            return Err(Problem::at(frame.rows[0].line, cause));
        }
        captions.push(column);
    }
    let is_numbered = |&i: &usize| {
        frame
            .cells(i)
            .any(|node| labels::index_from(0, node).is_some())
    };
    Ok(captions
        .into_iter()
        .find(|column| graph.is_none() || is_numbered(column)))
}

/// Refuses to go by the order of the rows if a column suggests another order.
pub(super) fn refuse_possible_key(
    frame: &Frame,
    used: &[usize],
    graph: Option<&Labels>,
) -> Result<(), Problem> {
    let rows = frame.rows.len();
    let names = graph.and_then(Labels::names);
    let similar: HashMap<String, usize> = names
        .unwrap_or_default()
        .iter()
        .map(|name| cell::key(name))
        .zip(0..)
        .collect();
    let suggests_another_order = |&column: &usize| {
        let cells = || frame.cells(column);
        let first = usize::from(!cells().any(|cell| number::whole(cell) == Some(0)));
        let place = |cell| match graph.filter(|_| names.is_some()) {
            Some(graph) => graph
                .find(cell)
                .or_else(|| similar.get(&cell::key(cell)).copied()),
            None => labels::index_from(first, cell).filter(|&index| index < rows),
        };
        let places: Vec<_> = cells()
            .zip(0..)
            .filter_map(|(cell, row)| Some((place(cell)?, row)))
            .collect();
        // A few small numbers are chance, but a name is not.
        let enough = names.is_some() || 4 * places.len() >= 3 * rows;
        let is_counter = names.is_some() && cell::count_up(cells());
        enough
            && !is_counter
            && places.iter().any(|(place, row)| place != row)
            && cell::are_distinct(cells())
    };
    let mut others = frame
        .occupied()
        .into_iter()
        .filter(|column| !used.contains(column));
    match others.find(suggests_another_order) {
        Some(column) => Err(Problem::near(
            frame.header_line,
            format!(
                "column {} can say which node each row is for, or be other data; name it \"node\" \
                 to match rows by it, or pass --assume row-order to take them as they come",
                frame.describe(column)
            ),
        )),
        None => Ok(()),
    }
}
