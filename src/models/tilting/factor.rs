//! The matrix C, by what tilting asks of it, and its dense form.

use super::triangle::{Triangle, add_multiple, dot};
use crate::Error;

/// The proposals N(tₖ, 1) on their intervals, for some centres t.
#[derive(Default)]
pub(in crate::models) struct Proposals {
    /// Their means, and U⁻¹ times those.
    pub(super) y: Vec<f64>,
    pub(super) z: Vec<f64>,
    /// y − t: the slope of each interval's log mass.
    pub(super) slopes: Vec<f64>,
    pub(super) variances: Vec<f64>,
}

/// A strictly lower triangular matrix C that is read one row or one column at a time.
///
/// A pass keeps what it has seen in a `memory`, which starts as zeros. U stands for I + C.
pub(in crate::models) trait Factor: Sized {
    fn memory_length(&self) -> usize;

    /// (C·z)ₖ, once the entries of z before k have been recorded.
    fn predict(&self, k: usize, memory: &[f64]) -> f64;
    fn record(&self, k: usize, z: f64, memory: &mut [f64]);

    /// (Cᵀ·p)ₖ, once the entries of p after k have been recorded.
    fn predict_back(&self, k: usize, memory: &[f64]) -> f64;
    fn record_back(&self, k: usize, p: f64, memory: &mut [f64]);

    /// The multiplications that a pass spends on its first rows.
    fn products(&self, rows: usize) -> usize;

    /// The same with no signs, whose products bound the rounding in this one's.
    fn absolute(&self) -> Self;

    /// Newton's step x in the centres, or `None` if rounding leaves none. With S = U·Uᵀ and the
    /// diagonal V of the variances, it solves (V + S·(I − V))·x = S·slopes − y.
    fn newton_step(&self, at: &Proposals) -> Result<Option<Vec<f64>>, Error>;

    /// Centres that may be close to the saddle point.
    fn guess(&self) -> Option<Vec<f64>> {
        None
    }

    /// Turns each entry of `vector` into `next(entry, prediction)`, which also gives what to record.
    fn forwards(&self, vector: &[f64], next: impl Fn(f64, f64) -> [f64; 2]) -> Vec<f64> {
        let mut memory = vec![0.0; self.memory_length()];
        let entry = |(k, &entry)| {
            let [result, recorded] = next(entry, self.predict(k, &memory));
            self.record(k, recorded, &mut memory);
            result
        };
        vector.iter().enumerate().map(entry).collect()
    }

    /// As [`forwards`](Self::forwards), with Cᵀ and from the last entry.
    fn backwards(&self, vector: &[f64], next: impl Fn(f64, f64) -> [f64; 2]) -> Vec<f64> {
        let (mut memory, mut results) = (vec![0.0; self.memory_length()], vector.to_vec());
        for (k, entry) in results.iter_mut().enumerate().rev() {
            let [result, recorded] = next(*entry, self.predict_back(k, &memory));
            self.record_back(k, recorded, &mut memory);
            *entry = result;
        }
        results
    }
}

/// Makes a pass multiply by U, or by Uᵀ.
pub(super) fn multiply(entry: f64, prediction: f64) -> [f64; 2] {
    [entry + prediction, entry]
}

/// Makes a pass divide by U, or by Uᵀ.
pub(super) fn divide(entry: f64, prediction: f64) -> [f64; 2] {
    [entry - prediction; 2]
}

pub(super) fn without_signs(rows: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let row = |row: &Vec<f64>| row.iter().map(|x| x.abs()).collect();
    rows.iter().map(row).collect()
}

/// Every entry of C. Row k has k of them, and a pass remembers z itself.
#[derive(Debug)]
pub(in crate::models) struct Dense(pub(super) Vec<Vec<f64>>);

impl Dense {
    /// (U·Uᵀ)ᵢⱼ, for j ≤ i.
    fn covariance(&self, i: usize, j: usize) -> f64 {
        dot(&self.0[i], &self.0[j]) + self.0[i].get(j).unwrap_or(&1.0)
    }
}

impl Factor for Dense {
    fn memory_length(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn predict(&self, k: usize, memory: &[f64]) -> f64 {
        dot(&self.0[k], memory)
    }

    #[inline(always)]
    fn record(&self, k: usize, z: f64, memory: &mut [f64]) {
        memory[k] = z;
    }

    fn predict_back(&self, k: usize, memory: &[f64]) -> f64 {
        memory[k]
    }

    fn record_back(&self, k: usize, p: f64, memory: &mut [f64]) {
        add_multiple(memory, p, &self.0[k]);
    }

    fn products(&self, rows: usize) -> usize {
        rows * rows / 2
    }

    fn absolute(&self) -> Self {
        Self(without_signs(&self.0))
    }

    // With s² = I − V, the vector s·x solves a system in V + s·S·s, which is positive
    // definite. Coordinates that the box hardly touches are left out of it.
    fn newton_step(&self, at: &Proposals) -> Result<Option<Vec<f64>>, Error> {
        let mut shortfall = self.backwards(&at.slopes, multiply);
        add_multiple(&mut shortfall, -1.0, &at.z);
        let (right, variances) = (self.forwards(&shortfall, multiply), &at.variances);
        let is_touched = |&k: &usize| (1.0 - variances[k]) * self.covariance(k, k) > 1e-9;
        let touched: Vec<usize> = (0..right.len()).filter(is_touched).collect();
        let roots: Vec<f64> = variances.iter().map(|v| (1.0 - v).sqrt()).collect();
        let row = |(place, &i): (usize, &usize)| {
            let entry = |&j: &usize| roots[i] * roots[j] * self.covariance(i, j);
            let mut row: Vec<f64> = touched[..=place].iter().map(entry).collect();
            row[place] += variances[i];
            row
        };
        let Some(system) = Triangle::new(touched.iter().enumerate().map(row), 0.0)? else {
            return Ok(None);
        };
        let mut scaled: Vec<f64> = touched.iter().map(|&k| roots[k] * right[k]).collect();
        system.solve(&mut scaled);
        system.solve_transposed(&mut scaled);

        let mut pull = vec![0.0; right.len()];
        for (&k, scaled) in touched.iter().zip(&scaled) {
            pull[k] = roots[k] * scaled;
        }
        let pulled = self.forwards(&self.backwards(&pull, multiply), multiply);
        let mut step: Vec<f64> = right.iter().zip(pulled).map(|(a, b)| a - b).collect();
        for (&k, scaled) in touched.iter().zip(&scaled) {
            step[k] = scaled / roots[k];
        }
        Ok(Some(step))
    }
}
