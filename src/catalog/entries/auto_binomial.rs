//! `auto-binomial`.

use super::prelude::*;
use super::spin_methods::{METHODS, by_method};
use crate::models::SpinSystem;

pub(super) const ENTRY: Entry = Entry {
    name: "auto-binomial",
    law: "Counts with probability ∝ Π C(n_i, x_i) exp(Σ h_i x_i + Σ J_ij x_i x_j)",
    details: "The last sum is over pairs i < j. One trial is the autologistic model.",
    columns: "x1,x2,…",
    parameters: &[
        &[Parameter::per_node(
            "trials",
            "1",
            "The numbers of trials n_i: a list, or one for all",
        )],
        EXPONENT,
        &[FIX],
        GRAPH,
        GRAPH_NODES,
    ],
    methods: METHODS,
    examples: &[
        &[("interaction", "0.2"), ("trials", "1,3")],
        &[
            ("interaction", "0.5"),
            ("lattice", "2x2"),
            ("method", "clusters"),
        ],
        &[
            ("interaction", "-0.3"),
            ("trials", "4"),
            ("method", "gibbs"),
        ],
    ],
    build,
};

fn build(arguments: &mut Arguments, method: Option<Method>) -> Result<Model, Refusal> {
    let network = Network::new(arguments, None)?;
    let trials = network.nodes.values(arguments, "trials", Rule::Count)?;
    let fields = network.nodes.values(arguments, "field", Rule::Finite)?;
    let fixed = network.nodes.fixed(arguments, |node, count| {
        let is_possible = Rule::Count.broken_by(count).is_none() && count <= trials[node];
        (!is_possible).then(|| format!("it must be a whole number from 0 to {}", trials[node]))
    })?;
    let trials: Vec<u64> = trials.iter().map(|&count| count as u64).collect();
    let schema = Schema::of_blocks([network.block(Kind::Whole)]);
    let system = SpinSystem::auto_binomial(&trials, &fields, &network.graph()?)?;
    by_method(system.with_fixed(&fixed)?, method, schema)
}
