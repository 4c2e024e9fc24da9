//! The pass in single precision, which knows when it cannot be sure.

use super::layout::{Layout, Reader, Reads, members};
use super::{WIDTH, log_odds, pull};
use crate::lanes::{Streams, each, upto, vectorised};
use crate::models::spin::reduced::Reduced;
use crate::models::spin::score::{Score, Wide};
use crate::models::spin::{checkpoint, pause};
use crate::{Error, Fault, Seed};

/// The seed's first branches give the first 32 digits of every uniform.
pub(super) const STREAMS: usize = WIDTH / 2;
/// Thresholds are made for this many groups at once, so that their long formulas overlap.
const BATCH: usize = 8;
/// A [`rough_threshold`] is within `REACH` of 0, and errs by less than `THRESHOLD_ERROR`.
const REACH: f32 = 10.0;
pub(super) const THRESHOLD_ERROR: f64 = 2e-4;
/// A node with more weight or more neighbours than this is always updated in full.
const MOST_WEIGHT: f64 = 1e30;
const MOST_NEIGHBOURS: usize = 100_000;
/// A field this large outweighs every other term.
const DECISIVE: f64 = 1e35;

type Lanes = [f32; WIDTH];
/// Gives the new spin from the spins, a place, and the first digits of its uniform.
type InFull<'a> = &'a dyn Fn(&[f32], usize, u32) -> f32;

/// A node's log odds are its field plus each weight times a neighbour's spin.
#[derive(Debug)]
pub(super) struct Sweep {
    groups: Vec<Group>,
    /// Each group's in turn: the place of the first lane's neighbour, and the weights.
    runs: Vec<(u32, Lanes)>,
    /// The same, with a place for each lane.
    gathers: Vec<([u32; WIDTH], Lanes)>,
}

#[derive(Debug)]
struct Group {
    fields: Lanes,
    /// The sum of the sizes of a node's weights.
    totals: Lanes,
    /// A bound on the error in the log odds less the threshold.
    margins: Lanes,
    runs: u32,
    gathers: u32,
}

impl Sweep {
    pub(super) fn new(model: &Reduced, layout: &Layout) -> Result<Self, Error> {
        let mut sweep = Self {
            groups: Vec::with_capacity(layout.groups().len()),
            runs: Vec::with_capacity(layout.runs),
            gathers: Vec::with_capacity(layout.gathers),
        };
        let (mut reader, mut scores) = (Reader::new(model, layout), Vec::new());
        for (index, nodes) in layout.groups().iter().enumerate() {
            checkpoint(index)?;
            let reads = reader.reads(nodes).sorted();
            let mut group = Group {
                fields: [DECISIVE as f32; WIDTH],
                totals: [0.0; WIDTH],
                margins: [0.0; WIDTH],
                runs: 0,
                gathers: 0,
            };
            let (runs, gathers) = (sweep.runs.len(), sweep.gathers.len());
            match &reads {
                Reads::Runs(starts) => {
                    group.runs = starts.len() as u32;
                    let blank = |&start| (start, [0.0; WIDTH]);
                    sweep.runs.extend(starts.iter().map(blank));
                }
                &Reads::Gathers(count) => {
                    group.gathers = count as u32;
                    sweep.gathers.resize(gathers + count, Default::default());
                }
            }
            for (lane, node) in members(nodes).filter(|&(_, node)| model.sizes[node] == 2) {
                let mut total = 0.0;
                for (turn, (other, weight)) in model.free.edges(node).enumerate() {
                    let pull = |is_high| pull::<f64>(model, node, weight, is_high);
                    let (weight, place) = (0.5 * (pull(true) - pull(false)), layout.places[other]);
                    total += weight.abs();
                    let weights = if let Reads::Runs(starts) = &reads {
                        let run = starts.partition_point(|&start| start + (lane as u32) < place);
                        &mut sweep.runs[runs + run].1
                    } else {
                        let (places, weights) = &mut sweep.gathers[gathers + turn];
                        places[lane] = place;
                        weights
                    };
                    weights[lane] = weight as f32;
                }
                let field = match model.is_strong[node] {
                    true => field::<Wide>(model, node, &mut Vec::new()),
                    false => field::<f64>(model, node, &mut scores),
                };
                let field = field.clamp(-DECISIVE, DECISIVE);
                (group.fields[lane], group.totals[lane]) = (field as f32, total as f32);
                group.margins[lane] = margin(field, total, model.free.neighbours(node).len());
            }
            sweep.groups.push(group);
        }
        Ok(sweep)
    }

    /// Updates bounds, or one state, which is bounds with no node in doubt.
    pub(super) fn run(&self, spins: &mut [f32], seed: &Seed, in_full: InFull) -> Result<(), Fault> {
        vectorised!(self.run_inlined(spins, seed, in_full))
    }

