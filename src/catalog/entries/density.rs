//! `density`.

use super::prelude::*;
use crate::Bounds;
use crate::models::Density;

pub(super) const ENTRY: Entry = Entry {
    name: "density",
    law: "Density ∝ a formula in x, on a finite support",
    details: "Interval arithmetic bounds the formula, so no spike is missed however narrow.",
    columns: "x",
    parameters: &[&[
        Parameter::new(
            "formula",
            Type::Text,
            "The density up to a constant, such as 'exp(-x^2/2) * (1 + sin(3*x)^2)'",
        )
        .placeholder("F")
        .one_of("density"),
        Parameter::new(
            "log-formula",
            Type::Text,
            "Its logarithm instead, for a density too small or too large for a float",
        )
        .placeholder("F")
        .one_of("density"),
        Parameter::new(
            "support",
            Type::Exactly(2),
            "The ends of the support, both finite",
        )
        .placeholder("A,B")
        .required(),
    ]],
    methods: &[Method::Paths],
    examples: &[
        &[
            ("formula", "exp(-x^2/2)*(1+sin(3*x)^2)"),
            ("support", "-4,4"),
        ],
        &[("log-formula", "-x^2"), ("support", "-1,2")],
    ],
    build,
};

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let [lower, upper] = arguments.array("support");
    let support = Bounds::new(lower, upper);
    let chain = Arc::new(match arguments.text("formula") {
        Some(formula) => Density::new(formula, support),
        None => Density::from_log(arguments.text("log-formula").unwrap_or_default(), support),
    }?);
    let runner = Runner::independent(&chain, |chain, &x| chain.log_density(x), append_one);
    let law = Marginal::new(move |x| chain.log_density(x), (lower, upper));
    let schema = Schema::of_blocks([Block::single("x", Kind::Real).with_law(law)]);
    Ok(Model::new(Method::Paths, schema, runner)
        .advising("A path takes long to find a tall, narrow peak. A narrower --support helps."))
}
