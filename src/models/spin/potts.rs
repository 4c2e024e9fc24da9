//! The Potts model's Gibbs chain, bounded by sets of colours.

use std::cmp::Ordering;

use super::reduced::Reduced;
use super::score::{Score, Wide};
use super::{BETWEEN_CHECKPOINTS, ColourSets, SpinSystem};
use crate::gibbs::Graph;
use crate::{BoundingChain, Error, Fault, Independent, Seed, Stream, cancel, variate};

/// Colours 1 to Q with probability ∝ exp(Σ field(i, xᵢ) + Σ weightᵢⱼ·[xᵢ = xⱼ]), with the last sum
/// over the edges of a graph.
///
/// This is the Gibbs chain. It takes weights of either sign and any fields, and its bounds meet
/// while the interaction is weak or the fields are strong. [`SpinSystem::potts`] has the same law,
/// and methods for strong interaction too.
///
/// ```
/// use perfectsim::{Sampler, gibbs::Graph, models::Potts};
///
/// // Neighbours tend to differ, colour 3 is rare, and a corner is observed.
/// let model = Potts::new(3, &[0.0, 0.0, -1.0], &Graph::lattice(8, 8, -0.3)?)?;
/// let model = model.with_fixed(&[(0, 2.0)])?;
/// assert_eq!(Sampler::new(&model, 1).draw(0)?[0], 2.0);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug)]
pub struct Potts {
    model: Reduced,
    start: ColourSets,
}

impl Potts {
    /// The model with 1 to 65,536 colours. `fields` has a value for each colour, which all nodes
    /// share, or else such a row for each node in turn. Fields and weights lie between ±10¹⁰⁰.
    pub fn new(colours: usize, fields: &[f64], graph: &Graph) -> Result<Self, Error> {
        let system = SpinSystem::potts(colours, fields, graph)?;
        Self::on(Reduced::new(system), colours)
    }

    /// Conditions on each (node, colour) in `fixed`.
    pub fn with_fixed(self, fixed: &[(usize, f64)]) -> Result<Self, Error> {
        let system = self.model.system.with_fixed(fixed)?;
        Self::on(Reduced::new(system), self.start.colours())
    }

    /// The log probability, up to a constant.
    pub fn log_density(&self, x: &[f64]) -> f64 {
        self.model.system.log_density(x)
    }

    pub(super) fn on(model: Reduced, colours: usize) -> Result<Self, Error> {
        let mut start = ColourSets::all(model.nodes(), colours)?;
        for (&node, &colour) in &model.system.fixed {
            let refuse = |fault: Fault| Error::parameter("fixed node", node, fault.to_string());
            start.set(node, [colour as usize]).map_err(refuse)?;
        }
        Ok(Self { model, start })
    }

    /// Calls `update` on each node that is not fixed.
    #[inline]
    fn for_each_free(
        &self,
        mut update: impl FnMut(usize) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let mut work = 0;
        for node in (0..self.model.nodes()).filter(|&node| self.model.sizes[node] > 1) {
            update(node)?;
            work += self.start.colours() + self.model.free.neighbours(node).len();
            if work > BETWEEN_CHECKPOINTS {
                cancel::checkpoint()?;
                work = 0;
            }
        }
        Ok(())
    }

    fn misfit(&self) -> Fault {
        let (nodes, colours) = (self.model.nodes(), self.start.colours());
        Fault::Other(format!(
            "a state of this model has {nodes} nodes, with colours from 1 to {colours}"
        ))
    }
}

/// One node's colours competing. Each scores its conditional log weight plus a Gumbel variate, so
/// the highest score has the conditional law.
///
/// A path and bounds add their terms in the same order, and rounding a sum keeps its order.
struct Race<S> {
    /// Each colour's score with the neighbours whose colours are known.
    known: Vec<S>,
    /// With all of the other neighbours that could lower it, and that could raise it.
    worst: Vec<S>,
    best: Vec<S>,
}

impl<S: Score> Race<S> {
    fn new() -> Self {
        let [known, worst, best] = [const { Vec::new() }; 3];
        Self { known, worst, best }
    }

