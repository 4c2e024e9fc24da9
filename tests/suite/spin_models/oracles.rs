//! Partition functions, from which a mean follows by differentiation.

use std::f64::consts::PI;

pub type Edge = (usize, usize, f64);

pub fn slope(function: impl Fn(f64) -> f64, at: f64) -> f64 {
    (function(at + 1e-5) - function(at - 1e-5)) / 2e-5
}

pub fn log_sum(logs: impl IntoIterator<Item = f64> + Clone) -> f64 {
    let most = logs.clone().into_iter().fold(f64::MIN, f64::max);
    let weights = logs.into_iter().map(|log| (log - most).exp());
    most + weights.sum::<f64>().ln()
}

/// ln Z of the Ising model on a square torus, by Kaufman's (1949) formula.
pub fn kaufman(side: usize, interaction: f64) -> f64 {
    let (n, twice) = (side as f64, 2.0 * interaction);
    let gamma = |k: usize| match k {
        0 => twice + interaction.tanh().ln(),
        _ => (twice.cosh() / twice.tanh() - (PI * k as f64 / n).cos()).acosh(),
    };
    let products = [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)].map(|(parity, sign)| {
        let halves = (0..side).map(|k| n * gamma(2 * k + parity) / 2.0);
        let factors = halves.map(|half| half.exp() + sign * (-half).exp());
        factors.fold((1.0, 0.0), |(sign, log), factor: f64| {
            (sign * factor.signum(), log + factor.abs().ln())
        })
    });
    let most = products.iter().fold(f64::MIN, |most, p| p.1.max(most));
    let sum: f64 = products.iter().map(|p| p.0 * (p.1 - most).exp()).sum();
    n * n / 2.0 * (2.0 * twice.sinh()).ln() + most + (sum / 2.0).ln()
}

/// ln Z of a Potts model with no field, on a graph whose edges span at most `span` nodes. The
/// transfer matrix adds a node at a time to the weights of the last `span` nodes' colourings.
pub fn transfer(colours: usize, nodes: usize, span: usize, edges: &[Edge]) -> f64 {
    let states = colours.pow(span as u32);
    let (mut weights, mut log_scale) = (vec![0.0; states], 0.0);
    weights[0] = 1.0;
    for node in 0..nodes {
        let earlier = edges.iter().filter(|edge| edge.1 == node);
        let factors: Vec<_> = earlier
            .map(|&(from, _, weight)| (colours.pow((node - from - 1) as u32), weight.exp()))
            .collect();
        let mut next = vec![0.0; states];
        for (state, weight) in weights.iter().enumerate() {
            for colour in 0..colours {
                let agreeing = factors.iter().filter(|f| state / f.0 % colours == colour);
                next[(state * colours + colour) % states] +=
                    weight * agreeing.map(|f| f.1).product::<f64>();
            }
        }
        let total: f64 = next.iter().sum();
        weights = next.iter().map(|weight| weight / total).collect();
        log_scale += total.ln();
    }
    log_scale
}

/// ln Z of a Potts model on a square torus: the trace of a power of the matrix from row to row.
pub fn torus_transfer(colours: usize, side: usize, interaction: f64) -> f64 {
    let states = colours.pow(side as u32);
    let colour = |row: usize, site: usize| row / colours.pow((site % side) as u32) % colours;
    let matrix = perfectsim::nalgebra::DMatrix::from_fn(states, states, |row, next| {
        let agreeing = (0..side).map(|site| {
            let others = [colour(row, site + 1), colour(next, site)];
            others.iter().filter(|&&c| c == colour(row, site)).count()
        });
        (interaction * agreeing.sum::<usize>() as f64).exp()
    });
    matrix.pow(side as u32).trace().ln()
}

/// ln Z of an Ising model with no field, from all states in the order of a Gray code.
pub fn gray_code(nodes: usize, edges: &[Edge]) -> f64 {
    let mut weights = vec![vec![0.0; nodes]; nodes];
    for &(from, to, weight) in edges {
        (weights[from][to], weights[to][from]) = (weight, weight);
    }
    let (mut x, mut exponent) = (vec![1.0; nodes], edges.iter().map(|e| e.2).sum::<f64>());
    let mut sum = exponent.exp();
    // The last spin stays up, which halves the work.
    for count in 1_u32..1 << (nodes - 1) {
        let node = count.trailing_zeros() as usize;
        x[node] = -x[node];
        exponent += 2.0
            * x[node]
            * weights[node]
                .iter()
                .zip(&x)
                .map(|(w, x)| w * x)
                .sum::<f64>();
        sum += exponent.exp();
    }
    (2.0 * sum).ln()
}
