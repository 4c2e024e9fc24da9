//! `auto-gamma`.

use super::prelude::*;
use crate::models::{AutoGamma, GammaCoupler};

pub(super) const ENTRY: Entry = Entry {
    name: "auto-gamma",
    law: "Density ∝ Π x_i^(a_i - 1) exp(-Σ b_i x_i - Σ b_ij x_i x_j)",
    details: "The last sum is over pairs i < j, and every x_i is positive. A value below the smallest float is \
        written as 0.",
    columns: "x1,x2,…",
    parameters: &[PARAMETERS, GRAPH, GRAPH_NODES],
    methods: &[Method::Gibbs],
    examples: &[
        &[],
        &[("shape", "3,0.7"), ("algorithm", "read-once")],
        &[("coupler", "shrink"), ("lattice", "2x3"), ("rate", "1")],
        &[
            ("edges", "from,to,weight\nash,elm,1\nelm,oak,2\n"),
            ("nodes", "node,rate\noak,1\nash,2\nelm,3\n"),
        ],
    ],
    build,
};

const PARAMETERS: &[Parameter] = &[
    Parameter::per_node("shape", "0.5", "The shapes a_i: a list, or one for all"),
    Parameter::per_node("rate", "2,3", "The rates b_i: a list, or one for all"),
    Parameter::number("interaction", "1", "The interaction b_ij, at least 0"),
    Parameter::new(
        "coupler",
        Type::Choice(&["multiscale", "shrink"]),
        "How the conditionals are coupled; the law is the same. It is multiscale unless --epsilon is given",
    ),
    Parameter::new(
        "epsilon",
        Type::Number,
        "APPROXIMATE: stop once the bounds are this close, as Møller does, and give their midpoint",
    )
    .placeholder("E"),
];

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let network = Network::new(arguments, None)?;
    let shapes = network.nodes.values(arguments, "shape", Rule::Positive)?;
    let rates = network.nodes.values(arguments, "rate", Rule::Positive)?;
    let epsilon = arguments.optional_number("epsilon");
    if epsilon.is_none() {
        arguments.settle("coupler", "multiscale");
    }
    let chain = AutoGamma::new(&shapes, &rates, &network.graph()?)?;
    let chain = Arc::new(match arguments.text("coupler") {
        None => chain.with_coupler(GammaCoupler::Scaling)?,
        Some("shrink") => chain.with_coupler(GammaCoupler::Shrinkage)?,
        Some(_) => chain,
    });
    let mut runner =
        Runner::independent(&chain, |chain, x| chain.log_density(x), append_all).of_coordinates();
    if let Some(epsilon) = epsilon {
        runner = runner.approximate(|sampler, epsilon| sampler.approximate(epsilon), epsilon)?;
    }
    let warning = epsilon.map(|epsilon| {
        format!(
            "with --epsilon the draws are approximate: each value is within {:e} of an exact one",
            epsilon / 2.0
        )
    });
    let marginal = move |i| Marginal::of(&chain, AutoGamma::marginal_log_density, i, POSITIVE);
    let schema = Schema::of_blocks([network.block(Kind::Real).with_marginals(marginal)]);
    Ok(Model::new(Method::Gibbs, schema, runner)
        .advising(WEAKEN_THE_INTERACTION)
        .with_note(warning))
}