    #[inline]
    fn begin(&mut self, model: &Reduced, node: usize, rng: &mut Stream) {
        model.own(node, &mut self.known);
        for score in &mut self.known {
            *score += S::of(-variate::exponential(rng).ln());
        }
    }

    #[inline]
    fn winner(&mut self, model: &Reduced, node: usize, x: &[f64], rng: &mut Stream) -> usize {
        self.begin(model, node, rng);
        for (other, weight) in model.free.edges(node) {
            self.known[x[other] as usize - 1] += S::of(weight);
        }
        first_highest(&self.known) + 1
    }

    /// Leaves the node every colour that wins in some state of `sets`.
    #[inline]
    fn narrow(
        &mut self,
        model: &Reduced,
        node: usize,
        sets: &mut ColourSets,
        rng: &mut Stream,
    ) -> Result<(), Fault> {
        self.begin(model, node, rng);
        let Self { known, worst, best } = self;
        worst.clone_from(known);
        best.clone_from(known);
        let mut repelling = 0;
        for (other, weight) in model.free.edges(node) {
            let term = S::of(weight);
            if let Some(colour) = sets.only(other) {
                known[colour - 1] += term;
                worst[colour - 1] += term;
                best[colour - 1] += term;
            } else {
                repelling += usize::from(weight < 0.0);
                let moved = if weight < 0.0 {
                    &mut *worst
                } else {
                    &mut *best
                };
                sets.possible(other).for_each(|c| moved[c - 1] += term);
            }
        }
        let leader = first_highest(worst);
        let mut floor = worst[leader];
        // A repelling neighbour lowers one colour, so of any `repelling + 1` one is not lowered.
        if (1..known.len()).contains(&repelling) {
            let falling = |a: &S, b: &S| b.partial_cmp(a).unwrap_or(Ordering::Equal);
            let spared = *known.select_nth_unstable_by(repelling, falling).1;
            floor = if spared > floor { spared } else { floor };
        }
        let can_win = |&place: &usize| {
            best[place] >= floor && (best[place] > worst[leader] || place <= leader)
        };
        sets.set(node, (0..best.len()).filter(can_win).map(|place| place + 1))
    }
}

#[inline]
fn first_highest<S: Score>(scores: &[S]) -> usize {
    let mut first = (0, scores[0]);
    for (place, &score) in scores.iter().enumerate().skip(1) {
        first = if score > first.1 {
            (place, score)
        } else {
            first
        };
    }
    first.0
}

impl BoundingChain for Potts {
    type State = Vec<f64>;
    type Noise = Seed;
    type Bounds = ColourSets;

    fn step(&self, x: &mut Vec<f64>, seed: &Seed) -> Result<(), Fault> {
        let (model, colours) = (&self.model, 1.0..=self.start.colours() as f64);
        if x.len() != model.nodes() || !x.iter().all(|colour| colours.contains(colour)) {
            return Err(self.misfit());
        }
        let (mut usual, mut wide, mut rng) =
            (Race::<f64>::new(), Race::<Wide>::new(), seed.stream());
        self.for_each_free(|node| {
            x[node] = match model.is_strong[node] {
                false => usual.winner(model, node, x, &mut rng),
                true => wide.winner(model, node, x, &mut rng),
            } as f64;
            Ok(())
        })
    }

    fn step_bounds(&self, sets: &mut ColourSets, seed: &Seed) -> Result<(), Fault> {
        let model = &self.model;
        if (sets.nodes(), sets.colours()) != (model.nodes(), self.start.colours()) {
            return Err(self.misfit());
        }
        let (mut usual, mut wide, mut rng) =
            (Race::<f64>::new(), Race::<Wide>::new(), seed.stream());
        self.for_each_free(|node| match model.is_strong[node] {
            false => usual.narrow(model, node, sets, &mut rng),
            true => wide.narrow(model, node, sets, &mut rng),
        })
    }

    fn step_cost(&self) -> Option<u64> {
        let (nodes, ends) = (self.model.nodes(), self.model.free.entries());
        Some((2 * nodes + self.start.colours() * (nodes + ends / 8)) as u64)
    }
}

impl Independent for Potts {
    fn start(&self) -> ColourSets {
        self.start.clone()
    }

    #[inline]
    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }
}
