//! Reproduces Table I and Theorem 1 of Hörmann and Leydold, *Improved Perfect Slice Sampling* (2003).
//!
//! Run with `cargo run --release --example perfect_slice`.

use std::cell::Cell;

use perfectsim::slice::{MultiscaleSlice, Unimodal, WSequence};
use perfectsim::{BoundingChain, Bounds, Independent, Sampler, Stream};

const DRAWS: u64 = 1_000_000;

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn main() -> Outcome {
    println!("density      support    look-back  published");
    look_backs(
        "exponential",
        |x| -x,
        |level| -level,
        [1.94, 5.76, 9.29, 12.81],
    )?;
    look_backs(
        "Cauchy",
        |x| -(x * x).ln_1p(),
        |level| (-level).exp_m1().sqrt(),
        [1.64, 5.54, 11.72, 18.34],
    )?;
    sequence_length()
}

/// The paper doubles its look-back from 1, so it ends on the coupling time rounded up to a power of 2.
fn look_backs(
    name: &str,
    log_density: fn(f64) -> f64,
    inverse: fn(f64) -> f64,
    published: [f64; 4],
) -> Outcome {
    for (upper, published) in [1.0, 10.0, 100.0, 1000.0].into_iter().zip(published) {
        let falling = Unimodal::new(log_density, Bounds::new(0.0, upper), 0.0)?
            .with_inverse(|level| Bounds::new(0.0, inverse(level)));
        let draws = Sampler::new(&MultiscaleSlice::new(falling), 1).timed_batch(0..DRAWS)?;
        let total: u64 = draws.iter().map(|(_, time)| time.next_power_of_two()).sum();
        let (support, mean) = (format!("[0, {upper}]"), total as f64 / DRAWS as f64);
        println!("{name:12} {support:10} {mean:9.2} {published:10.2}");
    }
    Ok(())
}

/// The first step of a draw evaluates the density once for each point of its sequence.
fn sequence_length() -> Outcome {
    let evaluations = Cell::new(0_u64);
    let log_density = |x: f64| {
        evaluations.update(|count| count + 1);
        (2.0 - 2.0 * x).ln()
    };
    let triangle = Unimodal::new(log_density, Bounds::new(0.0, 1.0), 0.0)?
        .with_inverse(|level| Bounds::new(0.0, 1.0 - level.exp() / 2.0));
    let (chain, mut rng) = (WSequence::new(triangle), Stream::new(1));
    evaluations.set(0);
    for _ in 0..DRAWS {
        chain.step_bounds(&mut chain.start(), &chain.noise(&mut rng))?;
    }
    let mean = evaluations.get() as f64 / DRAWS as f64;
    println!("\nmean length of the W-sequence for 2 - 2x: {mean:.3}, in theory 2");
    Ok(())
}
