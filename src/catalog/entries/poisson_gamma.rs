//! `poisson-gamma`.

use super::prelude::*;
use crate::data::Labels;
use crate::models::PoissonGamma;

pub(super) const ENTRY: Entry = Entry {
    name: "poisson-gamma",
    law: "Posterior ∝ Π Poisson(y_i; lambda_i t_i) Gamma(lambda_i; a, beta) × Gamma(beta; c, d)",
    details: "The hierarchical model of counts y_i at exposures t_i. Each gamma law is given by its shape and its \
        rate. The default priors were chosen for ten pumps whose exposures are thousands of hours: set your own.",
    columns: "beta,lambda1,…, or lambda[NAME] with --names",
    parameters: &[&[
        Parameter::new("data", Type::Counts, "A table with a row for each unit").required(),
        column("count", "The column of counts y_i").default("count"),
        column("exposure", "The column of exposures t_i").default("exposure"),
        column("names", "The column that names the units"),
        Parameter::number("shape", "1.802", "The shape a of each unit's rate"),
        Parameter::number("hyper-shape", "0.01", "The shape c of beta's prior"),
        Parameter::number("hyper-rate", "1", "The rate d of beta's prior"),
    ]],
    methods: &[Method::Gibbs],
    examples: &[
        &[("data", "count,exposure\n3,1.5\n0,2\n0,0\n")],
        &[
            ("data", "site,n,t\nnorth,5,9\nsouth,1,2\n"),
            ("count", "n"),
            ("exposure", "t"),
            ("names", "site"),
        ],
    ],
    build,
};

const fn column(name: &'static str, help: &'static str) -> Parameter {
    Parameter::new(name, Type::Text, help).placeholder("COLUMN")
}

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let Some(Value::Counts(data)) = arguments.take("data") else {
        return Err(Refusal::new("--data is needed"));
    };
    let [shape, hyper_shape, hyper_rate] =
        ["shape", "hyper-shape", "hyper-rate"].map(|name| arguments.number(name));
    let chain = Arc::new(PoissonGamma::new(
        &data.counts,
        &data.exposures,
        shape,
        hyper_shape,
        hyper_rate,
    )?);
    let units = data
        .names
        .map_or_else(|| arguments.positions(data.counts.len()), Labels::named);
    let marginals = |first| {
        let chain = Arc::clone(&chain);
        move |i| {
            Marginal::of(
                &chain,
                PoissonGamma::marginal_log_density,
                first + i,
                POSITIVE,
            )
        }
    };
    let schema = Schema::of_blocks([
        Block::single("beta", Kind::Real).with_marginals(marginals(0)),
        Block::new("lambda", Names::Units(units), Kind::Real).with_marginals(marginals(1)),
    ]);
    let runner =
        Runner::independent(&chain, |chain, x| chain.log_density(x), append_all).of_coordinates();
    Ok(Model::new(Method::Gibbs, schema, runner).advising(
        "Beta and the rates hold each other in place when --shape is large beside the counts. \
         Lower --shape, or give beta a firmer prior.",
    ))
}
