//! Undirected graphs from lists of edges.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::edge_columns::EdgeColumns;
use super::error::Problem;
use super::frame::Frame;
use super::labels;
use super::notes::Notes;
use super::number;
use super::table::Table;
use crate::data::MAX_NODES;
use crate::data::wording::{counted, list, quote};
use crate::data::{EdgeList, Labels};

/// The node at each end of each row.
type Ends = [Vec<usize>; 2];

pub(super) fn parse(text: &str, notes: &mut Notes) -> Result<EdgeList, Problem> {
    let table = Table::parse(text, notes)?;
    let EdgeColumns {
        frame,
        ends,
        weight,
    } = EdgeColumns::find(&table, notes)?;
    let names = [
        frame.read(ends[0], labels::present)?,
        frame.read(ends[1], labels::present)?,
    ];
    // A few words among numbers are slips, and must not turn every number into a name.
    let numbers = names
        .iter()
        .flatten()
        .filter(|name| number::is_number(name))
        .count();
    let (labels, [from, to]) = if numbers > frame.rows.len() {
        numbered(&frame, ends, notes)?
    } else {
        named(&names, notes)?
    };
    let weights = match weight {
        Some(column) => {
            let numbers = frame.numbers(&[column], notes);
            frame.read(column, |cell| numbers.finite(cell))?
        }
        None => vec![1.0; from.len()],
    };

    if let Some(row) = (0..from.len()).find(|&row| from[row] == to[row]) {
        let node = labels.describe(from[row]);
        let cause = format!("node {node} is joined to itself; delete this self-loop");
        return Err(Problem::at(frame.rows[row].line, cause));
    }
    let pair = |row: usize| (from[row].min(to[row]), from[row].max(to[row]));
    let mut listed: Vec<_> = (0..from.len()).map(|row| (pair(row), row)).collect();
    listed.sort_unstable();

    let (mut edges, mut repeats) = (Vec::new(), Vec::new());
    for same in listed.chunk_by(|a, b| a.0 == b.0) {
        let ((i, j), first) = same[0];
        let mut seen = [false; 2];
        for &(_, row) in same {
            if weights[row] != weights[first] {
                let cause = format!(
                    "the edge between {} and {} has weight {} here but {} on line {}; \
                     edges have no direction, so keep one weight",
                    labels.describe(i),
                    labels.describe(j),
                    weights[row],
                    weights[first],
                    frame.rows[first].line
                );
                return Err(Problem::at(frame.rows[row].line, cause));
            }
            if std::mem::replace(&mut seen[usize::from(from[row] == i)], true) {
                repeats.push(frame.rows[row].line);
            }
        }
        edges.push((i, j, weights[first]));
    }
    let both_ways = listed.len() - edges.len() - repeats.len();
    if both_ways > 0 {
        notes.add(format!(
            "{} listed in both directions, counted once",
            counted(both_ways, "edge")
        ));
    }
    repeats.sort_unstable();
    notes.add_lines("skipped a repeated edge", repeats);
    Ok(EdgeList { labels, edges })
}

fn numbered(
    frame: &Frame,
    columns: [usize; 2],
    notes: &mut Notes,
) -> Result<(Labels, Ends), Problem> {
    let mut ends = [
        frame.read(columns[0], node_number)?,
        frame.read(columns[1], node_number)?,
    ];
    let first = usize::from(!ends.iter().any(|nodes| nodes.contains(&0)));
    ends.iter_mut().flatten().for_each(|node| *node -= first);
    let count = ends.iter().flatten().max().map_or(0, |last| last + 1);
    labels::check_count(count)?;
    let labels = Labels::numbered_from(first, count);
    if first == 0 {
        notes.add("nodes are numbered from 0, so node 0 is column x1");
    }
    let mut joined = vec![false; count];
    ends.iter().flatten().for_each(|&node| joined[node] = true);
    if joined.contains(&false) {
        let isolated = (0..count)
            .filter(|&node| !joined[node])
            .map(|node| labels.describe(node));
        notes.add(format!(
            "numbers in no edge are isolated nodes: {}",
            list(isolated)
        ));
    }
    Ok((labels, ends))
}

fn node_number(cell: &str) -> Result<usize, String> {
    match number::whole(cell) {
        Some(node) if node <= MAX_NODES as u64 => Ok(node as usize),
        None if !cell.bytes().all(|byte| byte.is_ascii_digit()) => Err(format!(
            "{} is not a node number (0, 1, 2, …) like the others; number all nodes or name all",
            quote(cell)
        )),
        _ => Err(format!(
            "node number {} is above the limit of {MAX_NODES}; \
             number the nodes from 1, or put a letter before each number to make it a name",
            quote(cell)
        )),
    }
}

fn named(ends: &[Vec<&str>; 2], notes: &mut Notes) -> Result<(Labels, Ends), Problem> {
    let distinct: HashSet<&str> = ends.iter().flatten().copied().collect();
    labels::check_count(distinct.len())?;
    let mut names = Vec::from_iter(distinct);
    labels::sort_naturally(&mut names);
    note_lookalikes(&names, notes);
    let labels = Labels::named(names.into_iter().map(String::from).collect());
    let ends = ends
        .each_ref()
        .map(|end| end.iter().filter_map(|name| labels.find(name)).collect());
    Ok((labels, ends))
}

/// "Bern", "BERN" and "Bern." are three nodes, which may not be what was meant.
fn note_lookalikes(names: &[&str], notes: &mut Notes) {
    let mut seen = HashMap::new();
    let pairs = list(names.iter().filter_map(|&name| {
        let plain: String = name.trim_end_matches('.').nfkc().collect();
        let other = seen.insert(plain.to_lowercase(), name)?;
        Some(format!("{} and {}", quote(other), quote(name)))
    }));
    if !pairs.is_empty() {
        notes.add(format!(
            "names that look alike are different nodes: {pairs}"
        ));
    }
}
