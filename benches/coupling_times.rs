//! Prints the tables of `docs/graph-models.md`: mean coupling times, in sweeps.
//!
//!     cargo bench --bench coupling_times

use perfectsim::gibbs::Graph;
use perfectsim::models::{
    AutoBinomial, AutoExponential, AutoGamma, AutoPoisson, ExponentialCoupler, Ising, LatticeIsing,
    PoissonGamma,
};
use perfectsim::{Dominated, Error, Sampler};

const DRAWS: u64 = 40;
const SEED: u64 = 1;
const MAX_STEPS: u64 = 10_000;

fn main() -> Result<(), Error> {
    spins()?;
    counts()?;
    continuous()?;
    poisson_gamma()
}

fn spins() -> Result<(), Error> {
    const LATTICE: [f64; 8] = [0.1, 0.2, 0.3, 0.4, 0.44, 0.5, 0.6, 0.8];
    header("interaction", &LATTICE);
    for side in [8, 32, 128] {
        row(&format!("{side}×{side}"), &LATTICE, |j| {
            LatticeIsing::new(side, side, j, 0.0)
        })?;
    }
    row("32×32, field 0.1", &LATTICE, |j| {
        LatticeIsing::new(32, 32, j, 0.1)
    })?;
    row("32×32 torus", &LATTICE, |j| {
        LatticeIsing::periodic(32, 32, j, 0.0)
    })?;
    row("33×33 torus, negative", &LATTICE, |j| {
        LatticeIsing::periodic(33, 33, -j, 0.0)
    })?;

    const DENSE: [f64; 6] = [0.5, 1.0, 1.25, 1.5, 2.0, 4.0];
    header("interaction × (nodes − 1)", &DENSE);
    for (nodes, sign, name) in [
        (3, -1.0, "frustrated triangle"),
        (10, 1.0, "10 nodes"),
        (50, 1.0, "50 nodes"),
        (50, -1.0, "50 nodes, negative"),
    ] {
        row(name, &DENSE, |total| {
            Ising::new(
                &vec![0.0; nodes],
                &Graph::complete(nodes, sign * total / (nodes - 1) as f64)?,
            )
        })?;
    }
    Ok(())
}

fn counts() -> Result<(), Error> {
    const SCALED: [f64; 6] = [0.5, 1.0, 1.25, 1.5, 2.0, 3.0];
    header("interaction × trials", &SCALED);
    for (trials, is_balanced) in [(1, true), (10, true), (1, false), (10, false)] {
        let name = format!(
            "trials {trials}, {}",
            if is_balanced { "balanced" } else { "field 0" }
        );
        row(&name, &SCALED, |total| {
            let field = if is_balanced { -2.0 * total } else { 0.0 };
            let torus = Graph::periodic_lattice(10, 10, total / trials as f64)?;
            AutoBinomial::new(&[trials; 100], &[field; 100], &torus)
        })?;
    }

    const FIELDS: [f64; 6] = [-1.0, 0.0, 1.0, 2.0, 3.0, 4.0];
    header("field", &FIELDS);
    for interaction in [-0.01, -0.1, -0.5, -2.0] {
        let lattice = Graph::lattice(10, 10, interaction)?;
        row(&format!("interaction {interaction}"), &FIELDS, |h| {
            AutoPoisson::new(&[h; 100], &lattice)
        })?;
    }
    Ok(())
}

fn continuous() -> Result<(), Error> {
    const WEIGHTS: [f64; 6] = [0.01, 0.1, 0.3, 1.0, 3.0, 10.0];
    header("interaction", &WEIGHTS);
    type Shape = fn(f64) -> Result<Graph, Error>;
    let graphs: [(&str, usize, Shape); 3] = [
        ("pair", 2, |weight| Graph::complete(2, weight)),
        ("10×10 lattice", 100, |weight| {
            Graph::lattice(10, 10, weight)
        }),
        ("complete, 20 nodes", 20, |weight| {
            Graph::complete(20, weight)
        }),
    ];
    for (name, nodes, graph) in graphs {
        let rates = vec![1.0; nodes];
        for shape in [0.5, 2.0, 10.0] {
            row(&format!("{name}, shape {shape}"), &WEIGHTS, |weight| {
                AutoGamma::new(&vec![shape; nodes], &rates, &graph(weight)?)
            })?;
        }
        for coupler in [ExponentialCoupler::Fold, ExponentialCoupler::Shrinkage] {
            row(
                &format!("{name}, exponential, {coupler:?}"),
                &WEIGHTS,
                |weight| AutoExponential::new(&rates, &graph(weight)?)?.with_coupler(coupler),
            )?;
        }
    }
    Ok(())
}

fn poisson_gamma() -> Result<(), Error> {
    const SHAPES: [f64; 4] = [0.2, 2.0, 10.0, 50.0];
    header("shape", &SHAPES);
    for (units, count) in [(10, 5), (100, 5), (1000, 5), (100, 50), (100, 1), (100, 0)] {
        row(
            &format!("{units} units, each count {count}"),
            &SHAPES,
            |shape| PoissonGamma::new(&vec![count; units], &vec![1.0; units], shape, 0.01, 1.0),
        )?;
    }
    Ok(())
}

fn header(name: &str, values: &[f64]) {
    let cells: Vec<String> = values.iter().map(f64::to_string).collect();
    println!(
        "\n| {name} | {} |\n|---|{}",
        cells.join(" | "),
        "--:|".repeat(values.len())
    );
}

/// A cell has a mean only if every draw coalesced, since the quick ones alone would understate it.
fn row<C: Dominated>(
    name: &str,
    values: &[f64],
    model: impl Fn(f64) -> Result<C, Error>,
) -> Result<(), Error> {
    print!("| {name} |");
    for &value in values {
        let model = model(value)?;
        let sampler = Sampler::new(&model, SEED).max_steps(MAX_STEPS);
        let times = sampler.draws(0..DRAWS).timed().map(|draw| Ok(draw?.1));
        match times.sum::<Result<u64, Error>>() {
            Ok(total) => print!(" {:.0} |", total as f64 / DRAWS as f64),
            Err(Error::StepsExhausted { .. }) => print!(" – |"),
            Err(other) => return Err(other),
        }
    }
    println!();
    Ok(())
}
