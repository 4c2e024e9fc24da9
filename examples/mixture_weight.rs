//! The exact posterior of a mixture's weight, by latent allocations.
//!
//! The data come from w·N(2, 1) + (1 − w)·N(0, 1), and w has a uniform prior. Given that k of the
//! n values belong to the first component, w is Beta(k + 1, n − k + 1). A larger k gives a larger
//! w, and a larger w allocates more values, so the Gibbs sampler is monotone.

use perfectsim::rand::RngExt;
use perfectsim::rand_distr::{Exp1, StandardNormal};
use perfectsim::{Bounds, Error, Independent, Monotone, Sampler, Seed, Stream, Sweep};

struct Mixture {
    /// For each value, its density in the first component over that in the second.
    ratios: Vec<f64>,
}

impl Monotone for Mixture {
    type State = f64;
    type Noise = Seed;

    fn update(&self, sweep: &mut Sweep<f64>, seed: &Seed) {
        sweep.monotone(|&weight| {
            let mut rng = seed.stream();
            let odds = weight / (1.0 - weight);
            let is_first = |ratio: &&f64| rng.random::<f64>() >= 1.0 / (1.0 + odds * *ratio);
            let allocated = self.ratios.iter().filter(is_first).count();
            // The first k + 1 of n + 2 exponentials have a beta share of their sum.
            let gaps: Vec<f64> = rng.sample_iter(Exp1).take(self.ratios.len() + 2).collect();
            gaps[..=allocated].iter().sum::<f64>() / gaps.iter().sum::<f64>()
        });
    }
}

impl Independent for Mixture {
    fn start(&self) -> Bounds<f64> {
        Bounds::new(0.0, 1.0)
    }

    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }
}

/// The mean and standard deviation of (value, mass) pairs.
fn moments(points: impl Iterator<Item = (f64, f64)> + Clone) -> (f64, f64) {
    let sum = |power| -> f64 { points.clone().map(|(w, mass)| mass * w.powi(power)).sum() };
    let mean = sum(1) / sum(0);
    (mean, (sum(2) / sum(0) - mean * mean).sqrt())
}

fn main() -> Result<(), Error> {
    let mut rng = Stream::new(1);
    let data = (0..50).map(|_| {
        let centre = if rng.random_bool(0.3) { 2.0 } else { 0.0 };
        centre + rng.sample::<f64, _>(StandardNormal)
    });
    let ratios = data.map(|x| (2.0 * x - 2.0).exp()).collect();
    let model = Mixture { ratios };

    let draws = Sampler::new(&model, 1).batch(0..50_000)?;
    let sampled = moments(draws.iter().map(|&weight| (weight, 1.0)));

    let likelihood = |w: f64| model.ratios.iter().map(|r| w * r + 1.0 - w).product();
    let midpoints = (0..2000).map(|i| (f64::from(i) + 0.5) / 2000.0);
    let integrated = moments(midpoints.map(|w| (w, likelihood(w))));

    println!("weight       mean    sd");
    for (name, (mean, sd)) in [("exact draws", sampled), ("quadrature", integrated)] {
        println!("{name:11}  {mean:.4}  {sd:.4}");
    }
    Ok(())
}
