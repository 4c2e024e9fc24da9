//! Finds the header of a table of edges, if it has one.

use super::doubts;
use crate::data::wording::quote;
use crate::io::read::error::Problem;
use crate::io::read::frame::{Frame, MAX_TITLES, skip_titles, usual_extent};
use crate::io::read::notes::Notes;
use crate::io::read::options::{EdgeOptions, Header};
use crate::io::read::row::Row;
use crate::io::read::separator::Separator;
use crate::io::read::table::Table;
use crate::io::read::{cell, number};

/// Headings that no one would give to nodes.
pub(super) const ENDS: [[&str; 2]; 12] = [
    ["from", "to"],
    ["source", "target"],
    ["source", "destination"],
    ["origin", "destination"],
    ["src", "dst"],
    ["src", "dest"],
    ["sender", "receiver"],
    ["fromnode", "tonode"],
    ["fromid", "toid"],
    ["fromnodeid", "tonodeid"],
    ["sourceid", "targetid"],
    ["node", "neighbor"],
];

/// Headings that could also be nodes.
const DOUBTFUL_ENDS: [[&str; 2]; 11] = [
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["vertex1", "vertex2"],
    ["id1", "id2"],
    ["v1", "v2"],
    ["x1", "x2"],
    ["var1", "var2"],
    ["i", "j"],
    ["u", "v"],
    ["row", "col"],
    ["start", "end"],
];

pub(super) const WEIGHTS: [&str; 7] = [
    "weight",
    "weights",
    "w",
    "interaction",
    "coupling",
    "strength",
    "value",
];

