//! Decides whether a file's nodes are numbered or named, and gives each its place.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::listing::Listing;
use crate::data::wording::{counted, list, quote};
use crate::data::{Labels, MAX_NODES, normalize};
use crate::io::read::error::Problem;
use crate::io::read::labels::has_leading_zero;
use crate::io::read::notes::Notes;
use crate::io::read::options::NodeIds;
use crate::io::read::{cell, labels, number};

/// The nodes, and the one at each end of each edge.
type Placed = (Labels, [Vec<usize>; 2]);

pub(super) fn place(listing: &Listing, ids: NodeIds, notes: &mut Notes) -> Result<Placed, Problem> {
    if !listing.roster.is_empty() {
        return by_roster(listing, ids);
    }
    let cells = || listing.ends.iter().flatten().copied();
    let is_code = |cell: &str| {
        has_leading_zero(cell) || (cell::is_digits(cell) && cell.parse::<u64>().is_err())
    };
    let are_codes = ids == NodeIds::Auto && cells().any(is_code);
    let are_numbers = match ids {
        // A few words among numbers are slips, and must not turn every number into a name.
        NodeIds::Auto => {
            !are_codes
                && cells().filter(|cell| number::is_number(cell)).count() > listing.lines.len()
        }
        NodeIds::Names => false,
        NodeIds::Numbers => true,
    };
    let placed = if are_numbers {
        by_number(listing, ids, notes)?
    } else {
        by_name(listing, notes)?
    };
    if are_codes {
        refuse_two_spellings(&placed.0)?;
        notes.add("numbers with leading zeros or over 19 digits are names; --node-ids numbers reads them as numbers");
    }
    match listing.declared.map(|declared| (declared, placed.0.count() as u64)) {
        Some((declared, found)) if found > declared && ids != NodeIds::Numbers => {
            let cause = format!("{declared} nodes are declared, but the edges join {found}");
            return Err(Problem::new(cause));
        }
        Some((declared, found)) if found < declared => notes.add(format!(
            "left out {} that the header counts but no edge names; list all nodes in --nodes to keep them",
            counted((declared - found) as usize, "node")
        )),
        _ => {}
    }
    Ok(placed)
}

fn by_number(listing: &Listing, ids: NodeIds, notes: &mut Notes) -> Result<Placed, Problem> {
    let ends = [
        numbers(&listing.ends[0], &listing.lines)?,
        numbers(&listing.ends[1], &listing.lines)?,
    ];
    let mut used = ends.concat();
    used.sort_unstable();
    used.dedup();
    let (first, largest) = (
        u64::from(used.first() != Some(&0)),
        used.last().copied().unwrap_or(0),
    );
    let needed = (largest - first.min(largest)).saturating_add(1);
    let declared = listing.declared.filter(|&declared| needed <= declared);
    let are_names = match listing.declared {
        Some(_) => declared.is_none(),
        None => labels::are_scattered(largest, used.len()),
    };
    if are_names && ids == NodeIds::Auto {
        labels::check_count(used.len())?;
        let place = |number: &u64| used.partition_point(|other| other < number);
        let ends = ends.map(|end| end.iter().map(place).collect());
        return Ok((Labels::scattered(&used), ends));
    }
    if needed > MAX_NODES as u64 {
        let row = (0..listing.lines.len()).find(|&row| ends.iter().any(|end| end[row] == largest));
        let cause = format!(
            "node number {largest} is above the limit of {MAX_NODES}; \
             number the nodes from 1, or pass --node-ids names"
        );
        return Err(Problem::near(row.map(|row| listing.lines[row]), cause));
    }
    let count = usize::try_from(declared.unwrap_or(needed)).unwrap_or(usize::MAX);
    labels::check_count(count)?;
    if used.len() < count {
        let numbers =
            (first..first + count as u64).filter(|number| used.binary_search(number).is_err());
        let shown = list(numbers.take(12).map(|number| number.to_string()));
        let more = (count - used.len())
            .checked_sub(12)
            .filter(|&more| more > 0);
        let more = more.map_or(String::new(), |more| format!(" and {more} more"));
        notes.add(format!(
            "numbers in no edge are isolated nodes: {shown}{more}"
        ));
    }
    let ends = ends.map(|end| end.iter().map(|number| (number - first) as usize).collect());
    Ok((Labels::numbered_from(first as usize, count), ends))
}

