//! GWT: a node, a neighbour and a weight on each line.

use super::listing::{Listing, Weights};
use crate::data::wording::quote;
use crate::io::read::decimal::Numbers;
use crate::io::read::error::{Problem, checkpoint};

/// Reads the lines under a header, given as its line and its number of nodes. A header that is not
/// `titled` is that number alone.
pub(super) fn parse<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    (header_line, nodes): (usize, u64),
    titled: bool,
    weight: Option<&str>,
) -> Result<Listing<'a>, Problem> {
    if let Some(column) = weight.filter(|column| !["none", "3", "weight"].contains(column)) {
        let cause = format!(
            "there is no column {}; the weights are in column 3",
            quote(column)
        );
        return Err(Problem::new(cause));
    }
    let mut listing = Listing::of_neighbours("GWT", nodes);
    let (numbers, mut values) = (Numbers::with_points(), Vec::new());
    for (line, record) in lines {
        checkpoint(line)?;
        // spdep quotes names.
        let mut words = record.split_whitespace().map(|word| word.trim_matches('"'));
        let [Some(from), Some(to), Some(value), None] = [(); 4].map(|()| words.next()) else {
            let cause = format!("{} is not a node, a neighbour and a weight", quote(record));
            return Err(Problem::at(line, cause));
        };
        listing.push(from, to, line);
        values.push(
            numbers
                .finite(value)
                .map_err(|cause| Problem::at(line, cause))?,
        );
    }
    let is_used = |node: u64| {
        listing
            .ends
            .iter()
            .flatten()
            .any(|end| end.parse() == Ok(node))
    };
    if !titled && nodes == values.len() as u64 && !is_used(nodes) {
        return Err(Problem::at(
            header_line,
            format!("{nodes} can count the nodes or the edges"),
        ));
    }
    listing.weights = (weight != Some("none")).then(|| Weights {
        place: "column 3".into(),
        values,
    });
    Ok(listing)
}
