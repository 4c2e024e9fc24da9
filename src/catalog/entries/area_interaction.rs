//! `area-interaction`.

use super::prelude::*;
use crate::models::AreaInteraction;

pub(super) const ENTRY: Entry = Entry {
    name: "area-interaction",
    law: "Patterns with density ∝ b^n eta^(n - U), where the points' discs cover U discs' area",
    details: "It attracts for eta > 1, and repels for eta < 1. Discs are not cut at the region's edge.",
    columns: POINT_COLUMNS,
    parameters: &[PARAMETERS, PLACE],
    methods: &[Method::Paths],
    examples: &[
        &[("intensity", "8"), ("eta", "2"), ("radius", "0.08")],
        &[
            ("intensity", "15"),
            ("eta", "0.3"),
            ("radius", "0.08"),
            ("periodic", "true"),
        ],
    ],
    build,
};

const PARAMETERS: &[Parameter] = &[
    INTENSITY,
    Parameter::new(
        "eta",
        Type::Number,
        "The factor on the intensity where a new point's disc is wholly covered",
    )
    .required(),
    Parameter::new("radius", Type::Number, "The radius of each point's disc").required(),
];

const ADVICE: &str = "Bounds meet slowly on a dense or large pattern. Lower --intensity or --radius, or bring --eta nearer to 1.";

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let [intensity, eta, radius] =
        ["intensity", "eta", "radius"].map(|name| arguments.number(name));
    points::model(
        arguments,
        AreaInteraction::new(intensity, eta, radius)?,
        ADVICE,
    )
}
