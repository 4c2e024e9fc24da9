//! `multitype-strauss`.

use super::prelude::*;
use crate::point_process::Pairwise;

pub(super) const ENTRY: Entry = Entry {
    name: "multitype-strauss",
    law: "Patterns of several types, with density ∝ Π b_i^n_i Π g_ij^s_ij",
    details: "There are n_i points of type i, and s_ij pairs of types i ≤ j that are closer than r_ij.",
    columns: "draw,x,y,type, a row for each point, with types from 1; an empty pattern is one row with only its draw",
    parameters: &[PARAMETERS, PLACE],
    methods: &[Method::Paths],
    examples: &[&[
        ("intensity", "6,12"),
        ("gamma", "0.2,0.8,0.8,0.5"),
        ("radius", "0.15"),
    ]],
    build,
};

const PARAMETERS: &[Parameter] = &[
    Parameter::new(
        "intensity",
        Type::Numbers,
        "The intensities b_i, one for each type",
    )
    .required(),
    Parameter::new(
        "gamma",
        Type::Numbers,
        "The factors g_ij, from 0 to 1: one value, or a symmetric matrix row by row",
    )
    .required(),
    Parameter::new(
        "radius",
        Type::Numbers,
        "The distances r_ij: one value, or a symmetric matrix row by row",
    )
    .required(),
];

const ADVICE: &str = "Bounds meet slowly on a dense or large pattern. Lower --intensity or --radius, or raise --gamma.";

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let [intensities, gammas, radii] =
        ["intensity", "gamma", "radius"].map(|name| arguments.numbers(name));
    let pairwise = Pairwise::multitype_strauss(intensities, gammas, radii)?;
    points::model(arguments, pairwise, ADVICE)
}
