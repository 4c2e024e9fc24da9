//! Table 2 of Corcoran and Schneider (2002), beside a million draws with each coupler.

mod common;

use perfectsim::gibbs::Graph;
use perfectsim::models::{AutoGamma, GammaCoupler};
use perfectsim::{Error, Sampler};

const TABLE_2: [common::Region; 4] = [
    (0.0..=0.5, 0.0..=0.2, 0.630_553),
    (0.2..=1.0, 0.5..=2.0, 0.020_076_2),
    (0.1..=f64::INFINITY, 0.2..=3.0, 0.124_523),
    (0.2..=2.0, 0.0..=1.0, 0.347_604),
];

fn main() -> Result<(), Error> {
    let graph = Graph::complete(2, 1.0)?;
    let model = |coupler| AutoGamma::new(&[0.5, 0.5], &[2.0, 3.0], &graph)?.with_coupler(coupler);
    println!("Shapes 0.5, rates 2 and 3, interaction 1. The dominating start counts as a step.\n");
    for coupler in [GammaCoupler::Multiscale, GammaCoupler::Shrinkage] {
        println!("Exact, coupler {coupler:?}");
        common::print_table(
            &TABLE_2,
            &Sampler::new(&model(coupler)?, 1).timed_batch(0..1_000_000)?,
        );
    }

    println!("Approximate, by Møller's ε-coupling with ε = 1e-6");
    let scaling = model(GammaCoupler::Scaling)?;
    let sampler = Sampler::new(&scaling, 1).approximate(1e-6)?;
    common::print_table(&TABLE_2, &sampler.timed_batch(0..1_000_000)?);
    Ok(())
}
