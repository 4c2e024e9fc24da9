//! Counts with their exposures.

use super::cell;
use super::error::Problem;
use super::frame::{Frame, ends_in_sum};
use super::notes::Notes;
use super::table::Table;
use crate::data::Counts;
use crate::data::wording::quote;

pub(super) fn parse(
    text: &str,
    count: &str,
    exposure: &str,
    names: Option<&str>,
    notes: &mut Notes,
) -> Result<Counts, Problem> {
    let table = Table::parse(text, notes)?;
    let wanted = Vec::from_iter([count, exposure].into_iter().chain(names));
    let (frame, columns) = Frame::with_columns(&table, &wanted, notes)?;
    let (count, exposure) = (columns[0], columns[1]);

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
    let names = columns
        .get(2)
        .map(|&column| frame.cells(column).map(String::from).collect());
    Ok(Counts {
        counts,
        exposures,
        names,
    })
}
