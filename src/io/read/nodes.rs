//! Parameters that each node has for itself.

use std::collections::HashSet;

use super::error::Problem;
use super::frame::{Frame, no_such_column};
use super::node_key::{key_column, refuse_possible_key};
use super::notes::Notes;
use super::options::Assume;
use super::row::Row;
use super::separator::Separator;
use super::table::Table;
use super::{cell, labels, number, totals};
use crate::data::wording::{counted, list, quote};
use crate::data::{EdgeList, Labels, NodeTable};

/// What is known of the nodes before their file is read.
#[derive(Debug)]
pub enum KnownNodes<'a> {
    /// An edge list, to which the file may add isolated nodes.
    Edges(&'a mut EdgeList),
    /// Exactly these nodes, as on a lattice or in a matrix.
    Exactly(&'a Labels),
    /// Nothing: the file's rows are the nodes. Unless it numbers them, they count from this.
    Unknown(usize),
}

impl KnownNodes<'_> {
    fn labels(&self) -> Option<&Labels> {
        match self {
            Self::Edges(graph) => Some(&graph.labels),
            Self::Exactly(labels) => Some(labels),
            Self::Unknown(_) => None,
        }
    }
}

pub(super) fn parse(
    text: &str,
    parameters: &[&str],
    mut known: KnownNodes,
    assume: Assume,
    notes: &mut Notes,
) -> Result<NodeTable, Problem> {
    let is_parameter = |name: &str| parameters.iter().any(|p| cell::key(p) == cell::key(name));
    let table = Table::parse_with(text, |lines| detect(lines, is_parameter), assume, notes)?;
    let frame = Frame::find(&table, |row: Row| row.filled().any(is_parameter), notes)?;
    let wanted = parameters
        .iter()
        .copied()
        .map(quote)
        .collect::<Vec<_>>()
        .join(" or ");
    let mut frame = frame.ok_or_else(|| no_such_column(&table, |_| wanted.clone()))?;
    if !assume.no_totals {
        let is_node = |name: &str| {
            known
                .labels()
                .is_some_and(|labels| labels.find(name).is_some())
        };
        totals::skip_opening(&mut frame.rows, is_node, notes);
    }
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

    if let KnownNodes::Edges(graph) = &mut known {
        confirm_range(graph, &frame, &used);
    }
    let graph = known.labels();
    let key = key_column(&frame, &used, graph)?;
    if key.is_none() && !assume.row_order {
        refuse_possible_key(&frame, &used, graph)?;
    }
    if key.is_none() && graph.is_none() {
        refuse_gaps(&frame)?;
    }
    if graph.is_none() && !assume.no_totals {
        let sum = totals::find_sum(&values.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let what = "kept a node that is the sum of the others";
        notes.add_lines(what, sum.map(|row| frame.rows[row].line));
    }
    let (labels, order) = match key {
        Some(column) => match_rows(&frame, column, known, notes)?,
        None => in_row_order(&frame, &known, notes)?,
    };
    let read = format!(
        "read {} for {}, {}",
        list(used.iter().map(|&column| frame.describe(column))),
        labels::describe(&labels, "node"),
        key.map_or("in the order of the rows".into(), |key| format!(
            "matched by column {}",
            frame.describe(key)
        ))
    );
    used.extend(key);
    frame.note_unused(
        &used,
        &format!("a parameter's column is named {wanted}"),
        notes,
    );
    notes.add(read);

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

/// Numbers that lie far apart are no names after all if the file has a row for their whole range.
fn confirm_range(graph: &mut EdgeList, frame: &Frame, used: &[usize]) {
    let rows = frame.rows.len();
    let Some(range) = graph.labels.range().filter(|range| range.count() <= rows) else {
        return;
    };
    let is_within = |node| labels::index_from(0, node).is_some_and(|index| index <= rows);
    let confirmed = match key_column(frame, used, Some(&range)) {
        Ok(Some(key)) => frame.cells(key).all(is_within),
        Ok(None) => rows == range.count(),
        Err(_) => false,
    };
    if confirmed {
        graph.confirm_range(range.count());
    }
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

/// The nodes, and the row that each is on.
type Matching = (Labels, Vec<usize>);

fn in_row_order(frame: &Frame, known: &KnownNodes, notes: &mut Notes) -> Result<Matching, Problem> {
    let rows = frame.rows.len();
    let labels = match known {
        KnownNodes::Edges(graph) => graph.labels.clone(),
        KnownNodes::Exactly(labels) => (*labels).clone(),
        &KnownNodes::Unknown(first) => Labels::numbered_from(first, rows),
    };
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
    let nodes = frame.labels(key, notes)?;
    let has_zero = nodes.iter().any(|node| number::whole(node) == Some(0));
    let labels = match known {
        KnownNodes::Edges(graph) => {
            add_isolated(graph, &nodes, has_zero, notes);
            labels::check_count(graph.labels.count())?;
            graph.labels.clone()
        }
        KnownNodes::Exactly(labels) => labels.clone(),
        KnownNodes::Unknown(first)
            if nodes
                .iter()
                .all(|node| labels::index_from(0, node).is_some())
                && !labels::are_codes(&nodes) =>
        {
            Labels::numbered_from(if has_zero { first } else { 1 }, nodes.len())
        }
        KnownNodes::Unknown(_) => {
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
        let joined = graph.edges.iter().map(|edge| edge.1 + 1).max().unwrap_or(0);
        graph.labels = Labels::numbered_from(first - shift, nodes.len().max(before).max(joined));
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
        let by_value = || {
            labels
                .find(&number::whole(node)?.to_string())
                .filter(|_| labels.names().is_none())
        };
        let index = labels
            .find(node)
            .or_else(by_value)
            .map_or_else(|| labels.resolve(node), Ok)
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
