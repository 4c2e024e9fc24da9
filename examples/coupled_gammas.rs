//! Corcoran and Schneider's coupled draws from Γ(3, 2) and Γ(2, 3), by shape and rate.
//!
//! First Γ(3, 2) is shifted so that its mode, 1, lies on the other's, 1/3. Then it is also folded.

use perfectsim::coupler::{ShiftFold, ShiftPatch};
use perfectsim::rand::RngExt;
use perfectsim::rand_distr::{Exp1, Gamma};
use perfectsim::{Bounds, Stream};

const DRAWS: usize = 100_000;
const SHIFT: f64 = -2.0 / 3.0;
/// The ends of a slice are found only to within this step.
const STEP: f64 = 0.1;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut rng = Stream::new(2002);

    let first = Gamma::new(3.0, 0.5)?;
    let log_density = |x: f64| 2.0 * x.ln() - 2.0 * x;
    let mut pairs = Vec::new();
    for _ in 0..DRAWS {
        let level = log_density(rng.sample(first)) - rng.sample::<f64, _>(Exp1);
        let holds = |x: f64| x > 0.0 && log_density(x) >= level;
        let last_inside = |step: f64| {
            let mut end = 1.0;
            while holds(end + step) {
                end += step;
            }
            end
        };
        let inner = Bounds::new(last_inside(-STEP), last_inside(STEP));
        let outer = Bounds::new(inner.lower - STEP, inner.upper + STEP);
        let slice = ShiftPatch::new(inner, outer, holds, &mut rng)?;
        pairs.push([slice.shifted(0.0), slice.shifted(SHIFT)]);
    }
    println!("Γ(3, 2) and its shifted copy, with means 3/2 and 5/6");
    summarise(&pairs);

    let gammas = ShiftFold::gammas([3.0, 2.0], [2.0, 3.0])?;
    let pairs: Vec<_> = (0..DRAWS).map(|_| gammas.draw(&mut rng)).collect();
    println!("Γ(3, 2) and Γ(2, 3), with means 3/2 and 2/3");
    summarise(&pairs);
    Ok(())
}

fn summarise(pairs: &[[f64; 2]]) {
    let count = pairs.len() as f64;
    let [first, second] = [0, 1].map(|i| pairs.iter().map(|pair| pair[i]).sum::<f64>() / count);
    let common = pairs.iter().filter(|[x, y]| x == y).count() as f64 / count;
    println!(
        "  sample means {first:.3} and {second:.3}; {:.1}% common",
        100.0 * common
    );
}
