//! Table 1 of Corcoran and Schneider (2002), beside a million exact draws with each coupler.

mod common;

use perfectsim::gibbs::Graph;
use perfectsim::models::{AutoExponential, ExponentialCoupler};
use perfectsim::{Error, Sampler};

const TABLE_1: [common::Region; 5] = [
    (0.0..=1.0, 0.0..=1.0, 0.734_019_514_2),
    (0.0..=0.5, 0.0..=1.0, 0.513_561_539_5),
    (0.2..=3.0, 0.0..=0.5, 0.481_180_633_8),
    (0.0..=1.0, 1.0..=2.0, 0.054_700_909_6),
    (1.0..=3.0, 0.0..=1.5, 0.195_519_115_3),
];

fn main() -> Result<(), Error> {
    let graph = Graph::complete(2, -1.0)?;
    for coupler in [ExponentialCoupler::Fold, ExponentialCoupler::Shrinkage] {
        let model = AutoExponential::new(&[2.0, 3.0], &graph)?.with_coupler(coupler)?;
        println!("Rates 2 and 3, interaction -1, coupler {coupler:?}");
        common::print_table(
            &TABLE_1,
            &Sampler::new(&model, 1).timed_batch(0..1_000_000)?,
        );
    }
    Ok(())
}
