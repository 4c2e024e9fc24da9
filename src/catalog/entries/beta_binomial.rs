//! `beta-binomial`.

use super::prelude::*;
use crate::models::BetaBinomial;

pub(super) const ENTRY: Entry = Entry {
    name: "beta-binomial",
    law: "Density ∝ C(n, x) theta^(x + a - 1) (1 - theta)^(n - x + b - 1)",
    details: "Theta is Beta(a, b), and x given theta is Binomial(n, theta).",
    columns: "x,theta",
    parameters: &[&[
        Parameter::new("trials", Type::Count, "The number of trials n").default("2"),
        Parameter::number("alpha", "2", "The first shape a of theta's beta law"),
        Parameter::number("beta", "4", "Its second shape b"),
    ]],
    methods: &[Method::Paths],
    examples: &[
        &[],
        &[("trials", "5"), ("alpha", "0.8"), ("algorithm", "fill")],
    ],
    build,
};

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let trials = arguments.count("trials").unwrap_or_default();
    let too_many = |_| {
        Refusal::of(
            "trials",
            format!("invalid trials {trials}: there may be at most 10,000"),
        )
    };
    let trials = u32::try_from(trials).map_err(too_many)?;
    let chain = Arc::new(BetaBinomial::new(
        trials,
        arguments.number("alpha"),
        arguments.number("beta"),
    )?);
    let block = |coordinate, name, kind, upper| {
        let chain = Arc::clone(&chain);
        let log_density = move |x| {
            chain
                .marginal_log_density(coordinate, x)
                .unwrap_or(f64::NAN)
        };
        Block::single(name, kind).with_law(Marginal::new(log_density, (0.0, upper)))
    };
    let schema = Schema::of_blocks([
        block(0, "x", Kind::Whole, f64::from(trials)),
        block(1, "theta", Kind::Real, 1.0),
    ]);
    let runner = Runner::reversible(
        &chain,
        |chain, &state| chain.log_density(state),
        |&(x, theta), values| values.extend([f64::from(x), theta]),
    )
    .audited_with(|_, audit| audit.time_reversal());
    Ok(Model::new(Method::Paths, schema, runner)
        .advising("Paths meet slowly when the trials far outnumber alpha + beta."))
}
