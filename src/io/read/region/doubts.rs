//! Refuses a table of vertices that could as well describe another outline.

use std::ops::Range;

use super::Ring;
use crate::io::read::error::Problem;
use crate::io::read::frame::Frame;
use crate::io::read::notes::Notes;

const FEWEST_VERTICES: usize = 3;
/// Above whole numbers up to this size, a first row `0,1` is like the rest.
const SMALL: f64 = 100.0;

/// `rings` hold the frame's rows in order, and were found from the columns in `used`.
pub(super) fn check(
    frame: &Frame,
    used: &[usize],
    rings: &[Ring],
    notes: &mut Notes,
) -> Result<(), Problem> {
    check_first_row(frame, &rings[0], notes)?;
    let mut unused = frame.occupied();
    unused.retain(|column| !used.contains(column));
    let (order, rows, mut first) = (frame.column("order")?, &frame.rows, 0);
    for ring in rings {
        let own = first..first + ring.len();
        first = own.end;
        if let Some(column) = order {
            check_order(frame, column, own.clone())?;
        }
        // A ring that comes back to its first vertex is plainly one.
        if ring.first() == ring.last() {
            continue;
        }
        if let Some(row) = first_division(&own, |row| rows[row].line > rows[row - 1].line + 1) {
            let cause = "the gap above this line can end a ring, or mean nothing; remove the gap, \
                or end each ring by repeating its first vertex";
            return Err(Problem::at(rows[row].line, cause));
        }
        for &column in &unused {
            let changes = |row: usize| rows[row].get(column) != rows[row - 1].get(column);
            if let Some(row) = first_division(&own, changes) {
                let cause = format!(
                    "column {} can start a new ring here, or be other data; name it \"ring\", or \
                     end each ring by repeating its first vertex",
                    frame.describe(column)
                );
                return Err(Problem::at(rows[row].line, cause));
            }
        }
    }
    Ok(())
}

/// The first row that `divides` parts from the one before, if every part could be a ring.
fn first_division(rows: &Range<usize>, divides: impl Fn(usize) -> bool) -> Option<usize> {
    let (mut first, mut start) = (None, rows.start);
    for row in (rows.start + 1..rows.end).filter(|&row| divides(row)) {
        if row - start < FEWEST_VERTICES {
            return None;
        }
        (first, start) = (first.or(Some(row)), row);
    }
    first.filter(|_| rows.end - start >= FEWEST_VERTICES)
}

/// Merging data frames shuffles their rows, and ggplot2's column `order` is there to undo that.
fn check_order(frame: &Frame, column: usize, rows: Range<usize>) -> Result<(), Problem> {
    let rows = &frame.rows[rows];
    let places = rows.iter().map(|row| row.get(column).parse::<f64>());
    let places = places.collect::<Result<Vec<_>, _>>().unwrap_or_default();
    // The last row may repeat the first, and a ring may run backwards.
    let places = match &places[..] {
        [first, .., last] if first == last => &places[..places.len() - 1],
        all => all,
    };
    if places.is_sorted() || places.iter().rev().is_sorted() {
        return Ok(());
    }
    let cause = format!(
        "in the ring that starts here, column {} puts the vertices in another order than the rows \
         do; sort the rows by it, or remove it",
        frame.describe(column)
    );
    Err(Problem::at(rows[0].line, cause))
}

/// pandas puts `0,1` over two unnamed columns.
fn check_first_row(frame: &Frame, ring: &Ring, notes: &mut Notes) -> Result<(), Problem> {
    let (first, rest) = (frame.rows[0], &ring[1..]);
    let may_be_header = frame.header_line.is_none() && first.filled().eq(["0", "1"]);
    if !may_be_header || rest.len() < FEWEST_VERTICES || rest.contains(&ring[0]) {
        return Ok(());
    }
    let is_small = |cell: &str| {
        cell.parse::<i32>()
            .is_ok_and(|n| f64::from(n).abs() <= SMALL)
    };
    if rest.first() != rest.last() && frame.rows.iter().all(|row| row.filled().all(is_small)) {
        notes.add_lines("took 0,1 for a vertex, and not for a header", [first.line]);
        return Ok(());
    }
    let cause = "this can be a vertex, or the header that pandas puts over unnamed columns; \
        put the header x,y above it, or in its place";
    Err(Problem::at(first.line, cause))
}
