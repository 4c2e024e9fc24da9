//! Bounds on two-valued nodes, as one number for each.

use std::fmt;
use std::sync::Arc;

use crate::Bounds;

/// How a model's states are written as spins.
#[derive(Debug)]
pub(super) struct Coding {
    /// Each node's place among the spins.
    pub(super) places: Vec<u32>,
    /// Each node's lower and higher value, which are equal if it is fixed.
    pub(super) values: Vec<[f64; 2]>,
    /// The number of places.
    pub(super) length: usize,
}

impl Coding {
    pub(super) fn encode(&self, x: &[f64]) -> Vec<f32> {
        let mut spins = vec![1.0; self.length];
        for ((&place, [_, high]), x) in self.places.iter().zip(&self.values).zip(x) {
            spins[place as usize] = 1_f32.copysign((x - high) as f32);
        }
        spins
    }

    /// A node in doubt gets its lower value.
    pub(super) fn decode(&self, spins: &[f32], x: &mut Vec<f64>) {
        let nodes = self.places.iter().zip(&self.values);
        x.clear();
        x.extend(nodes.map(|(&place, values)| values[usize::from(spins[place as usize] > 0.0)]));
    }
}

/// The states in which some nodes are known, and the rest may have either value.
pub(crate) struct BinaryBounds {
    /// −1 for the lower value, 1 for the higher, and 0 for either. A fixed node and a gap have 1.
    pub(super) spins: Vec<f32>,
    coding: Arc<Coding>,
}

impl BinaryBounds {
    pub(super) fn all(coding: &Arc<Coding>) -> Self {
        let mut spins = vec![1.0; coding.length];
        for (&place, [low, high]) in coding.places.iter().zip(&coding.values) {
            spins[place as usize] = f32::from(low == high);
        }
        let coding = Arc::clone(coding);
        Self { spins, coding }
    }

    /// The same model's bounds between two states.
    pub(crate) fn between(&self, ends: &Bounds<Vec<f64>>) -> Self {
        let [lower, upper] = [&ends.lower, &ends.upper].map(|end| self.coding.encode(end));
        let middle = |(low, high): (f32, f32)| low.midpoint(high);
        Self {
            spins: lower.into_iter().zip(upper).map(middle).collect(),
            coding: Arc::clone(&self.coding),
        }
    }

    /// The least and the greatest state.
    pub(crate) fn ends(&self) -> Bounds<Vec<f64>> {
        let mut ends = Bounds::point(Vec::new());
        let raised = Vec::from_iter(self.spins.iter().map(|spin| spin + 1.0));
        self.coding.decode(&self.spins, &mut ends.lower);
        self.coding.decode(&raised, &mut ends.upper);
        ends
    }

    pub(crate) fn have_met(&self) -> bool {
        let has_doubt = |part: &[f32]| part.iter().fold(false, |any, &spin| any | (spin == 0.0));
        !self.spins.chunks(256).any(has_doubt)
    }

    /// Makes `x` the least state.
    pub(crate) fn write_lower(&self, x: &mut Vec<f64>) {
        self.coding.decode(&self.spins, x);
    }

    pub(crate) fn nodes(&self) -> usize {
        self.coding.places.len()
    }
}

// By hand, because the derived `clone_from` would not reuse the allocation.
impl Clone for BinaryBounds {
    fn clone(&self) -> Self {
        Self {
            spins: self.spins.clone(),
            coding: Arc::clone(&self.coding),
        }
    }

    fn clone_from(&mut self, source: &Self) {
        self.spins.clone_from(&source.spins);
        if !Arc::ptr_eq(&self.coding, &source.coding) {
            self.coding = Arc::clone(&source.coding);
        }
    }
}

impl fmt::Debug for BinaryBounds {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ends().fmt(formatter)
    }
}
