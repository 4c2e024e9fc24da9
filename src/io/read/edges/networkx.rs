//! What networkx's `write_edgelist` writes: two nodes, and their attributes as a Python dictionary.

use std::collections::BTreeSet;

use super::listing::{Listing, Weights};
use crate::data::wording::{list, quote};
use crate::io::read::cell;
use crate::io::read::decimal::Numbers;
use crate::io::read::error::{Problem, checkpoint};
use crate::io::read::notes::Notes;

pub(super) fn recognises(text: &str) -> bool {
    let first = cell::content_lines(text).next();
    first.is_some_and(|(_, line)| split(line).is_some())
}

pub(super) fn parse<'a>(
    text: &'a str,
    weight: Option<&str>,
    notes: &mut Notes,
) -> Result<Listing<'a>, Problem> {
    let wanted = weight.unwrap_or("weight");
    let mut listing = Listing {
        format: Some("networkx"),
        ..Listing::default()
    };
    let (mut values, mut without, mut others, mut comments) =
        (Vec::new(), Vec::new(), BTreeSet::new(), Vec::new());
    for (line, record) in (1..).zip(text.lines().map(cell::trim)) {
        checkpoint(line)?;
        if cell::is_comment(record) {
            comments.push(line);
            continue;
        } else if record.is_empty() {
            continue;
        }
        let Some(([from, to], attributes)) =
            split(record).and_then(|(ends, rest)| Some((two_nodes(ends)?, rest)))
        else {
            let cause = format!(
                "{} is not two nodes and their attributes in braces; \
                 if names hold spaces, write the file with delimiter=\",\"",
                quote(record)
            );
            return Err(Problem::at(line, cause));
        };
        listing.push(from, to, line);
        let mut value = None;
        for (key, text) in
            outer_parts(attributes, |c| c == ',').filter_map(|item| item.split_once(':'))
        {
            match key.trim_matches(['\'', '"']) {
                key if key == wanted => value = Some(text),
                key => _ = others.insert(key),
            }
        }
        without.extend(value.is_none().then_some(line));
        let value = value.map_or(Ok(1.0), number);
        values.push(value.map_err(|cause| {
            Problem::at(line, format!("in attribute {}, {cause}", quote(wanted)))
        })?);
    }
    notes.add_lines("skipped a comment", comments);
    let found = list(others.iter().map(|key| quote(key)));
    if without.len() < values.len() {
        notes.add_lines("took 1 for a weight that is not given", without);
        listing.weights = Some(Weights {
            place: format!("attribute {}", quote(wanted)),
            values,
        });
    } else if weight.is_some_and(|weight| weight != "none") {
        let found = if others.is_empty() { "none" } else { &found };
        let cause = format!(
            "no edge has the attribute {}; they have {found}",
            quote(wanted)
        );
        return Err(Problem::new(cause));
    } else if weight.is_none() && !others.is_empty() {
        notes.add(format!(
            "ignored {found}; --weight names the attribute that holds the weights"
        ));
    }
    Ok(listing)
}

/// What stands before the braces, and within them.
fn split(record: &str) -> Option<(&str, &str)> {
    let (ends, attributes) = record.strip_suffix('}')?.split_once('{')?;
    let is_dictionary = attributes.is_empty() || attributes.contains(':');
    is_dictionary.then_some((ends, attributes))
}

/// The two nodes before the braces. The delimiter is whatever follows the second.
fn two_nodes(ends: &str) -> Option<[&str; 2]> {
    let delimiter = ends
        .trim_end_matches(' ')
        .chars()
        .next_back()
        .filter(|c| ",;\t|".contains(*c));
    let mut nodes = outer_parts(ends, |c| c == delimiter.unwrap_or(' '));
    match [(); 3].map(|()| nodes.next()) {
        [Some(from), Some(to), None] => Some([from, to]),
        _ => None,
    }
}

/// Splits outside brackets, as in the node `(0, 1)`, and outside a Python string.
fn outer_parts(text: &str, separates: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    let (mut depth, mut string, mut before) = (0_usize, None, ' ');
    let parts = text.split(move |c: char| {
        match (string, c) {
            (Some(mark), _) if c == mark && before != '\\' => string = None,
            (Some(_), _) => {}
            // The mark in O'Brien opens nothing.
            (None, '\'' | '"') if !before.is_alphanumeric() => string = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        before = c;
        depth == 0 && string.is_none() && separates(c)
    });
    parts.map(str::trim).filter(|part| !part.is_empty())
}

/// The value of `0.5`, or of `np.float64(0.5)` as NumPy 2 prints it.
fn number(text: &str) -> Result<f64, String> {
    let text = text.trim();
    let wrapped = text
        .strip_prefix("np.")
        .and_then(|call| call.strip_suffix(')')?.split_once('('));
    Numbers::with_points().finite(wrapped.map_or(text, |(_, inner)| inner))
}