fn numbers(cells: &[&str], lines: &[usize]) -> Result<Vec<u64>, Problem> {
    // One 1.000 may be a thousand, but a whole column of them was written with three decimals.
    let padded = [".000", ",000"]
        .into_iter()
        .find(|zeros| cells.iter().all(|cell| cell.ends_with(zeros)));
    let read = |(&cell, &line): (&&str, &usize)| {
        number::whole(&cell[..cell.len() - padded.map_or(0, str::len)]).ok_or_else(|| {
            let cause = format!(
                "{} is not a node number (0, 1, 2, …); correct it, or pass --node-ids names",
                quote(cell)
            );
            Problem::at(line, cause)
        })
    };
    cells.iter().zip(lines).map(read).collect()
}

fn by_name(listing: &Listing, notes: &mut Notes) -> Result<Placed, Problem> {
    let spellings: HashSet<&str> = listing.ends.iter().flatten().copied().collect();
    labels::check_count(spellings.len())?;
    let tidied: Vec<String> = spellings
        .iter()
        .map(|name| normalize(name).collect())
        .collect();
    let mut names: Vec<&str> = tidied.iter().map(String::as_str).collect();
    labels::sort_naturally(&mut names);
    names.dedup();
    note_lookalikes(&names, notes);
    let labels = Labels::named(names.into_iter().map(String::from).collect());
    let ends = resolve_ends(listing, &labels)?;
    Ok((labels, ends))
}

/// The nodes of a file with a record for each. Names keep its order, which is that of the map.
fn by_roster(listing: &Listing, ids: NodeIds) -> Result<Placed, Problem> {
    let (names, lines): (Vec<&str>, Vec<usize>) = listing.roster.iter().copied().unzip();
    let range = |numbers: Vec<u64>| {
        let first = u64::from(!numbers.contains(&0));
        let count = (numbers.into_iter().max().unwrap_or(first) - first).saturating_add(1);
        Labels::numbered_from(first as usize, usize::try_from(count).unwrap_or(usize::MAX))
    };
    let numbered = match ids {
        NodeIds::Numbers => Some(range(numbers(&names, &lines)?)),
        NodeIds::Auto if !names.iter().any(|name| has_leading_zero(name)) => {
            numbers(&names, &lines)
                .ok()
                .map(range)
                .filter(|range| range.count() <= names.len())
        }
        _ => None,
    };
    let labels = numbered.unwrap_or_else(|| {
        Labels::named(names.iter().map(|name| normalize(name).collect()).collect())
    });
    labels::check_count(labels.count())?;
    let mut seen = HashMap::new();
    for (name, line) in names.into_iter().zip(lines) {
        let place = labels
            .resolve(name)
            .map_err(|cause| Problem::at(line, cause))?;
        if let Some(earlier) = seen.insert(place, line) {
            let cause = format!("node {} is already on line {earlier}", quote(name));
            return Err(Problem::at(line, cause));
        }
    }
    let ends = resolve_ends(listing, &labels)?;
    Ok((labels, ends))
}

fn resolve_ends(listing: &Listing, labels: &Labels) -> Result<[Vec<usize>; 2], Problem> {
    let resolve = |(node, &line): (&&str, &usize)| {
        labels
            .resolve(node)
            .map_err(|cause| Problem::at(line, cause))
    };
    let end = |end: &[&str]| {
        end.iter()
            .zip(&listing.lines)
            .map(resolve)
            .collect::<Result<_, _>>()
    };
    Ok([end(&listing.ends[0])?, end(&listing.ends[1])?])
}

/// A spreadsheet may have stripped the zeros from one column only.
fn refuse_two_spellings(labels: &Labels) -> Result<(), Problem> {
    let mut seen = HashMap::new();
    for name in labels.names().unwrap_or_default() {
        if let Some(other) = number::whole(name).and_then(|value| seen.insert(value, name)) {
            return Err(Problem::new(format!(
                "{} and {} can be one node or two; spell them alike or pass --node-ids numbers \
                 for one, or pass --node-ids names for two",
                quote(other),
                quote(name)
            )));
        }
    }
    Ok(())
}

/// "Bern", "BERN" and "Bern." are three nodes, which may not be what was meant.
fn note_lookalikes(names: &[&str], notes: &mut Notes) {
    let mut seen = HashMap::new();
    let pairs = list(names.iter().filter_map(|&name| {
        let plain: String = name.trim_end_matches('.').nfkc().collect();
        let other = seen.insert(plain.to_lowercase(), name)?;
        Some(format!("{} and {}", quote(other), quote(name)))
    }));
    if !pairs.is_empty() {
        notes.add(format!(
            "names that look alike are different nodes: {pairs}"
        ));
    }
}
