//! `diggle-gates-stibbard`.

use super::prelude::*;
use crate::point_process::Pairwise;

pub(super) const ENTRY: Entry = Entry {
    name: "diggle-gates-stibbard",
    law: "Patterns with density ∝ b^n Π sin^2(pi d/2r), over pairs at a distance d < r",
    details: "The repulsion fades smoothly to nothing at r.",
    columns: POINT_COLUMNS,
    parameters: &[PARAMETERS, PLACE],
    methods: &[Method::Paths],
    examples: &[&[
        ("intensity", "15"),
        ("radius", "0.15"),
        ("trend", "exp(-x)*(1+y)"),
    ]],
    build,
};

const PARAMETERS: &[Parameter] = &[
    INTENSITY,
    Parameter::new("radius", Type::Number, "The range r").required(),
];

const ADVICE: &str =
    "Bounds meet slowly on a dense or large pattern. Lower --intensity or --radius.";

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let [intensity, radius] = ["intensity", "radius"].map(|name| arguments.number(name));
    points::model(
        arguments,
        Pairwise::diggle_gates_stibbard(intensity, radius)?,
        ADVICE,
    )
}
