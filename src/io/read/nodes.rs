//! Parameters that each node has for itself.

use std::collections::HashSet;

use super::error::Problem;
use super::frame::{Frame, ends_in_sum, no_such_column};
use super::labels;
use super::notes::Notes;
use super::separator::Separator;
use super::table::{Row, Table};
use super::{cell, number};
use crate::data::Labels;
use crate::data::wording::{counted, list, quote};
use crate::data::{EdgeList, NodeTable};

/// Headings of a column that says which node a row is for.
const KEYS: [&str; 5] = ["node", "vertex", "nodeid", "coordinate", "id"];
/// Headings of a column that may only describe numbered nodes.
const CAPTIONS: [&str; 3] = ["name", "label", "variable"];

/// What is known of the nodes before their file is read.
#[derive(Debug)]
pub enum KnownNodes<'a> {
    /// An edge list, to which the file may add isolated nodes.
    Edges(&'a mut EdgeList),
    /// Exactly these nodes, as on a lattice or in a matrix.
    Exactly(&'a Labels),
    /// Nothing: the file's rows are the nodes.
    Unknown,
}

pub(super) fn parse(
    text: &str,
    parameters: &[&str],
    known: KnownNodes,
    notes: &mut Notes,
) -> Result<NodeTable, Problem> {
    let is_parameter = |name: &str| parameters.iter().any(|p| cell::key(p) == cell::key(name));
    let table = Table::parse_with(text, |lines| detect(lines, is_parameter), notes)?;
    let frame = Frame::find(&table, |row: Row| row.filled().any(is_parameter), notes)?;
    let wanted = parameters
        .iter()
        .copied()
        .map(quote)
        .collect::<Vec<_>>()
        .join(" or ");
    let frame = frame.ok_or_else(|| no_such_column(&table, |_| wanted.clone()))?;
    labels::check_count(frame.rows.len())?;

    let (mut names, mut used) = (Vec::new(), Vec::new());
    for &parameter in parameters {
        if let Some(column) = frame.column(parameter)? {
            names.push(parameter.to_owned());
            used.push(column);
        }
    }
    let numbers = frame.numbers(&used, notes);
    let values = used
        .iter()
        .map(|&column| frame.read(column, |cell| numbers.extended(cell)));
    let values = values.collect::<Result<Vec<_>, _>>()?;

    let graph = match &known {
        KnownNodes::Edges(graph) => Some(&graph.labels),
        KnownNodes::Exactly(labels) => Some(*labels),
        KnownNodes::Unknown => None,
    };
    let key = key_column(&frame, &used, graph)?;
    if key.is_none() && graph.is_none() {
        refuse_gaps(&frame)?;
        if values.iter().all(|column| ends_in_sum(column)) {
            notes.add("the last row is the sum of those above, but is read as a node");
        }
    }
    let (labels, order) = match key {
        Some(column) => match_rows(&frame, column, known, notes)?,
        None => in_row_order(&frame, graph, notes)?,
    };
    used.extend(key);
    frame.note_unused(
        &used,
        &format!("a parameter's column is named {wanted}"),
        notes,
    );

    let arranged = values
        .iter()
        .map(|column| order.iter().map(|&row| column[row]).collect());
    let lines = order.iter().map(|&row| frame.rows[row].line).collect();
    Ok(NodeTable {
        labels,
        lines,
        columns: names.into_iter().zip(arranged).collect(),
    })
}

/// A single column has no separator, so its commas are decimal marks.
fn detect(lines: &[&str], is_parameter: impl Fn(&str) -> bool) -> Separator {
    let mut body = lines.iter().map(|line| cell::trim(line));
    let single = body.any(|line| is_parameter(line.trim_matches('"')))
        && body.all(|line| !line.ends_with(',') && !line.contains(' ') && number::is_number(line));
    if single {
        Separator::Semicolon
    } else {
        Separator::detect(lines)
    }
}

/// In a single column that sets the number of nodes, an empty row may be a missing value.
fn refuse_gaps(frame: &Frame) -> Result<(), Problem> {
    let lines = || {
        frame
            .header_line
            .into_iter()
            .chain(frame.rows.iter().map(|row| row.line))
    };
    match lines()
        .zip(lines().skip(1))
        .find(|(above, below)| above + 1 < *below)
    {
        Some((above, _)) if frame.occupied().len() == 1 => Err(Problem::at(
            above + 1,
            "the value is missing; fill in or delete this line",
        )),
        _ => Ok(()),
    }
}

/// The column that identifies each row's node, if any does.
fn key_column(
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
        let hits = |&column: &usize| frame.cells(column).filter_map(|c| graph.find(c)).count();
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

/// The nodes, and the row that each is on.
type Matching = (Labels, Vec<usize>);

fn in_row_order(
    frame: &Frame,
    graph: Option<&Labels>,
    notes: &mut Notes,
) -> Result<Matching, Problem> {
    let rows = frame.rows.len();
    let labels = graph.cloned().unwrap_or_else(|| Labels::numbered(rows));
    if labels.count() != rows {
        return Err(Problem::new(format!(
            "the file has {} for {}; give each node a row, and say which in a column \"node\"",
            counted(rows, "row"),
            counted(labels.count(), "node")
        )));
    }
    if labels.names().is_some() || frame.cells(0).any(cell::is_word) {
        notes.add(format!(
            "no column is named \"node\", so the rows are for {}",
            labels.summary()
        ));
    }
    Ok((labels, (0..rows).collect()))
}

fn match_rows(
    frame: &Frame,
    key: usize,
    known: KnownNodes,
    notes: &mut Notes,
) -> Result<Matching, Problem> {
    let nodes = frame.read(key, labels::present)?;
    let has_zero = nodes.iter().any(|node| number::whole(node) == Some(0));
    let labels = match known {
        KnownNodes::Edges(graph) => {
            add_isolated(graph, &nodes, has_zero, notes);
            labels::check_count(graph.labels.count())?;
            graph.labels.clone()
        }
        KnownNodes::Exactly(labels) => labels.clone(),
        KnownNodes::Unknown
            if nodes
                .iter()
                .all(|node| labels::index_from(0, node).is_some()) =>
        {
            Labels::numbered(nodes.len())
        }
        KnownNodes::Unknown => {
            let mut seen = HashSet::new();
            Labels::named(
                nodes
                    .iter()
                    .filter(|&&node| seen.insert(node))
                    .map(|&n| n.into())
                    .collect(),
            )
        }
    };
    let order = if has_zero && labels.first_number() == Some(1) {
        notes.add("nodes are numbered from 0 here, so node 0 is node 1, in column x1, elsewhere");
        rows_by_node(frame, &nodes, &Labels::numbered_from(0, labels.count()))?
    } else {
        rows_by_node(frame, &nodes, &labels)?
    };
    Ok((labels, order))
}

/// Adds the nodes that no edge mentions. Names go after the graph's own.
fn add_isolated(graph: &mut EdgeList, nodes: &[&str], has_zero: bool, notes: &mut Notes) {
    let before = graph.labels.count();
    let mut added: Vec<&str> = nodes.to_vec();
    added.retain(|node| graph.labels.find(node).is_none());
    labels::sort_naturally(&mut added);
    added.dedup();
    if let Some(names) = graph.labels.names() {
        let added = added.iter().map(|&name| name.to_owned());
        graph.labels = Labels::named(names.iter().cloned().chain(added).collect());
    } else if let Some(first) = graph.labels.first_number() {
        // An edge list that never mentions node 0 seemed to be numbered from 1.
        let shift = if has_zero { first } else { 0 };
        for (i, j, _) in &mut graph.edges {
            (*i, *j) = (*i + shift, *j + shift);
        }
        graph.labels = Labels::numbered_from(first - shift, nodes.len().max(before + shift));
    }
    if graph.labels.count() > before {
        notes.add(format!(
            "added nodes that are in no edge: {}",
            list(added.into_iter().map(quote))
        ));
    }
}

fn rows_by_node(frame: &Frame, nodes: &[&str], labels: &Labels) -> Result<Vec<usize>, Problem> {
    let mut rows = vec![None; labels.count()];
    for (row, node) in nodes.iter().enumerate() {
        let line = frame.rows[row].line;
        let index = labels
            .resolve(node)
            .map_err(|cause| Problem::at(line, cause))?;
        if let Some(earlier) = rows[index].replace(row) {
            let earlier = frame.rows[earlier].line;
            return Err(Problem::at(
                line,
                format!("node {} is already on line {earlier}", quote(node)),
            ));
        }
    }
    rows.iter().copied().collect::<Option<_>>().ok_or_else(|| {
        let absent = (0..rows.len())
            .filter(|&i| rows[i].is_none())
            .map(|i| labels.describe(i));
        Problem::new(format!(
            "every node needs a row, and there is none for {}",
            list(absent)
        ))
    })
}
