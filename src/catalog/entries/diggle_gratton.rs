//! `diggle-gratton`.

use super::prelude::*;
use crate::point_process::Pairwise;

pub(super) const ENTRY: Entry = Entry {
    name: "diggle-gratton",
    law: "Patterns with density ∝ b^n Π ((d - h)/(r - h))^k, over pairs at a distance d < r",
    details: "No pair is closer than h.",
    columns: POINT_COLUMNS,
    parameters: &[PARAMETERS, PLACE],
    methods: &[Method::Paths],
    examples: &[&[
        ("intensity", "15"),
        ("hard-core", "0.04"),
        ("radius", "0.15"),
        ("periodic", "true"),
    ]],
    build,
};

const PARAMETERS: &[Parameter] = &[
    INTENSITY,
    Parameter::number("hard-core", "0", "The hard core h").placeholder("H"),
    Parameter::new("radius", Type::Number, "The range r").required(),
    Parameter::number("kappa", "1", "The power k, from 0"),
];

const ADVICE: &str =
    "Bounds meet slowly on a dense or large pattern. Lower --intensity, --radius or --kappa.";

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let [intensity, hard_core, radius, kappa] =
        ["intensity", "hard-core", "radius", "kappa"].map(|name| arguments.number(name));
    points::model(
        arguments,
        Pairwise::diggle_gratton(intensity, hard_core, radius, kappa)?,
        ADVICE,
    )
}
