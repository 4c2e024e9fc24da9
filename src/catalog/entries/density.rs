//! `density`.

use super::prelude::*;
use crate::Bounds;
use crate::models::Density;

pub(super) const ENTRY: Entry = Entry {
    name: "density",
    law: "Density ∝ a formula in x",
    details: "Interval arithmetic bounds the formula, so no spike is missed however narrow. The support may be \
        infinite, and the density may have integrable poles, and limits such as that of sin(x)/x at 0. The mass \
        beyond the reach of floats is extrapolated, and must be below 1e-12. An improper density is refused.",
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
            "Its logarithm instead, such as '500*ln(x) - x'",
        )
        .placeholder("F")
        .one_of("density"),
        Parameter::new(
            "support",
            Type::Exactly(2),
            "The ends of the support. Either may be infinite, as in 0,inf or -inf,inf",
        )
        .placeholder("A,B")
        .required(),
    ]],
    methods: &[Method::Envelope],
    examples: &[
        &[
            ("formula", "exp(-x^2/2)*(1+sin(3*x)^2)"),
            ("support", "-4,4"),
        ],
        &[("log-formula", "-x^2"), ("support", "-1,2")],
        &[("formula", "x^3/(exp(x)-1)"), ("support", "0,inf")],
        &[("formula", "1/sqrt(1-x^2)"), ("support", "-1,1")],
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
    Ok(Model::new(Method::Envelope, schema, runner)
        .advising("Few points are accepted where the bound is far above the density. Write it with fewer terms that cancel."))
}
