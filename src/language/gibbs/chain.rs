//! The route's chain: a sweep of the unknowns that bear on the data, and then the others forwards.

use std::sync::Arc;

use super::rotation::Rotation;
use super::scaled::Scaled;
use crate::chain::Abreast;
use crate::gibbs::Gibbs;
use crate::language::forward::Forward;
use crate::language::{Fine, Joint, Scale};
use crate::variate::normal;
use crate::{BoundingChain, Bounds, Fault, Independent, Seed, Stream};

/// Where an unknown's value is found.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Coordinate(usize),
    /// The data leave it one value.
    Fixed(f64),
}

impl Source {
    #[inline]
    fn at(self, state: &[f64]) -> f64 {
        match self {
            Self::Coordinate(coordinate) => state.get(coordinate).copied().unwrap_or(f64::NAN),
            Self::Fixed(value) => value,
        }
    }
}

/// Its state is the sweep's coordinates, and then the unknowns that are drawn given those.
/// [`append_unknowns`](Self::append_unknowns) maps that to the unknowns' coordinates, one to one and linearly.
pub(crate) struct Sweeps {
    pub(super) joint: Arc<Joint>,
    pub(super) gibbs: Option<Gibbs>,
    pub(super) sources: Vec<Source>,
    pub(super) scales: Vec<Scale>,
    pub(super) rotations: Vec<Rotation>,
    /// The unknowns of `scaled`, and then those with no observed descendant.
    pub(super) later: Vec<usize>,
    pub(super) scaled: Vec<Scaled>,
    pub(super) forward: Forward,
    pub(super) table_cost: u64,
}

impl Sweeps {
    fn swept(&self) -> usize {
        self.gibbs.as_ref().map_or(0, Gibbs::dimension)
    }

    pub(super) fn sweep_cost(&self) -> u64 {
        self.gibbs.as_ref().and_then(Gibbs::step_cost).unwrap_or(1) + self.table_cost
    }

    /// Appends the coordinate of each unknown, in the order of the joint law.
    #[inline]
    pub fn append_unknowns(&self, state: &[f64], values: &mut Vec<f64>) {
        let at = |source: &Source| source.at(state);
        let start = values.len();
        values.extend(self.sources.iter().map(at));
        values.extend(
            state
                .get(self.swept() + self.later.len()..)
                .unwrap_or_default(),
        );
        for Rotation {
            unknowns,
            matrix,
            origin,
        } in &self.rotations
        {
            for (&unknown, &value) in unknowns.iter().zip(origin) {
                values[start + unknown] = value;
            }
            for (&turned, column) in unknowns
                .iter()
                .zip(matrix.as_slice().chunks(unknowns.len()))
            {
                let turned = at(&self.sources[turned]);
                for (&unknown, slope) in unknowns.iter().zip(column) {
                    values[start + unknown] += slope * turned;
                }
            }
        }
    }

    /// Appends the later unknowns to a state that has only the sweep's coordinates.
    fn draw_later(&self, state: &mut Vec<f64>, seed: &Seed) -> Result<(), Fault> {
        let mut rng = seed.branch(u64::MAX).stream();
        for scaled in &self.scaled {
            let deviation =
                scaled.deviation(|other| self.scales[other].fine(self.sources[other].at(state)));
            let value = deviation * Fine::continuous(normal(&mut rng)) + scaled.mean.into();
            // A rotation reads it as a float.
            if !value.value().is_finite() {
                let name = &self.joint.unknowns[scaled.unknown].name;
                let cause = format!("{name} has a precision below the smallest float");
                return Err(Fault::Other(cause));
            }
            state.push(value.value());
        }
        if self.forward.unknowns.is_empty() {
            return Ok(());
        }
        let mut unknowns = Vec::new();
        self.append_unknowns(state, &mut unknowns);
        self.forward
            .draw(&self.joint, &self.scales, &mut unknowns, &mut rng)?;
        state.extend(self.forward.unknowns.iter().map(|&each| unknowns[each]));
        state.extend(&unknowns[self.scales.len()..]);
        Ok(())
    }

    /// Gives bounds on the sweep's coordinates the supports of the later unknowns.
    fn leave_open(&self, bounds: &mut Bounds<Vec<f64>>) {
        for &unknown in &self.later {
            let (support, scale) = (self.joint.unknowns[unknown].support, self.scales[unknown]);
            let end = |end: f64, open: f64| if scale.is_plain() { end } else { open };
            bounds.lower.push(end(support.low, f64::NEG_INFINITY));
            bounds.upper.push(end(support.high, f64::INFINITY));
        }
    }
}

impl BoundingChain for Sweeps {
    type State = Vec<f64>;
    type Noise = Seed;
    type Bounds = Bounds<Vec<f64>>;

    fn bounded_on_trust(&self) -> &[usize] {
        self.gibbs.as_ref().map_or(&[], Gibbs::bounded_on_trust)
    }

    #[inline]
    fn step(&self, state: &mut Vec<f64>, seed: &Seed) -> Result<(), Fault> {
        state.truncate(self.swept());
        if let Some(gibbs) = &self.gibbs {
            gibbs.step(state, seed)?;
        }
        if self.later.is_empty() {
            Ok(())
        } else {
            self.draw_later(state, seed)
        }
    }

    #[inline]
    fn step_bounds(&self, bounds: &mut Self::Bounds, seed: &Seed) -> Result<(), Fault> {
        bounds.lower.truncate(self.swept());
        bounds.upper.truncate(self.swept());
        if let Some(gibbs) = &self.gibbs {
            gibbs.step_bounds(bounds, seed)?;
        }
        match self.later.is_empty() {
            true => {}
            false if bounds.lower != bounds.upper => self.leave_open(bounds),
            false => {
                self.draw_later(&mut bounds.lower, seed)?;
                bounds.upper.clone_from(&bounds.lower);
            }
        }
        Ok(())
    }

    fn step_cost(&self) -> Option<u64> {
        Some(self.sweep_cost() + (4 * self.later.len() + self.forward.operations()) as u64)
    }

    /// With nothing to draw afterwards, this chain is the builder's own.
    fn abreast(&self) -> Option<Abreast<'_, Vec<f64>>> {
        let gibbs = self.gibbs.as_ref().filter(|_| self.later.is_empty());
        gibbs?.abreast()
    }

    fn coordinate_name(&self, coordinate: usize) -> Option<String> {
        match coordinate.checked_sub(self.swept()) {
            Some(later) => Some(self.joint.unknowns[*self.later.get(later)?].name.clone()),
            None => self.gibbs.as_ref()?.coordinate_name(coordinate),
        }
    }
}

impl Independent for Sweeps {
    #[inline]
    fn start(&self) -> Self::Bounds {
        let mut start = self
            .gibbs
            .as_ref()
            .map_or_else(|| Bounds::point(Vec::new()), Gibbs::start);
        self.leave_open(&mut start);
        start
    }

    #[inline]
    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }
}
