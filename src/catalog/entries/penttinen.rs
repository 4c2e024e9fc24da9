//! `penttinen`.

use super::prelude::*;
use crate::point_process::Pairwise;

pub(super) const ENTRY: Entry = Entry {
    name: "penttinen",
    law: "Patterns with density ∝ b^n Π g^A, where a pair's discs have the share A in common",
    details: "Pairs interact up to twice the radius. spatstat's rPenttinen samples another law, which is this \
        one at gamma^(pi^2).",
    columns: POINT_COLUMNS,
    parameters: &[PARAMETERS, PLACE],
    methods: &[Method::Paths],
    examples: &[&[("intensity", "15"), ("gamma", "0.2"), ("radius", "0.1")]],
    build,
};

const PARAMETERS: &[Parameter] = &[
    INTENSITY,
    Parameter::new(
        "gamma",
        Type::Number,
        "The factor g for two points in one place, from 0 to 1",
    )
    .required(),
    Parameter::new("radius", Type::Number, "The radius of each point's disc").required(),
];

const ADVICE: &str = "Bounds meet slowly on a dense or large pattern. Lower --intensity or --radius, or raise --gamma.";

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let [intensity, gamma, radius] =
        ["intensity", "gamma", "radius"].map(|name| arguments.number(name));
    points::model(
        arguments,
        Pairwise::penttinen(intensity, gamma, radius)?,
        ADVICE,
    )
}
