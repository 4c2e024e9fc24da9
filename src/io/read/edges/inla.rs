//! INLA's graphs: each node, its number of neighbours and the neighbours, with any line breaks.

use super::listing::Listing;
use crate::data::wording::quote;
use crate::io::read::error::{Problem, checkpoint};
use crate::io::read::number;

/// Reads the lines under a header, given as its line and its number of nodes.
pub(super) fn parse<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    (header_line, nodes): (usize, u64),
) -> Result<Listing<'a>, Problem> {
    let mut listing = Listing::of_neighbours("INLA", nodes);
    let mut words =
        lines.flat_map(|(line, text)| text.split_whitespace().map(move |word| (line, word)));
    let mut last_line = header_line;
    while let Some((line, node)) = words.next() {
        checkpoint(listing.roster.len())?;
        // A wrong count would otherwise shift every record after it.
        if line == last_line {
            let cause = format!(
                "{} is beyond the neighbours that its record declares",
                quote(node)
            );
            return Err(Problem::at(line, cause));
        }
        let lacks = |what| Problem::at(line, format!("node {} lacks {what}", quote(node)));
        let count = words
            .next()
            .and_then(|(line, count)| Some((line, number::whole(count)?)));
        let count = count.ok_or_else(|| lacks("its number of neighbours"))?;
        listing.roster.push((node, line));
        last_line = count.0;
        for _ in 0..count.1 {
            let (line, neighbour) = words
                .next()
                .ok_or_else(|| lacks("some of its neighbours"))?;
            listing.push(node, neighbour, line);
            last_line = line;
        }
    }
    listing.with_full_roster(header_line)
}
