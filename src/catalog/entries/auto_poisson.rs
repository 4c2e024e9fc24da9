//! `auto-poisson`.

use super::prelude::*;
use crate::models::AutoPoisson;

pub(super) const ENTRY: Entry = Entry {
    name: "auto-poisson",
    law: "Counts with probability ∝ Π 1/x_i! exp(Σ h_i x_i + Σ J_ij x_i x_j), for J ≤ 0",
    details: "The last sum is over pairs i < j.",
    columns: "x1,x2,…",
    parameters: &[EXPONENT, &[FIX], GRAPH, GRAPH_NODES],
    methods: &[Method::Gibbs],
    examples: &[&[("interaction", "-0.2"), ("field", "1"), ("dimension", "3")]],
    build,
};

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let network = Network::new(arguments, None)?;
    let fields = network.nodes.values(arguments, "field", Rule::Finite)?;
    let fixed = network.nodes.fixed(arguments, |_, count| {
        Rule::Count.broken_by(count).map(String::from)
    })?;
    let chain = Arc::new(AutoPoisson::new(&fields, &network.graph()?)?.with_fixed(&fixed)?);
    let runner = Runner::independent(&chain, |chain, x| chain.log_density(x), append_all);
    let schema = Schema::of_blocks([network.block(Kind::Whole)]);
    Ok(Model::new(Method::Gibbs, schema, runner).advising(WEAKEN_THE_INTERACTION))
}
