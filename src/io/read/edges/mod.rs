//! Undirected graphs from lists of edges or of neighbours.
//!
//! Each format gives a `Listing`. Its nodes get their places, and its lines are merged into edges.

mod columns;
mod comments;
mod doubts;
mod gal;
mod gwt;
mod header;
mod inla;
mod listing;
mod neighbours;
mod networkx;
mod node_ids;

use super::error::Problem;
use super::notes::Notes;
use super::options::{Assume, EdgeOptions};
use super::table::Table;
use super::{cell, labels};
use crate::data::EdgeList;
use crate::data::wording::{counted, span};
use crate::limits::are_mirrored;
use listing::Listing;

/// A `#` can be part of a name, so it starts a comment within a line only if the file needs that.
pub(super) fn parse(
    text: &str,
    options: EdgeOptions,
    assume: Assume,
    notes: &mut Notes,
) -> Result<EdgeList, Problem> {
    let earlier_notes = notes.clone();
    parse_whole_lines(text, options, assume, notes).or_else(|problem| {
        let (text, lines) = match text.contains('#').then(|| comments::strip(text)) {
            Some((text, lines)) if !lines.is_empty() => (text, lines),
            _ => return Err(problem),
        };
        *notes = earlier_notes;
        notes.add_lines("skipped a comment after the data", lines);
        parse_whole_lines(&text, options, assume, notes)
            .map_err(|second| neighbours::parse(&text, options).map_or(problem, |_| second))
    })
}

fn parse_whole_lines(
    text: &str,
    options: EdgeOptions,
    assume: Assume,
    notes: &mut Notes,
) -> Result<EdgeList, Problem> {
    let table;
    let listing = if networkx::recognises(text) {
        networkx::parse(text, options.weight, notes)?
    } else if let Some(listing) = neighbours::parse(text, options) {
        let comments = (1..)
            .zip(text.lines())
            .filter(|(_, line)| cell::is_comment(line));
        notes.add_lines("skipped a comment", comments.map(|(line, _)| line));
        listing?
    } else {
        table = Table::parse(text, assume, notes)?;
        columns::parse(&table, options, notes)?
    };
    let (labels, ends) = node_ids::place(&listing, options.node_ids, notes)?;
    let mut graph = EdgeList {
        labels,
        edges: Vec::new(),
    };
    merge(&listing, &ends, &mut graph, notes)?;

    let format = listing
        .format
        .map(|name| format!("the format is {name}, and "));
    let weights = match &listing.weights {
        Some(weights) => format!(
            "the weights in {} are {}",
            weights.place,
            span(weights.values.iter().copied())
        ),
        None => "every weight is 1".into(),
    };
    notes.add(format!(
        "read {}; {}{weights}",
        describe(&graph),
        format.unwrap_or_default()
    ));
    Ok(graph)
}

/// A graph's nodes and edges, in words without a semicolon.
pub(super) fn describe(graph: &EdgeList) -> String {
    let edges = graph.edges.iter().filter(|edge| edge.2 != 0.0).count();
    format!(
        "{} and {}",
        labels::describe(&graph.labels, "node"),
        counted(edges, "edge")
    )
}

/// Gives `graph` each listed pair once.
fn merge(
    listing: &Listing,
    [from, to]: &[Vec<usize>; 2],
    graph: &mut EdgeList,
    notes: &mut Notes,
) -> Result<(), Problem> {
    let (labels, lines) = (&graph.labels, &listing.lines);
    let weight = |row: usize| {
        listing
            .weights
            .as_ref()
            .map_or(1.0, |weights| weights.values[row])
    };
    // A matrix in long form lists its diagonal too.
    if let Some(row) = (0..from.len()).find(|&row| from[row] == to[row] && weight(row) != 0.0) {
        let node = labels.describe(from[row]);
        let cause = format!("node {node} is joined to itself; delete this self-loop");
        return Err(Problem::at(lines[row], cause));
    }
    let pair = |row: usize| (from[row].min(to[row]), from[row].max(to[row]));
    let rows = (0..from.len()).filter(|&row| from[row] != to[row]);
    let mut listed: Vec<_> = rows.map(|row| (pair(row), row)).collect();
    listed.sort_unstable();

    let (mut repeats, mut both_ways) = (Vec::new(), 0);
    for same in listed.chunk_by(|a, b| a.0 == b.0) {
        let (((i, j), first), (_, last)) = (same[0], same[same.len() - 1]);
        let mut seen = [false; 2];
        for &(_, row) in same {
            if !are_mirrored(weight(row), weight(first), 0.0) {
                let cause = format!(
                    "the edge between {} and {} has weight {} here but {} on line {}; \
                     edges have no direction, so keep one weight, or pass --weight none",
                    labels.describe(i),
                    labels.describe(j),
                    weight(row),
                    weight(first),
                    lines[first]
                );
                return Err(Problem::at(lines[row], cause));
            }
            if std::mem::replace(&mut seen[usize::from(from[row] == i)], true) {
                repeats.push(lines[row]);
            }
        }
        both_ways += usize::from(seen == [true; 2]);
        graph
            .edges
            .push((i, j, weight(first).midpoint(weight(last))));
    }
    let one_way = graph.edges.len() - both_ways;
    if listing.both_ways && one_way > 0 {
        let edges = counted(one_way, "edge");
        notes.add(format!(
            "{edges} listed from one end only, taken to join both"
        ));
    } else if !listing.both_ways && both_ways > 0 {
        let edges = counted(both_ways, "edge");
        notes.add(format!("{edges} listed in both directions, counted once"));
    }
    repeats.sort_unstable();
    notes.add_lines("skipped a repeated edge", repeats);
    Ok(())
}
