//! A coordinate that has a density, and perhaps atoms besides.

use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};

use crate::audit::number::is_whole;
use crate::{Bounds, Stream};

pub(crate) struct Real {
    /// Values that may have mass of their own, in order. Continuous moves keep off them.
    suspects: Vec<f64>,
    /// Those that surely do.
    pub(crate) atoms: Vec<f64>,
    centre: f64,
    pub(crate) spread: f64,
    pub(crate) log_spread: f64,
}

impl Real {
    pub(crate) fn new(values: &[f64], range: Option<Bounds<f64>>) -> Self {
        let ends: Vec<f64> = range
            .iter()
            .flat_map(|range| [range.lower, range.upper])
            .collect();
        let mut real = Self {
            suspects: ends.clone(),
            atoms: Vec::new(),
            centre: 0.0,
            spread: 0.0,
            log_spread: 0.0,
        };
        let width = spread(values);
        for repeats in values.chunk_by(|a, b| a == b).filter(|run| run.len() > 1) {
            let value = repeats[0];
            real.suspects.push(value);
            // Rounding repeats values too, but seldom round ones and never so often.
            let is_common = repeats.len() >= (values.len() / 50).max(8);
            // A law that spans few floats repeats its end like any other value.
            let spacing = value.abs().next_up() - value.abs();
            let is_coarse = width > 0.0 && values.len() as f64 * spacing > 1e-4 * width;
            let is_end = ends.contains(&value) && !is_coarse;
            if value == 0.0 || is_end || (is_common && value.is_normal()) {
                real.atoms.push(value);
            }
        }
        real.suspects.sort_unstable_by(f64::total_cmp);
        let ordinary: Vec<f64> = values
            .iter()
            .copied()
            .filter(|&x| real.is_ordinary(x))
            .collect();
        if let Some(&median) = ordinary.get(ordinary.len() / 2) {
            let mut logs: Vec<f64> = ordinary.iter().map(|x| x.abs().ln()).collect();
            logs.sort_unstable_by(f64::total_cmp);
            (real.centre, real.spread, real.log_spread) =
                (median, spread(&ordinary), spread(&logs));
        }
        real
    }

    /// Whether the law near `x` can be trusted to have a density: no atom, and no underflow.
    pub(crate) fn is_ordinary(&self, x: f64) -> bool {
        let is_single_precision = f64::from(x as f32) == x;
        let least = if is_single_precision { 1e-35 } else { 1e-290 };
        let is_suspect = self
            .suspects
            .binary_search_by(|other| other.total_cmp(&x))
            .is_ok();
        (least..1e300).contains(&x.abs()) && !is_whole(x) && !is_suspect
    }

    pub(crate) fn propose(&self, x: f64, rng: &mut Stream) -> Option<(f64, f64)> {
        if !self.atoms.is_empty() && (self.spread == 0.0 || rng.random_ratio(1, 3)) {
            return self.propose_with_atom(x, rng);
        }
        let (y, log_ratio) = if rng.random() {
            (x + self.spread * stride(rng), 0.0)
        } else {
            let log_factor = self.log_spread * stride(rng);
            (x * log_factor.exp(), log_factor)
        };
        (self.is_ordinary(x) && self.is_ordinary(y)).then_some((y, log_ratio))
    }

    /// Moves between two atoms, or between an atom and a Laplace law over the ordinary values.
    fn propose_with_atom(&self, x: f64, rng: &mut Stream) -> Option<(f64, f64)> {
        let atom = self.atoms[rng.random_range(0..self.atoms.len())];
        if self.spread == 0.0 || (self.atoms.len() > 1 && rng.random()) {
            return self.atoms.contains(&x).then_some((atom, 0.0));
        }
        let log_laplace =
            |y: f64| -(y - self.centre).abs() / self.spread - (2.0 * self.spread).ln();
        if x != atom {
            return self.is_ordinary(x).then(|| (atom, log_laplace(x)));
        }
        let distance = self.spread * rng.sample::<f64, _>(Exp1);
        let y = self.centre + if rng.random() { distance } else { -distance };
        self.is_ordinary(y).then(|| (y, -log_laplace(y)))
    }
}

/// About a standard deviation of sorted values, whatever their tails.
pub(crate) fn spread(values: &[f64]) -> f64 {
    let tail = values.len() / 10;
    (values[values.len() - 1 - tail] - values[tail]) / 2.5
}

/// A symmetric step in units of the spread. Some are short, since a conditional law can be much
/// narrower than its marginal.
pub(crate) fn stride(rng: &mut Stream) -> f64 {
    let size = [2.5, 2.5, 2.5, 2.5, 1.0, 1.0, 0.3, 0.03][rng.random_range(0..8)];
    size * rng.sample::<f64, _>(StandardNormal)
}

#[cfg(test)]
mod tests {
    use super::{Bounds, Real};

    #[test]
    fn a_repeated_end_is_an_atom_unless_rounding_explains_it() {
        let atoms = |step: f64| {
            let below = (1..1000).rev().map(|count| 0.75 - step * f64::from(count));
            let values: Vec<f64> = below.chain([0.75; 2]).collect();
            Real::new(&values, Some(Bounds::new(0.0, 0.75))).atoms
        };
        assert_eq!(atoms(1e-4), [0.75]);
        assert!(atoms(f64::EPSILON).is_empty());
    }
}