pub(super) fn heading(row: Row, pairs: &[[&'static str; 2]]) -> Option<[&'static str; 2]> {
    let keys: Vec<String> = row.filled().map(cell::key).collect();
    pairs
        .iter()
        .copied()
        .find(|pair| pair.iter().all(|&end| keys.iter().any(|key| key == end)))
}

/// The frame of a table whose header, if it has one, is not among `ENDS`, and the number of nodes
/// if its first row declares it.
pub(super) fn unnamed_frame<'a>(
    table: &'a Table,
    options: EdgeOptions,
    notes: &mut Notes,
) -> Result<(Frame<'a>, Option<u64>), Problem> {
    let mut rows = table.rows();
    let width = usual_extent(&rows);
    let is_wordy = |row: &&Row| row.filled().take(2).all(cell::is_word);
    let is_numeric = |row: &&Row| row.filled().take(2).all(number::is_number);
    let top = rows
        .iter()
        .take(MAX_TITLES + 1)
        .take_while(is_wordy)
        .count();
    let numbered =
        top < rows.len() && 2 * rows[top..].iter().filter(is_numeric).count() > rows.len() - top;

    // Above numbered edges, words cannot be an edge. Above named ones, a lone cell can be half of
    // one, so it is a title only if an empty row or a header follows.
    let titles = if numbered {
        let fits =
            |row: &Row| row.filled().count() > 1 && (width - 1..=width).contains(&row.extent());
        top - usize::from(rows[..top].last().is_some_and(fits))
    } else {
        let lone = rows[..top]
            .iter()
            .take_while(|row| row.filled().count() == 1)
            .count();
        let set_apart = (1..rows.len()).contains(&lone)
            && (rows[lone].line > rows[lone - 1].line + 1
                || is_header(&rows[lone..], options.weight).unwrap_or(false));
        if set_apart { lone } else { 0 }
    };
    skip_titles(&mut rows, titles, notes);

    let (first, rest) = (rows[0], &rows[1..]);
    let declared = doubts::declared_nodes(first, rest).filter(|_| options.header != Header::No);
    let is_numbers = first.filled().all(number::is_number);
    let has_header = match options.header {
        Header::No => false,
        // Words that fit no columns were the header, although they were skipped as a title.
        Header::Yes => {
            titles == 0 || !is_numbers || declared.is_some() || doubts::counts_columns(first)
        }
        Header::Auto if numbered && titles < top => true,
        Header::Auto if declared.is_some() => is_size_line(first, rest, table.separator)?,
        Header::Auto if doubts::counts_columns(first) => {
            check_column_numbers(first, rest, table.separator, notes)?;
            false
        }
        Header::Auto => !(numbered && top > 0) && is_header(&rows, options.weight)?,
    };
    let header = has_header.then(|| rows.remove(0));
    let declared = declared.filter(|_| has_header);
    let what = if declared.is_some() {
        "found the numbers of nodes and edges"
    } else {
        "found a header"
    };
    notes.add_lines(what, header.map(|header| header.line));
    let names = header.filter(|header| {
        declared.is_none() && (!is_numbers || header.extent() == usual_extent(&rows))
    });
    Ok((Frame::new(names, rows, table, notes)?, declared))
}

/// Whether a first row that counts the nodes and edges is meant to. It is refused if it can be an edge.
fn is_size_line(first: Row, rest: &[Row], separator: Separator) -> Result<bool, Problem> {
    let (nodes, edges) = (first.get(0), first.get(1));
    if first.extent() != usual_extent(rest) || nodes == edges {
        return Ok(true);
    }
    // As a repeated edge it changes nothing, and a short CSV file fits by chance.
    let is_same = |row: &Row| [(nodes, edges), (edges, nodes)].contains(&(row.get(0), row.get(1)));
    if rest.iter().any(is_same) || (rest.len() < 3 && separator != Separator::Spaces) {
        return Ok(false);
    }
    let cause = format!(
        "this can be an edge, or say that there are {nodes} nodes and {edges} edges; \
         pass --header no for an edge, or --header yes for the sizes"
    );
    Err(Problem::at(first.line, cause))
}

fn check_column_numbers(
    first: Row,
    rest: &[Row],
    separator: Separator,
    notes: &mut Notes,
) -> Result<(), Problem> {
    if doubts::is_unlike_edges(first, rest, separator) {
        let cause = "this can be an edge, or the header that pandas puts over unnamed columns; \
                     pass --header no for an edge, or --header yes for a header";
        return Err(Problem::at(first.line, cause));
    }
    if separator != Separator::Spaces && first.extent() <= 3 {
        let what = "took 0,1 for an edge (pass --header yes if it is a header from pandas)";
        notes.add_lines(what, [first.line]);
    }
    Ok(())
}

/// Whether the first row is a header, where it could be an edge between named nodes.
fn is_header(rows: &[Row], weight: Option<&str>) -> Result<bool, Problem> {
    let [first, rest @ ..] = rows else {
        return Ok(false);
    };
    let cells: Vec<&str> = first.filled().collect();
    if first.get(0).is_empty() && rest.iter().any(|row| !row.get(0).is_empty()) {
        // pandas numbers unnamed columns, and leaves the cell over its index empty.
        let numbered = cells == ["0", "1"] || cells == ["0", "1", "2"];
        if numbered && cell::count_up(rest.iter().map(|row| row.get(0))) {
            return Ok(true);
        }
    }
    let [from, to, ref others @ ..] = cells[..] else {
        return Ok(false);
    };
    let below = || rest.iter().flat_map(|row| row.filled());
    if rest.is_empty()
        || !cells.iter().all(|cell| cell::is_word(cell))
        || below().any(|cell| cell == from || cell == to)
    {
        return Ok(false);
    }
    // "node1" heads a column unless the file has nodes such as "node3".
    let stem = |name: &str| cell::key(name.trim_end_matches(char::is_numeric));
    let is_familiar = heading(*first, &DOUBTFUL_ENDS).is_some() && {
        let heading = stem(from);
        !below().any(|cell| stem(cell) == heading)
    };
    if is_familiar
        || others
            .iter()
            .any(|&name| WEIGHTS.contains(&cell::key(name).as_str()) || Some(name) == weight)
    {
        return Ok(true);
    }
    let cause = format!(
        "{} and {} occur nowhere else, so this can be a header or an edge; \
         pass --header yes or --header no, or start the file with the header from,to{}",
        quote(from),
        quote(to),
        if others.is_empty() { "" } else { ",weight" }
    );
    Err(Problem::at(first.line, cause))
}
