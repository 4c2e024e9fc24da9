//! Normal data with unknown mean μ and precision τ, under the vague priors μ ~ N(0, 1000²) and
//! τ ~ Gamma(0.001, 0.001). The bounds start from infinity.
//!
//!     cargo run --release --example normal_sample

use perfectsim::gibbs::{Conditional, Formula, Gibbs};
use perfectsim::{Error, Sampler};

/// The posterior of (μ, τ).
pub fn model(y: &[f64]) -> Result<Gibbs, Error> {
    let (n, total) = (y.len() as f64, y.iter().sum::<f64>());
    let [mu, tau] = ["mu", "tau"].map(Formula::coordinate);
    let precision = 1e-6 + n * &tau;
    let squares = Formula::sum_of_squares(y.iter().map(|&y| y - &mu));
    Gibbs::builder()
        .conditional(
            "mu",
            Conditional::normal(total * &tau / &precision, precision),
        )
        .conditional(
            "tau",
            Conditional::gamma(0.001 + n / 2.0, 0.001 + squares / 2.0),
        )
        .build()
}

fn main() -> Result<(), Error> {
    let model = model(&[4.9, 5.6, 3.8, 6.1, 5.2, 4.4, 5.9, 4.7, 6.6, 5.0])?;
    let draws = Sampler::new(&model, 1).batch(0..100_000)?;
    let mean = |i: usize| draws.iter().map(|draw| draw[i]).sum::<f64>() / 1e5;
    println!("posterior means: mu {:.3}, tau {:.3}", mean(0), mean(1));
    Ok(())
}
