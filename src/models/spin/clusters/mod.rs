//! The random-cluster chain (Propp and Wilson 1996), with its clusters coloured.
//!
//! A step updates each edge's bond in turn. The bonds never look at the colours, which are drawn
//! afresh after each step from noise of their own.

mod bounds;
mod ferromagnet;
mod forest;

use std::sync::Arc;

use rand::distr::Uniform;
use rand::{Rng, RngExt};

pub(crate) use bounds::BondBounds;
pub(super) use ferromagnet::Ferromagnet;

use super::colour_sets::ones;
use super::reduced::Reduced;
use super::{SpinState, checkpoint, pause};
use crate::{Error, Fault, Seed, memory};
use bounds::Edges;
use forest::{Forest, NEVER};

/// The branches of a step's seed.
const BONDS: u64 = 0;
const COLOURS: u64 = 1;

#[derive(Debug)]
pub(super) struct Clusters {
    edges: Arc<Edges>,
    chances: Vec<Chances>,
    colours: u32,
    any_colour: Uniform<u32>,
    shifts: Vec<u32>,
    /// The value at each node's place 0, and what each further place adds, which is 0 if fixed.
    values: Vec<[f64; 2]>,
}

/// The chances that an edge opens, in units of 2⁻⁶³.
#[derive(Debug, Clone, Copy)]
struct Chances {
    /// When no other path of bonds joins its ends.
    apart: u64,
    joined: u64,
}

/// What a step's uniforms say of 64 edges.
#[derive(Clone, Copy, Default)]
struct Opens {
    always: u64,
    /// These open if their ends are joined without them. The rest close.
    if_joined: u64,
}

impl Clusters {
    pub(super) fn new(model: &Reduced, ferromagnet: Ferromagnet) -> Result<Self, Error> {
        let Ferromagnet {
            colours,
            shifts,
            fields,
            scale,
        } = ferromagnet;
        let count = model.free.entries() / 2 + fields.iter().filter(|&&field| field > 0.0).count();
        memory::room(model.nodes(), 16 * model.nodes() + 24 * count)?;
        let (mut ends, mut chances) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let mut last = (0.0, Chances::new(0.0, colours));
        for (node, &field) in fields.iter().enumerate() {
            checkpoint(node)?;
            let later = model.free.edges(node).filter(|&(other, _)| other > node);
            let gains = later.map(|(other, weight)| (other, weight.abs() * scale));
            for (other, gain) in gains.chain((field > 0.0).then_some((model.nodes(), field))) {
                if gain != last.0 {
                    last = (gain, Chances::new(gain, colours));
                }
                ends.push([node as u32, other as u32]);
                chances.push(last.1);
            }
        }
        let spacing = |size: u32| if size > 1 { model.spacing } else { 0.0 };
        let values = model.least.iter().zip(&model.sizes);
        let values = values.map(|(&least, &size)| [least, spacing(size)]);
        let no_colours = |cause| Error::parameter("number of colours", colours, format!("{cause}"));
        Ok(Self {
            edges: Arc::new(Edges {
                nodes: model.nodes(),
                ends,
            }),
            chances,
            colours,
            any_colour: Uniform::new(0, colours).map_err(no_colours)?,
            shifts,
            values: values.collect(),
        })
    }

    pub(super) fn step_cost(&self) -> u64 {
        (2 * self.edges.ends.len() + self.edges.nodes) as u64
    }

    pub(super) fn start(&self) -> BondBounds {
        let all_open = |edges: &[_]| u64::MAX >> (64 - edges.len());
        let upper: Vec<u64> = self.edges.ends.chunks(64).map(all_open).collect();
        BondBounds {
            edges: Arc::clone(&self.edges),
            lower: vec![0; upper.len()],
            upper,
            values: Vec::new(),
        }
    }

    pub(super) fn step(&self, state: &mut SpinState, seed: &Seed) -> Result<(), Fault> {
        let opens = self.opens(seed)?;
        let mut forest = Forest::new(self.edges.nodes + 1);
        self.plant(&mut forest, &state.bonds, &opens)?;
        self.sweep(&mut forest, &mut state.bonds, &opens)?;
        self.colour(&mut forest, seed, &mut state.values)
    }

