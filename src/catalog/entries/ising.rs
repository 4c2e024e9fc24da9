//! `ising`.

use super::prelude::*;
use crate::catalog::graph::Pairs;
use crate::catalog::schema::Statistic;
use crate::models::{Ising, LatticeIsing};

pub(super) const ENTRY: Entry = Entry {
    name: "ising",
    law: "Spins ±1 with probability ∝ exp(Σ h_i x_i + Σ J_ij x_i x_j)",
    details: "The last sum is over pairs i < j.",
    columns: "x1,x2,…",
    parameters: &[EXPONENT, &[FIX], GRAPH, GRAPH_NODES],
    methods: &[Method::Gibbs],
    examples: &[
        &[
            ("lattice", "3x4"),
            ("periodic", "true"),
            ("interaction", "0.2"),
        ],
        &[
            ("interaction", "-0.4"),
            ("field", "0,0.2,-0.1"),
            ("fix", "x2=1"),
        ],
        &[("matrix", "0,0.3,0\n0.3,0,-0.2\n0,-0.2,0\n")],
    ],
    build,
};

const ADVICE: &str = "Bounds stay apart once the interaction is strong enough to order the graph: past about 0.44 \
    on a lattice, and sooner on denser or frustrated graphs. Weaken --interaction.";

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let network = Network::new(arguments, None)?;
    let fields = network.nodes.values(arguments, "field", Rule::Finite)?;
    let objection = |_, spin: f64| (spin.abs() != 1.0).then(|| "a spin is -1 or 1".into());
    let fixed = network.nodes.fixed(arguments, objection)?;
    let model = match network.pairs {
        Pairs::Lattice {
            rows,
            columns,
            periodic,
        } if fixed.is_empty() && fields.iter().all(|&field| field == fields[0]) => {
            let lattice = if periodic {
                LatticeIsing::periodic
            } else {
                LatticeIsing::new
            };
            let chain = Arc::new(lattice(rows, columns, network.interaction, fields[0])?);
            let runner = Runner::independent(&chain, LatticeIsing::log_density, |spins, values| {
                spins.iter().for_each(|spin| values.push(spin));
            });
            Model::new(Method::Gibbs, schema(network), runner)
        }
        _ => {
            let chain = Arc::new(Ising::new(&fields, &network.graph()?)?.with_fixed(&fixed)?);
            let runner = Runner::independent(&chain, |chain, x| chain.log_density(x), append_all);
            Model::new(Method::Gibbs, schema(network), runner)
        }
    };
    Ok(model.advising(ADVICE))
}

fn schema(network: Network) -> Schema {
    let magnetisation = |x: &[f64]| (x.iter().sum::<f64>() / x.len() as f64).abs();
    Schema::of_blocks([network.block(Kind::Small)])
        .with_statistic(network.into_energy(|a, b| a * b))
        .with_statistic(Statistic::new("|magnetisation|", magnetisation))
}