    #[inline(always)]
    fn run_inlined(&self, spins: &mut [f32], seed: &Seed, in_full: InFull) -> Result<(), Fault> {
        let mut streams = Streams::<STREAMS>::branches(seed);
        let (mut runs, mut gathers) = (&self.runs[..], &self.gathers[..]);
        let (mut words, mut thresholds) = ([[0; STREAMS]; BATCH], [[0.0; WIDTH]; BATCH]);
        for (index, group) in self.groups.iter().enumerate() {
            if index % BATCH == 0 {
                pause(index + BATCH - 1)?;
                streams.fill(&mut words);
                let digits: [u32; WIDTH * BATCH] = pulp::cast(words);
                let flat = thresholds.as_flattened_mut();
                for i in upto(WIDTH * BATCH) {
                    flat[i] = rough_threshold(digits[i]);
                }
            }
            // The log odds lie within the radius of the centre, whatever the nodes in doubt are.
            let mut odds = [group.fields, group.totals];
            let own;
            (own, runs) = runs.split_at(group.runs as usize);
            for (start, weights) in own {
                let neighbours = &spins[*start as usize..*start as usize + WIDTH];
                add(&mut odds, weights, each(|lane| neighbours[lane]));
            }
            let own;
            (own, gathers) = gathers.split_at(group.gathers as usize);
            for (places, weights) in own {
                add(
                    &mut odds,
                    weights,
                    each(|lane| spins[places[lane] as usize]),
                );
            }

            let (mut new, mut is_any_unsure) = ([0.0; WIDTH], false);
            for lane in upto(WIDTH) {
                let threshold = thresholds[index % BATCH][lane];
                let (lead, radius) = (odds[0][lane] - threshold, odds[1][lane]);
                let (least, most, margin) = (lead - radius, lead + radius, group.margins[lane]);
                let spin = 0.5_f32.copysign(least) + 0.5_f32.copysign(most);
                let is_sure = (least.abs() > margin) & (most.abs() > margin);
                new[lane] = if is_sure { spin } else { f32::NAN };
                is_any_unsure |= !is_sure;
            }
            spins.as_chunks_mut().0[index + 1] = new;
            if is_any_unsure {
                settle(
                    spins,
                    WIDTH * (index + 1),
                    pulp::cast(words[index % BATCH]),
                    in_full,
                );
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn add([centres, radii]: &mut [Lanes; 2], weights: &Lanes, spins: Lanes) {
    for lane in upto(WIDTH) {
        let term = weights[lane] * spins[lane];
        centres[lane] += term;
        radii[lane] -= term.abs();
    }
}

/// Updates in full the nodes of a group that are marked by NaN.
#[cold]
#[inline(never)]
fn settle(spins: &mut [f32], first: usize, digits: [u32; WIDTH], in_full: InFull) {
    for (place, digits) in (first..).zip(digits) {
        if spins[place].is_nan() {
            spins[place] = in_full(spins, place, digits);
        }
    }
}

/// About ln(u/(1 − u)), for a uniform u with these first binary digits. It is NaN past `REACH`.
#[inline(always)]
pub(super) fn rough_threshold(digits: u32) -> f32 {
    let bits = (((digits >> 1) as i32 as f32) / ((!digits >> 1) as i32 as f32)).to_bits();
    let exponent = ((bits >> 23) as i32 - 127) as f32;
    let m = f32::from_bits(bits & ((1 << 23) - 1) | 1_f32.to_bits());
    let square = m * m;
    let low = exponent * std::f32::consts::LN_2 + (2.792837 * m - 1.731726);
    let threshold = low + square * ((0.433932 * m - 1.440592) - 0.054371 * square);
    if threshold.abs() < REACH {
        threshold
    } else {
        f32::NAN
    }
}

/// A node's log odds, halfway between those with all its neighbours low and all high.
fn field<S: Score>(model: &Reduced, node: usize, scores: &mut Vec<S>) -> f64 {
    let low = log_odds(model, node, |_, _| false, scores);
    let high = log_odds(model, node, |_, _| true, scores);
    0.5 * (low + high).rounded()
}

/// There are two roundings for each neighbour and six more, each of at most half an epsilon of the
/// sum of all sizes.
fn margin(field: f64, total: f64, neighbours: usize) -> f32 {
    if total > MOST_WEIGHT || neighbours > MOST_NEIGHBOURS {
        return f32::INFINITY;
    }
    let size = field.abs() + total + f64::from(REACH);
    (THRESHOLD_ERROR + 1.1 * (neighbours + 4) as f64 * f64::from(f32::EPSILON) * size) as f32
}
