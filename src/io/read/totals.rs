//! Rows that sum up the others.

use super::notes::Notes;
use super::row::Row;
use super::{cell, number};
use crate::data::wording::quote;

/// Drops closing rows of numbers under a label such as "Total" or "Mean".
pub(super) fn skip_closing(rows: &mut Vec<Row>, notes: &mut Notes) {
    const MOST: usize = 4;
    for _ in 0..MOST {
        let [above @ .., last] = rows.as_slice() else {
            return;
        };
        let is_mean =
            |label| label == last.get(0) && ["mean", "average"].contains(&&*cell::key(label));
        let Some(label) = own_label(*last, above, |label| {
            cell::is_total(label) || is_mean(label)
        }) else {
            return;
        };
        notes.add_lines(&format!("skipped the {} row", quote(label)), [last.line]);
        rows.pop();
    }
}

/// Drops an opening row of numbers under a label such as "Total", unless `is_data` knows the label.
pub(super) fn skip_opening(rows: &mut Vec<Row>, is_data: impl Fn(&str) -> bool, notes: &mut Notes) {
    if let [first, below @ ..] = rows.as_slice()
        && let Some(label) = own_label(*first, below, |label| {
            cell::is_total(label) && !is_data(label)
        })
    {
        notes.add_lines(&format!("skipped the {} row", quote(label)), [first.line]);
        rows.remove(0);
    }
}

/// A row's only word, if it `fits` and there are other rows, none of which uses it.
fn own_label<'a>(row: Row<'a>, others: &[Row], fits: impl Fn(&'a str) -> bool) -> Option<&'a str> {
    let mut labels = row
        .filled()
        .filter(|c| !number::is_number(c) && !cell::is_missing(c));
    let (Some(label), None) = (labels.next(), labels.next()) else {
        return None;
    };
    let is_shared = || {
        others
            .iter()
            .any(|row| row.cells().any(|cell| cell == label))
    };
    (fits(label) && !others.is_empty() && !is_shared()).then_some(label)
}

/// The row that is the sum of the others in every column, where that is unlikely to be chance.
pub(super) fn find_sum(columns: &[&[f64]]) -> Option<usize> {
    let rows = columns.first()?.len();
    // Among few rows, only the ends are suspect. Among many, a total may also be rounded.
    let many = rows > 4;
    let filled = |column: &[f64]| column.iter().filter(|&&value| value != 0.0).count();
    let sums: Vec<(f64, f64)> = columns
        .iter()
        .map(|column| {
            let rounded = many && column.iter().any(|value| value.fract() != 0.0);
            (column.iter().sum(), if rounded { 1e-3 } else { 1e-6 })
        })
        .collect();
    let is_sum = |&row: &usize| {
        columns.iter().zip(&sums).all(|(column, &(sum, slack))| {
            sum.is_finite() && (sum - 2.0 * column[row]).abs() <= slack * column[row].abs()
        })
    };
    let mut suspects = (0..rows)
        .rev()
        .filter(|&row| many || row == 0 || row + 1 == rows);
    suspects
        .find(is_sum)
        .filter(|_| columns.last().is_some_and(|column| filled(column) > 2))
}
