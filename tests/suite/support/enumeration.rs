//! The law of a small discrete auto-model, from a list of all its states.

use super::fit::assert_frequencies;

/// Each node's values, with the logarithm of the weight that each has on its own.
pub type Values = Vec<(f64, f64)>;

/// Spins ±1.
pub fn spin() -> Values {
    vec![(-1.0, 0.0), (1.0, 0.0)]
}

/// Every state, with log weight: its values' own + Σ fieldᵢ·xᵢ + Σ weightᵢⱼ·xᵢ·xⱼ.
pub struct Enumeration {
    values: Vec<Values>,
    pub states: Vec<(Vec<f64>, f64)>,
}

impl Enumeration {
    pub fn new(values: Vec<Values>, fields: &[f64], edges: &[(usize, usize, f64)]) -> Self {
        let mut states = vec![(Vec::new(), 0.0)];
        for (node, field) in values.iter().zip(fields) {
            let extended = states.iter().flat_map(|(x, so_far): &(Vec<f64>, f64)| {
                node.iter().map(move |&(value, own)| {
                    ([&x[..], &[value]].concat(), so_far + own + field * value)
                })
            });
            states = extended.collect();
        }
        for (x, log_weight) in &mut states {
            *log_weight += edges.iter().map(|&(i, j, w)| w * x[i] * x[j]).sum::<f64>();
        }
        Self { values, states }
    }

    /// Pearson's test of the whole joint law.
    #[track_caller]
    pub fn assert_law(&self, draws: impl IntoIterator<Item = Vec<f64>>) {
        let index = |x: Vec<f64>| {
            assert_eq!(x.len(), self.values.len());
            x.iter().zip(&self.values).fold(0, |index, (x, node)| {
                let place = node.iter().position(|(value, _)| value == x);
                index * node.len() + place.expect("a value is impossible")
            })
        };
        let weights: Vec<f64> = self.states.iter().map(|state| state.1.exp()).collect();
        assert_frequencies(draws.into_iter().map(index), &weights);
    }

    /// Asserts that `log_density` gives the log weights, up to a constant.
    #[track_caller]
    pub fn assert_log_density(&self, mut log_density: impl FnMut(&[f64]) -> f64) {
        let constant = log_density(&self.states[0].0) - self.states[0].1;
        for (x, log_weight) in &self.states {
            assert!(
                (log_density(x) - log_weight - constant).abs() < 1e-9,
                "at {x:?}"
            );
        }
    }
}
