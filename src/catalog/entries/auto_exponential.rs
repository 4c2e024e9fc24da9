//! `auto-exponential`.

use super::prelude::*;
use crate::Independent;
use crate::models::{AutoExponential, ExponentialCoupler};

pub(super) const ENTRY: Entry = Entry {
    name: "auto-exponential",
    law: "Density ∝ exp(-Σ b_i x_i - Σ b_ij x_i x_j)",
    details: "The last sum is over pairs i < j, and every x_i is positive. With a negative interaction, the \
        support is (0, -b_2/b_12) × (0, -b_1/b_12).",
    columns: "x1,x2,…",
    parameters: &[PARAMETERS, GRAPH, GRAPH_NODES],
    methods: &[Method::Gibbs],
    examples: &[
        &[],
        &[("rate", "1,2,3"), ("interaction", "0.5")],
        &[("interaction", "2"), ("coupler", "shrink")],
    ],
    build,
};

const PARAMETERS: &[Parameter] = &[
    Parameter::per_node("rate", "2,3", "The rates b_i: a list, or one for all"),
    Parameter::new(
        "interaction",
        Type::Number,
        "The interaction b_ij, which may be negative only for two coordinates. It is -1 unless a graph gives weights",
    ),
    Parameter::new(
        "coupler",
        Type::Choice(&["fold", "shrink"]),
        "How the conditionals are coupled; the law is the same. It is fold for two coordinates, and shrink for more",
    ),
];

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let network = Network::new(arguments, Some(-1.0))?;
    let rates = network.nodes.values(arguments, "rate", Rule::Positive)?;
    let chain = AutoExponential::new(&rates, &network.graph()?)?;
    let chain = Arc::new(match arguments.text("coupler") {
        None => chain,
        Some("fold") => chain.with_coupler(ExponentialCoupler::Fold)?,
        Some(_) => chain.with_coupler(ExponentialCoupler::Shrinkage)?,
    });
    arguments.settle("coupler", if rates.len() > 2 { "shrink" } else { "fold" });
    let advice = if rates.len() > 2 && arguments.text("coupler") == Some("fold") {
        "The fold's bounds stay wide on a graph. Use --coupler shrink."
    } else {
        WEAKEN_THE_INTERACTION
    };
    let runner =
        Runner::independent(&chain, |chain, x| chain.log_density(x), append_all).of_coordinates();
    let block = network.block(Kind::Real).with_marginals(move |i| {
        let support = (0.0, chain.start().upper[i]);
        Marginal::of(&chain, AutoExponential::marginal_log_density, i, support)
    });
    Ok(Model::new(Method::Gibbs, Schema::of_blocks([block]), runner).advising(advice))
}
