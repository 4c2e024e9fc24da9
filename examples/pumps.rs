//! Exact posterior draws for the failure rates of ten pumps (Gaver and O'Muircheartaigh, 1987).
//!
//!     cargo run --release --example pumps

use perfectsim::{Sampler, models::PoissonGamma};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut failures, mut hours) = (Vec::new(), Vec::new());
    for line in include_str!("data/pumps.csv").lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        failures.push(cells[1].parse()?);
        hours.push(cells[2].parse()?);
    }

    // failuresᵢ ~ Poisson(λᵢ·hoursᵢ), λᵢ ~ Gamma(1.802, β), β ~ Gamma(0.01, 1).
    let model = PoissonGamma::new(&failures, &hours, 1.802, 0.01, 1.0)?;
    let draws = Sampler::new(&model, 1).batch(0..100_000)?;

    println!("{:8} {:>7}  95% interval", "", "mean");
    for coordinate in 0..=failures.len() {
        let mut values: Vec<f64> = draws.iter().map(|draw| draw[coordinate]).collect();
        values.sort_unstable_by(f64::total_cmp);
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let [low, high] = [0.025, 0.975].map(|p| values[(p * values.len() as f64) as usize]);
        let name = match coordinate {
            0 => "beta".to_string(),
            pump => format!("lambda{pump}"),
        };
        println!("{name:8} {mean:7.4}  {low:.4} to {high:.4}");
    }
    Ok(())
}
