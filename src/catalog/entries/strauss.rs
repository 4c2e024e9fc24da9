//! `strauss`.

use super::prelude::*;
use crate::models::Strauss;
use crate::point_process::Pairwise;

pub(super) const ENTRY: Entry = Entry {
    name: "strauss",
    law: "Patterns of n points with s close pairs, with density ∝ b^n g^s",
    details: "The process lives on the region itself. spatstat's default differs, and matches on a rectangle \
        with expand=FALSE.",
    columns: POINT_COLUMNS,
    parameters: &[PARAMETERS, PLACE],
    methods: &[Method::Paths],
    examples: &[
        &[("intensity", "3"), ("radius", "0.2")],
        &[
            ("intensity", "20"),
            ("hard-core", "0.03"),
            (
                "region",
                "POLYGON((0 0,1 0,1 1,0 0),(0.6 0.2,0.8 0.2,0.8 0.4,0.6 0.2))",
            ),
        ],
    ],
    build,
};

const PARAMETERS: &[Parameter] = &[
    INTENSITY,
    Parameter::number(
        "gamma",
        "0.5",
        "The factor g for each close pair, from 0 (hard-core) to 1 (Poisson)",
    ),
    Parameter::number("radius", "0.05", "Points closer than this are a close pair"),
    Parameter::number("hard-core", "0", "No two points are closer than this").placeholder("H"),
];

const ADVICE: &str = "Bounds meet slowly on a dense or large pattern. Lower --intensity or --radius, \
    raise --gamma, or take a smaller region.";

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let [intensity, gamma, radius, hard_core] =
        ["intensity", "gamma", "radius", "hard-core"].map(|name| arguments.number(name));
    if hard_core != 0.0
        || ["periodic", "region", "trend"]
            .iter()
            .any(|name| arguments.is_given(name))
    {
        return points::model(
            arguments,
            Pairwise::strauss(intensity, gamma, radius, hard_core)?,
            ADVICE,
        );
    }
    // On a plain rectangle it is enough to count a point's neighbours.
    let region = points::region(arguments)?;
    let chain = Strauss::new(intensity, gamma, radius, region.window())?.with_visible_pairs()?;
    let layout = Layout::Points {
        region,
        range: radius,
        types: None,
    };
    Ok(points::of_chain(chain, Strauss::log_density, layout).advising(ADVICE))
}
