//! Counts with their exposures.

use super::cell;
use super::error::{Problem, quote};
use super::frame::{Frame, ends_in_sum, no_such_column};
use super::notes::Notes;
use super::table::{Row, Table};

/// One count and one exposure for each of at least one unit.
#[derive(Debug, PartialEq)]
pub struct Counts {
    pub counts: Vec<u64>,
    /// Finite, and positive wherever the count is.
    pub exposures: Vec<f64>,
}

pub(super) fn parse(
    text: &str,
    count: &str,
    exposure: &str,
    notes: &mut Notes,
) -> Result<Counts, Problem> {
    let table = Table::parse(text, notes)?;
    let has = |row: Row, name: &str| row.filled().any(|cell| cell::key(cell) == cell::key(name));
    let absent = || {
        no_such_column(&table, |header| {
            let absent = [count, exposure]
                .into_iter()
                .filter(|name| !has(header, name));
            absent.map(quote).collect::<Vec<_>>().join(" or ")
        })
    };
    let frame = Frame::find(&table, |row| has(row, count) && has(row, exposure), notes)?;
    let frame = frame.ok_or_else(absent)?;
    let (count, exposure) = frame
        .column(count)?
        .zip(frame.column(exposure)?)
        .ok_or_else(absent)?;

    let numbers = frame.numbers(&[count, exposure], notes);
    let counts = frame.read(count, |cell| numbers.count(cell))?;
    let exposures = frame.read(exposure, |cell| numbers.non_negative(cell))?;
    for ((row, &count), &exposure) in frame.rows.iter().zip(&counts).zip(&exposures) {
        if count > 0 && exposure == 0.0 {
            let cause = format!("a count of {count} is impossible with an exposure of 0");
            return Err(Problem::at(row.line, cause));
        }
        if let Some(label) = row.filled().next().filter(|label| cell::is_total(label)) {
            let cause = format!(
                "{} is among the data; delete or rename the row",
                quote(label)
            );
            return Err(Problem::at(row.line, cause));
        }
    }
    if let ([above @ .., total], [.., last]) = (counts.as_slice(), frame.rows.as_slice())
        && above
            .iter()
            .fold(0, |sum: u64, &count| sum.saturating_add(count))
            == *total
        && ends_in_sum(&exposures)
    {
        let cause = "the count and the exposure are the sums of those above; \
                     delete the row if it holds totals, or move it up if it is data";
        return Err(Problem::at(last.line, cause));
    }
    Ok(Counts { counts, exposures })
}
