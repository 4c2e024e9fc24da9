//! Casella and George's (1992) model: n ~ Poisson(λ) eggs, p ~ Beta(a, b), and x ~ Binomial(n, p) of
//! them hatch. Bounds do not shrink on (x, p, n), so the third coordinate is m = n − x.
//!
//!     cargo run --release --example beta_binomial_poisson

use perfectsim::gibbs::{Conditional, Formula, Gibbs};
use perfectsim::{Error, Sampler};

/// The joint law of (x, p, m).
pub fn model(a: f64, b: f64, lambda: f64) -> Result<Gibbs, Error> {
    let [x, p, m] = ["x", "p", "m"].map(Formula::coordinate);
    Gibbs::builder()
        .conditional("x", Conditional::poisson(lambda * &p))
        .conditional("p", Conditional::beta(a + x, b + m))
        .conditional("m", Conditional::poisson(lambda * (1.0 - &p)))
        .build()
}

fn main() -> Result<(), Error> {
    let draws = Sampler::new(&model(2.0, 4.0, 16.0)?, 1).batch(0..100_000)?;
    let mean = |i: usize| draws.iter().map(|draw| draw[i]).sum::<f64>() / 1e5;
    println!("mean of x: {:.3}, against 16/3", mean(0));
    println!("mean of p: {:.3}, against 1/3", mean(1));
    println!("mean of n: {:.3}, against 16", mean(0) + mean(2));
    Ok(())
}
