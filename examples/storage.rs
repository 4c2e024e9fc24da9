//! The stationary law of Corcoran and Schneider's store, beside a million exact draws with each coupler.

use perfectsim::models::{Storage, StorageCoupler};
use perfectsim::{Error, Sampler};

const CAPACITY: f64 = 10.0;
const DRAWS: u64 = 1_000_000;

/// With both rates 2 and release 1, the law is Gamma(2, 2) cut at the capacity.
fn probability_below(content: f64) -> f64 {
    let uncut = |x: f64| 1.0 - (1.0 + 2.0 * x) * (-2.0 * x).exp();
    uncut(content) / uncut(CAPACITY)
}

fn main() -> Result<(), Error> {
    for coupler in [StorageCoupler::Multiscale, StorageCoupler::ShiftFold] {
        let model = Storage::new(2.0, 2.0, 1.0, CAPACITY)?.with_coupler(coupler)?;
        let draws = Sampler::new(&model, 1).timed_batch(0..DRAWS)?;
        println!("Capacity {CAPACITY}, coupler {coupler:?}");
        println!("  {:>5}{:>12}{:>10}", "x", "P(X ≤ x)", "estimate");
        for x in [0.1, 0.25, 0.5, 1.0, 2.0, 4.0] {
            let below = draws.iter().filter(|&&(content, _)| content <= x).count();
            println!(
                "  {x:>5}{:>12.5}{:>10.5}",
                probability_below(x),
                below as f64 / DRAWS as f64
            );
        }
        let total: u64 = draws.iter().map(|(_, coupling_time)| coupling_time).sum();
        println!("  mean coupling time {:.2}\n", total as f64 / DRAWS as f64);
    }
    Ok(())
}
