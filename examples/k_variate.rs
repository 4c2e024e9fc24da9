//! A new model from its full conditionals: K positive levels xᵢ on a ring, a count n that competes
//! with them, and a switch z that raises them. With s = Σ xᵢ, the joint density is
//!
//!     Π xᵢ · 3ⁿ/n! · exp(−2s − Σ xᵢ·xᵢ₊₁ − n·s/10 + z·(s − 3)/2).
//!
//! Each conditional below is read off it by keeping the factors that hold that coordinate.
//!
//!     cargo run --release --example k_variate

use perfectsim::gibbs::family::{Bernoulli, Gamma, Poisson};
use perfectsim::gibbs::{Gibbs, Others, Parameter};
use perfectsim::{Error, Sampler};

const K: usize = 6;
const N: usize = K;
const Z: usize = K + 1;

fn main() -> Result<(), Error> {
    let mut builder = Gibbs::builder();
    for i in 0..K {
        let (left, right) = ((i + K - 1) % K, (i + 1) % K);
        let rate = Parameter::new(move |x| 2.0 + x[left] + x[right] + x[N] / 10.0 - x[Z] / 2.0);
        let rate = rate.rises_with([left, right, N]).falls_with([Z]);
        builder = builder.coordinate(Gamma::new(2.0)?, rate);
    }
    let sum = |x: &Others| (0..K).map(|i| x[i]).sum::<f64>();
    let mean = Parameter::new(move |x| 3.0 * (-sum(x) / 10.0).exp());
    let probability = Parameter::new(move |x| 1.0 / (1.0 + ((3.0 - sum(x)) / 2.0).exp()));
    let model = builder
        .coordinate(Poisson::new(), mean.falls_with(0..K))
        .coordinate(Bernoulli::new(), probability.rises_with(0..K))
        .build()?;

    for draw in Sampler::new(&model, 1).batch(0..5)? {
        println!("x = {:.3?}, n = {}, z = {}", &draw[..K], draw[N], draw[Z]);
    }
    Ok(())
}
