//! Whether renaming each node's values makes a model a Potts ferromagnet.

use crate::Error;
use crate::models::spin::checkpoint;
use crate::models::spin::reduced::Reduced;
use crate::models::spin::score::{Score, Wide};
use crate::models::spin::system::Kind;

/// Sums of several terms count as equal when they are this close. Decimal inputs that should cancel
/// leave about this much, from their own rounding.
const ROUNDING: f64 = 4e-15;

/// A renaming under which no weight is negative and each field favours the first colour alone.
pub(in crate::models::spin) struct Ferromagnet {
    pub(super) colours: u32,
    /// A node of colour c has the value at place (c + shift) mod colours.
    pub(super) shifts: Vec<u32>,
    /// How much each node favours colour 0.
    pub(in crate::models::spin) fields: Vec<f64>,
    /// An edge's weight times this is the gain when its ends have one colour.
    pub(in crate::models::spin) scale: f64,
}

impl Ferromagnet {
    pub(in crate::models::spin) fn find(model: &Reduced) -> Result<Self, Error> {
        let (colours, scale) = match model.system.kind {
            Kind::Spins => (2, 2.0),
            Kind::Counts(_) => (2, 0.5),
            Kind::Colours(colours) => (colours as u32, 1.0),
        };
        if model.sizes.iter().any(|&size| size > colours) {
            return Err(refusal("it needs one trial at each node that is not fixed"));
        }
        let nodes = model.nodes();
        let (mut shifts, mut fields) = (vec![None; nodes], vec![0.0; nodes]);
        let (mut usual, mut wide) = (Vec::<f64>::new(), Vec::<Wide>::new());
        for node in (0..nodes).filter(|&node| model.sizes[node] > 1) {
            checkpoint(node)?;
            let is_sum = !model.pinned.neighbours(node).is_empty()
                || matches!(model.system.kind, Kind::Counts(_));
            let favourite = match is_sum {
                false => favourite(model, node, &mut usual, 0.0)?,
                true => favourite(model, node, &mut wide, ROUNDING)?,
            };
            if let Some((place, field)) = favourite {
                (shifts[node], fields[node]) = (Some(place), field);
            }
        }
        Ok(Self {
            colours,
            shifts: spread(model, colours, shifts)?,
            fields,
            scale,
        })
    }
}

/// The place of the value that a node's field favours, and by how much.
fn favourite<S: Score>(
    model: &Reduced,
    node: usize,
    scores: &mut Vec<S>,
    negligible: f64,
) -> Result<Option<(u32, f64)>, Error> {
    model.own(node, scores);
    if let Kind::Counts(_) = model.system.kind {
        // For x and y in {0, 1}, x·y = ([x = y] + x + y − 1)/2.
        for (_, weight) in model.free.edges(node) {
            scores[1] += S::of(weight / 2.0);
        }
    }
    let lower = |least: S, &score: &S| if score < least { score } else { least };
    let least = scores.iter().fold(scores[0], lower);
    let gains = scores.iter().map(|&score| (score - least).rounded());
    let mut favoured = (0..).zip(gains).filter(|&(_, gain)| gain > negligible);
    match (favoured.next(), favoured.next()) {
        (only, None) => Ok(only),
        _ => Err(refusal(
            "each node's field, with its fixed neighbours, must favour one colour and treat the \
             others alike",
        )),
    }
}

/// Carries the shifts along the edges: from the nodes with a field, then from any that are left.
fn spread(model: &Reduced, colours: u32, mut shifts: Vec<Option<u32>>) -> Result<Vec<u32>, Error> {
    let with_field = (0..model.nodes()).filter(|&node| shifts[node].is_some());
    let mut waiting: Vec<usize> = with_field.collect();
    let (has_fields, mut unreached) = (!waiting.is_empty(), 0..model.nodes());
    for count in 0.. {
        checkpoint(count)?;
        let next = waiting.pop();
        let Some(node) = next.or_else(|| unreached.find(|&node| shifts[node].is_none())) else {
            break;
        };
        let shift = *shifts[node].get_or_insert(0);
        for (other, weight) in model.free.edges(node) {
            if weight < 0.0 && colours > 2 {
                return Err(refusal(
                    "with more than two colours, no interaction may be negative",
                ));
            }
            let wanted = shift ^ u32::from(weight < 0.0);
            match shifts[other].replace(wanted) {
                None => waiting.push(other),
                Some(found) if found == wanted => {}
                Some(_) => return Err(refusal(conflict(colours, has_fields))),
            }
        }
    }
    Ok(shifts.into_iter().flatten().collect())
}

fn conflict(colours: u32, has_fields: bool) -> &'static str {
    match (colours, has_fields) {
        (3.., _) => "the fields and fixed nodes of connected nodes must favour the same colour",
        (_, true) => {
            "the model is frustrated: no state satisfies all of its interactions, fields and \
             fixed nodes at once"
        }
        (_, false) => "the model is frustrated: a cycle has an odd number of negative interactions",
    }
}

fn refusal(cause: &str) -> Error {
    Error::parameter("method", format_args!("clusters"), cause)
}