    pub(super) fn step_bounds(&self, bounds: &mut BondBounds, seed: &Seed) -> Result<(), Fault> {
        let BondBounds {
            lower,
            upper,
            values,
            ..
        } = bounds;
        let mut opens = self.opens(seed)?;
        let mut forest = Forest::new(self.edges.nodes + 1);
        self.plant(&mut forest, lower, &opens)?;
        let mut upper_forest = forest.clone();
        let surplus = upper.iter().zip(&*lower).map(|(high, low)| high & !low);
        self.plant(&mut upper_forest, &Vec::from_iter(surplus), &opens)?;

        self.sweep(&mut forest, lower, &opens)?;
        // An edge that has opened below is joined above too. Unless it was planted to stay, it
        // must still wait for its turn, so only the question is spared.
        for ((opens, low), high) in opens.iter_mut().zip(&*lower).zip(&mut *upper) {
            *high &= opens.always;
            (opens.always, opens.if_joined) = (*low, opens.if_joined & !low);
        }
        self.sweep(&mut upper_forest, upper, &opens)?;

        values.clear();
        if lower == upper {
            self.colour(&mut forest, seed, values)?;
        }
        Ok(())
    }

    fn opens(&self, seed: &Seed) -> Result<Vec<Opens>, Fault> {
        let mut rng = seed.branch(BONDS).stream();
        let mut words = Vec::with_capacity(self.chances.len().div_ceil(64));
        for (word, chances) in self.chances.chunks(64).enumerate() {
            pause(word)?;
            let (mut always, mut at_most) = (0, 0);
            for chances in chances.iter().rev() {
                let uniform = rng.next_u64() >> 1;
                always = always << 1 | u64::from(uniform < chances.apart);
                at_most = at_most << 1 | u64::from(uniform < chances.joined);
            }
            let if_joined = at_most & !always;
            words.push(Opens { always, if_joined });
        }
        Ok(words)
    }

    /// Adds old `bonds` to the forest. Edge e has its turn at time e + 2, and is gone by then,
    /// unless it opens whatever the state.
    fn plant(&self, forest: &mut Forest, bonds: &[u64], opens: &[Opens]) -> Result<(), Fault> {
        if bonds.len() != opens.len() {
            return Err(Fault::Other("the bonds are another model's".into()));
        }
        // Longer-lasting edges come first, so that no link has to give way.
        for (word, ends) in self.edges.ends.chunks(64).enumerate() {
            pause(word)?;
            for bit in ones(bonds[word] & opens[word].always) {
                forest.join(ends[bit], NEVER, 1);
            }
        }
        for (word, ends) in self.edges.ends.chunks(64).enumerate().rev() {
            pause(word)?;
            let leaving = (bonds[word] & !opens[word].always) << (64 - ends.len());
            for from_last in ones(leaving.reverse_bits()) {
                let bit = ends.len() - 1 - from_last;
                forest.join(ends[bit], (64 * word + bit + 1) as u32, 1);
            }
        }
        Ok(())
    }

    /// Gives each edge its turn. The forest is left with the new clusters at time [`NEVER`].
    fn sweep(&self, forest: &mut Forest, bonds: &mut [u64], opens: &[Opens]) -> Result<(), Fault> {
        for (word, ends) in self.edges.ends.chunks(64).enumerate() {
            pause(word)?;
            let Opens { always, if_joined } = opens[word];
            let mut open = always;
            for bit in ones(always & !bonds[word] | if_joined) {
                let ([from, to], now) = (ends[bit], (64 * word + bit + 2) as u32);
                if always >> bit & 1 == 1 || forest.top(from, now) == forest.top(to, now) {
                    forest.join([from, to], NEVER, now);
                    open |= 1 << bit;
                }
            }
            bonds[word] = open;
        }
        Ok(())
    }

    /// Draws a colour for every node, and gives each cluster that of its top.
    fn colour(&self, forest: &mut Forest, seed: &Seed, x: &mut Vec<f64>) -> Result<(), Fault> {
        let (nodes, mut rng) = (self.edges.nodes, seed.branch(COLOURS).stream());
        let mut drawn: Vec<u32> = (0..=nodes).map(|_| rng.sample(self.any_colour)).collect();
        drawn[forest.top(nodes as u32, NEVER) as usize] = 0;
        x.resize(nodes, 0.0);
        for (node, (value, &[least, spacing])) in x.iter_mut().zip(&self.values).enumerate() {
            pause(node)?;
            let shifted = drawn[forest.top(node as u32, NEVER) as usize] + self.shifts[node];
            let place = shifted.min(shifted.wrapping_sub(self.colours));
            *value = least + spacing * f64::from(place);
        }
        Ok(())
    }
}

impl Chances {
    /// For an edge whose ends `gain` this log weight by having one colour.
    fn new(gain: f64, colours: u32) -> Self {
        let joined = -(-gain).exp_m1();
        let apart = joined / (joined + f64::from(colours) * (-gain).exp());
        let [apart, joined] = [apart.min(joined), joined].map(|p| (p * 2_f64.powi(63)) as u64);
        Self { apart, joined }
    }
}
