//! `strauss`.

use super::prelude::*;
use crate::models::Strauss;
use crate::point_process::Window;

pub(super) const ENTRY: Entry = Entry {
    name: "strauss",
    law: "Patterns of n points with s close pairs, with density ∝ b^n g^s",
    details: "The boundary is free: no points lie outside the window. spatstat's default differs, and matches \
        with expand=FALSE.",
    columns: "draw,x,y, a row for each point; an empty pattern is one row with x and y empty",
    parameters: &[&[
        Parameter::number(
            "intensity",
            "100",
            "The intensity b: points for each unit of area, before any repulsion",
        ),
        Parameter::number(
            "gamma",
            "0.5",
            "The factor g for each close pair, from 0 (hard-core) to 1 (Poisson)",
        ),
        Parameter::number("radius", "0.05", "Points closer than this are a close pair"),
        Parameter::new("window", Type::Exactly(4), "The rectangle")
            .placeholder("X_MIN,X_MAX,Y_MIN,Y_MAX")
            .default("0,1,0,1"),
    ]],
    methods: &[Method::Paths],
    examples: &[&[("intensity", "3"), ("radius", "0.2")]],
    build,
};

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    let window @ [x_min, x_max, y_min, y_max] = arguments.array("window");
    let [intensity, gamma, radius] =
        ["intensity", "gamma", "radius"].map(|name| arguments.number(name));
    let chain = Arc::new(
        Strauss::new(
            intensity,
            gamma,
            radius,
            Window::new(x_min, x_max, y_min, y_max)?,
        )?
        .with_visible_pairs()?,
    );
    let runner = Runner::dominated(
        &chain,
        |chain, pattern| chain.log_density(pattern),
        |pattern, values| values.extend(pattern.points().flat_map(<[f64; 2]>::from)),
        "a point process runs under a dominating chain",
    );
    Ok(Model::new(Method::Paths, Schema::new(Layout::Points { window }), runner).advising(
        "The pattern is too dense, or too large, to couple. Lower --intensity or --radius, raise --gamma, or take \
         a smaller --window.",
    ))
}
