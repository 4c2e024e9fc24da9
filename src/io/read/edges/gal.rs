//! GAL: each node and its number of neighbours on one line, and the neighbours on the next.

use super::listing::Listing;
use crate::data::wording::{counted, quote};
use crate::io::read::error::{Problem, checkpoint};
use crate::io::read::number;

/// Reads the lines under a header, given as its line and its number of nodes.
pub(super) fn parse<'a>(
    mut lines: impl Iterator<Item = (usize, &'a str)>,
    (header_line, nodes): (usize, u64),
) -> Result<Listing<'a>, Problem> {
    let mut listing = Listing::of_neighbours("GAL", nodes);
    while let Some((line, record)) = lines.next() {
        checkpoint(listing.roster.len())?;
        let parts = record.split_once(char::is_whitespace);
        let parts = parts.and_then(|(node, count)| Some((node, number::whole(count.trim())?)));
        let Some((node, count)) = parts else {
            let cause = format!(
                "{} is not a node and its number of neighbours",
                quote(record)
            );
            return Err(Problem::at(line, cause));
        };
        listing.roster.push((node, line));
        if count == 0 {
            continue;
        }
        let (below, neighbours) = lines.next().unwrap_or((line, ""));
        let found = neighbours.split_whitespace().count();
        if found as u64 != count {
            let (node, found) = (quote(node), counted(found, "neighbour"));
            let cause = format!("node {node} has {found}, but line {line} declares {count}");
            return Err(Problem::at(below, cause));
        }
        for neighbour in neighbours.split_whitespace() {
            listing.push(node, neighbour, below);
        }
    }
    listing.with_full_roster(header_line)
}
