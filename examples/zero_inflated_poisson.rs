//! Counts that are 0 with probability p, and otherwise Poisson(λ), under the priors p ~ Beta(1, 1)
//! and λ ~ Gamma(1, 0.1). The latent k is how many of the zeros are of the first kind.
//!
//!     cargo run --release --example zero_inflated_poisson

use perfectsim::gibbs::{Conditional, Formula, Gibbs};
use perfectsim::{Error, Sampler};

/// The posterior of (p, λ, k).
pub fn model(y: &[f64]) -> Result<Gibbs, Error> {
    let (n, total) = (y.len() as f64, y.iter().sum::<f64>());
    let zeros = y.iter().filter(|&&y| y == 0.0).count() as f64;
    let [p, lambda, k] = ["p", "lambda", "k"].map(Formula::coordinate);
    let share = &p / (&p + (1.0 - &p) * (-lambda).exp());
    Gibbs::builder()
        .conditional("p", Conditional::beta(1.0 + &k, 1.0 + n - &k))
        .conditional("lambda", Conditional::gamma(1.0 + total, 0.1 + n - &k))
        .conditional("k", Conditional::binomial(zeros, share))
        .build()
}

fn main() -> Result<(), Error> {
    let counts = [0, 0, 3, 0, 1, 4, 0, 0, 2, 0, 5, 0, 2, 0, 0, 3, 1, 0, 0, 2];
    let draws = Sampler::new(&model(&counts.map(f64::from))?, 1).batch(0..100_000)?;
    let mean = |i: usize| draws.iter().map(|draw| draw[i]).sum::<f64>() / 1e5;
    println!("posterior means: p {:.3}, lambda {:.3}", mean(0), mean(1));
    Ok(())
}
