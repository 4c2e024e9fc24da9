//! Finds the ends and the weight among the columns of an edge list.

use super::error::Problem;
use super::frame::{Frame, MAX_TITLES, skip_titles, usual_extent};
use super::notes::Notes;
use super::table::{Row, Table};
use super::{cell, number};
use crate::data::wording::{counted, quote};

/// Headings that no one would give to nodes.
const ENDS: [[&str; 2]; 12] = [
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

const WEIGHTS: [&str; 7] = [
    "weight",
    "weights",
    "w",
    "interaction",
    "coupling",
    "strength",
    "value",
];

pub(super) struct EdgeColumns<'a> {
    pub frame: Frame<'a>,
    pub ends: [usize; 2],
    pub weight: Option<usize>,
}

impl<'a> EdgeColumns<'a> {
    pub fn find(table: &'a Table, notes: &mut Notes) -> Result<Self, Problem> {
        let rows = table.rows();
        if let Some(row) = rows.last().filter(|row| row.get(2).starts_with('{')) {
            let cause = "edge attributes in braces are not read; \
                         write the file with data=False or with write_weighted_edgelist";
            return Err(Problem::at(row.line, cause));
        }
        let columns = match Frame::find(table, |row| heading(row, &ENDS).is_some(), notes)? {
            Some(frame) => Self::by_name(frame, notes)?,
            None => Self::by_position(unnamed_frame(table, rows, notes)?)?,
        };
        let frame = &columns.frame;
        if frame.short_header && !frame.cells(0).all(|name| number::whole(name).is_some()) {
            let cause = "the rows have one cell more than the header; name every column";
            return Err(Problem::at(frame.rows[0].line, cause));
        }
        Ok(columns)
    }

    fn by_name(frame: Frame<'a>, notes: &mut Notes) -> Result<Self, Problem> {
        let mut ends = None;
        for [from, to] in ENDS {
            if ends.is_none() {
                ends = frame.column(from)?.zip(frame.column(to)?);
            }
        }
        let (from, to) = ends.ok_or_else(|| Problem::new("there are no columns from and to"))?;
        let repeats = |row: &&Row| [from, to].iter().all(|&i| row.get(i) == frame.names[i]);
        if let Some(row) = frame.rows.iter().find(repeats) {
            return Err(Problem::at(
                row.line,
                "the header is repeated; delete this row",
            ));
        }
        let weight = WEIGHTS
            .iter()
            .find_map(|name| frame.column(name).transpose())
            .transpose()?;
        let used = [from, to, weight.unwrap_or(to)];
        frame.note_unused(&used, "weights go in a column named \"weight\"", notes);
        Ok(Self {
            frame,
            ends: [from, to],
            weight,
        })
    }

    fn by_position(frame: Frame<'a>) -> Result<Self, Problem> {
        let mut columns = frame.occupied();
        let has_header = frame.names.iter().any(|name| !name.is_empty());
        let first = frame.names[columns[0]];
        let is_index = match columns.len() {
            3 => has_header && (cell::is_index_heading(first) || cell::key(first) == "id"),
            4 => (has_header && first.is_empty()) || cell::count_up(frame.cells(columns[0])),
            _ => false,
        };
        if is_index {
            columns.remove(0);
        }
        // A column headed as the weight may stand anywhere.
        columns.sort_by_key(|&i| WEIGHTS.contains(&cell::key(frame.names[i]).as_str()));
        match columns[..] {
            [from, to] => Ok(Self {
                frame,
                ends: [from, to],
                weight: None,
            }),
            [from, to, weight] => Ok(Self {
                frame,
                ends: [from, to],
                weight: Some(weight),
            }),
            _ => {
                let cause = format!(
                    "the table has {}, but an edge is from,to and an optional weight; \
                     name those columns in a header",
                    counted(columns.len(), "column")
                );
                Err(Problem::at(frame.rows[0].line, cause))
            }
        }
    }
}

fn heading(row: Row, pairs: &[[&'static str; 2]]) -> Option<[&'static str; 2]> {
    let keys: Vec<String> = row.filled().map(cell::key).collect();
    pairs
        .iter()
        .copied()
        .find(|pair| pair.iter().all(|&end| keys.iter().any(|key| key == end)))
}

/// The frame of a table whose header, if it has one, is not among `ENDS`.
fn unnamed_frame<'a>(
    table: &'a Table,
    mut rows: Vec<Row<'a>>,
    notes: &mut Notes,
) -> Result<Frame<'a>, Problem> {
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
                || is_header(&rows[lone..]).unwrap_or(false));
        if set_apart { lone } else { 0 }
    };
    skip_titles(&mut rows, titles, notes);

    let has_header = if numbered && top > 0 {
        titles < top
    } else {
        is_header(&rows)?
    };
    let header = has_header.then(|| rows.remove(0));
    notes.add_lines("read a header", header.map(|header| header.line));
    Frame::new(header, rows, table.separator, notes)
}

/// Whether the first row is a header, where it could be an edge between named nodes.
fn is_header(rows: &[Row]) -> Result<bool, Problem> {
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
            .any(|name| WEIGHTS.contains(&cell::key(name).as_str()))
    {
        return Ok(true);
    }
    let cause = format!(
        "{} and {} occur nowhere else, so this can be a header or an edge; \
         start the file with the header from,to{}",
        quote(from),
        quote(to),
        if others.is_empty() { "" } else { ",weight" }
    );
    Err(Problem::at(first.line, cause))
}
