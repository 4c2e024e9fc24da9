//! Regression on three centred covariates, with coefficients βⱼ ~ N(0, 1000²) and an unknown
//! precision τ ~ Gamma(0.001, 0.001).
//!
//!     cargo run --release --example regression

use perfectsim::gibbs::{Conditional, Formula, Gibbs};
use perfectsim::{Bounds, Error, Sampler};

/// Each row is 1 for the intercept, the covariates, and then the response.
pub fn model(rows: &[[f64; 5]]) -> Result<Gibbs, Error> {
    let cross = |j: usize, k: usize| rows.iter().map(|row| row[j] * row[k]).sum::<f64>();
    let beta = |j: usize| Formula::coordinate(format!("beta{j}"));
    let tau = Formula::coordinate("tau");
    let mut builder = Gibbs::builder();
    for j in 0..4 {
        let others: Formula = (0..4)
            .filter(|&k| k != j)
            .map(|k| cross(j, k) * beta(k))
            .sum();
        let precision = 1e-6 + cross(j, j) * &tau;
        let mean = &tau * (cross(j, 4) - others) / &precision;
        builder = builder.conditional(format!("beta{j}"), Conditional::normal(mean, precision));
    }
    let residual = |row: &[f64; 5]| row[4] - (0..4).map(|j| row[j] * beta(j)).sum::<Formula>();
    let rate = 0.001 + Formula::sum_of_squares(rows.iter().map(residual)) / 2.0;
    builder
        .conditional(
            "tau",
            Conditional::gamma(0.001 + rows.len() as f64 / 2.0, rate),
        )
        // The coefficients read each other, so they need a bound. This is 10⁶ prior deviations.
        .bound_unbounded(Bounds::new(-1e9, 1e9))
        .build()
}

fn main() -> Result<(), Error> {
    // Made-up data: 2 + x₁ − x₂/2 and a disturbance. Whole periods of a sine are centred.
    let rows = (0..30).map(f64::from).map(|i| {
        let wave = |periods: f64| (std::f64::consts::TAU * periods * i / 30.0).sin();
        let x = [
            wave(1.0),
            wave(2.0) + 0.2 * wave(1.0),
            wave(3.0) - 0.2 * wave(2.0),
        ];
        [
            1.0,
            x[0],
            x[1],
            x[2],
            2.0 + x[0] - x[1] / 2.0 + (i * i).sin(),
        ]
    });
    let draws = Sampler::new(&model(&rows.collect::<Vec<_>>())?, 1).batch(0..10_000)?;
    let means = [0, 1, 2, 3, 4].map(|j| draws.iter().map(|draw| draw[j]).sum::<f64>() / 1e4);
    println!(
        "posterior means: beta {:.3?}, tau {:.3}",
        &means[..4],
        means[4]
    );
    Ok(())
}
