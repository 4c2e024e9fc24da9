//! Pieces of messages about users' data.

use std::cmp::Ordering;

/// A user's text for a message: quoted, short, and safe to print on a terminal.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 40;
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let shown: String = text.chars().take(LONGEST).map(printable).collect();
    let cut = if text.chars().nth(LONGEST).is_some() {
        "…"
    } else {
        ""
    };
    format!("\"{shown}{cut}\"")
}

/// The first few items, and how many more there are.
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    const LONGEST: usize = 12;
    let mut items = items.into_iter();
    let shown = items.by_ref().take(LONGEST).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// A count with its noun, as in "1 row" and "2 rows".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The least and the greatest of some values, as in "from 0.5 to 2" or "all 1".
pub fn span(values: impl IntoIterator<Item = f64>) -> String {
    let widen = |(low, high): (f64, f64), value| (low.min(value), high.max(value));
    let (low, high) = values
        .into_iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), widen);
    let show = |value: f64| format!("{value:?}").trim_end_matches(".0").to_owned();
    match low.total_cmp(&high) {
        Ordering::Less => format!("from {} to {}", show(low), show(high)),
        Ordering::Equal => format!("all {}", show(low)),
        Ordering::Greater => "none".into(),
    }
}
