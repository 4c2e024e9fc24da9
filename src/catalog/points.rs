//! What the point processes share: a place, a trend, and the form of a draw.

use std::sync::Arc;

use super::parameter::{Parameter, Type};
use super::runner::Runner;
use super::schema::{Layout, Schema, Statistic};
use super::value::Value;
use super::{Arguments, Method, Model, Refusal};
use crate::Error;
use crate::audit::Auditable;
use crate::point_process::{ConditionalIntensity, Pattern, PointProcess, Region, Window};

const HEADING: &str = "Region";
/// This many types have a count of their own in the summary and the plot.
const TYPES_COUNTED: usize = 6;

pub(super) const POINT_COLUMNS: &str =
    "draw,x,y, a row for each point; an empty pattern is one row with x and y empty";

pub(super) const INTENSITY: Parameter = Parameter::number(
    "intensity",
    "100",
    "The intensity b: points for each unit of area, before any interaction",
);

pub(super) const PLACE: &[Parameter] = &[
    Parameter::new(
        "window",
        Type::Exactly(4),
        "A rectangle, with no points outside it",
    )
    .placeholder("X_MIN,X_MAX,Y_MIN,Y_MAX")
    .default("0,1,0,1")
    .at_most_one_of("place")
    .under(HEADING),
    Parameter::new(
        "periodic",
        Type::Switch,
        "Join the window's opposite edges, into a torus",
    )
    .under(HEADING),
    Parameter::new(
        "region",
        Type::Region,
        "Polygons with holes instead, as GeoJSON, WKT, or a table of x and y",
    )
    .at_most_one_of("place")
    .under(HEADING),
    Parameter::new(
        "trend",
        Type::Text,
        "A formula in x and y that multiplies the intensity",
    )
    .placeholder("FORMULA")
    .under(HEADING),
];

/// The process with this intensity, at the place and with the trend that the arguments give.
pub(super) fn model<I>(
    arguments: &mut Arguments,
    intensity: I,
    advice: &'static str,
) -> Result<Model, Refusal>
where
    I: ConditionalIntensity + Send + Sync + 'static,
{
    let (region, range) = (region(arguments)?, intensity.range());
    let types = intensity
        .as_pairwise()
        .and_then(|pairwise| pairwise.types());
    let warning = (!region.fills_its_window() && looks_like_degrees(region.window())).then(|| {
        "the region's coordinates look like degrees of longitude and latitude, and are used as plane coordinates. \
         If they are degrees, project them first, for instance to UTM metres"
            .to_owned()
    });
    let layout = Layout::Points {
        region: region.clone(),
        range,
        types,
    };
    let process = match arguments.text("trend") {
        Some(trend) => PointProcess::with_trend(intensity, region, trend),
        None => PointProcess::on(intensity, region),
    }
    .map_err(|error| match &error {
        // Each model's range comes from its radius.
        Error::Parameter { name, .. } if name.starts_with("range") => {
            Refusal::of("radius", error.to_string())
        }
        _ => error.into(),
    })?;
    Ok(of_chain(process, PointProcess::log_density, layout)
        .advising(advice)
        .with_note(warning))
}

pub(super) fn of_chain<C>(chain: C, log_density: fn(&C, &Pattern) -> f64, layout: Layout) -> Model
where
    C: Auditable<State = Pattern> + Send + Sync + 'static,
{
    let types = match layout {
        Layout::Points { types, .. } => types,
        _ => None,
    };
    let append = move |pattern: &Pattern, values: &mut Vec<f64>| match types {
        None => values.extend(pattern.points().flat_map(<[f64; 2]>::from)),
        Some(_) => values.extend(
            pattern
                .points()
                .zip(pattern.types())
                .flat_map(|((x, y), kind)| [x, y, kind as f64]),
        ),
    };
    let count = |kind: usize| {
        let is_of_type = move |point: &&[f64]| point[2] == kind as f64;
        Statistic::count(format!("points of type {kind}"), move |values| {
            values.chunks(3).filter(is_of_type).count()
        })
    };
    let statistics = (1..=types.unwrap_or(0).min(TYPES_COUNTED))
        .map(count)
        .collect();
    let runner = Runner::dominated(
        &Arc::new(chain),
        log_density,
        append,
        "a point process runs under a dominating chain",
    );
    Model::new(Method::Paths, Schema { layout, statistics }, runner)
}

pub(super) fn region(arguments: &mut Arguments) -> Result<Region, Refusal> {
    let is_periodic = arguments.is_given("periodic");
    if let Some(Value::Region(region)) = arguments.take("region") {
        // The default window is not in force.
        arguments.take("window");
        let cause = "--periodic joins the edges of a --window, so it cannot stand beside --region";
        return if is_periodic {
            Err(Refusal::of("periodic", cause))
        } else {
            Ok(*region)
        };
    }
    let [x_min, x_max, y_min, y_max] = arguments.array("window");
    let window = Window::new(x_min, x_max, y_min, y_max)?;
    Ok(if is_periodic {
        Region::torus(window)
    } else {
        window.into()
    })
}

/// Made-up coordinates start near the origin, and projected ones are far larger.
fn looks_like_degrees(window: Window) -> bool {
    let [left, right, bottom, top] = window.edges();
    let is_on_globe = left >= -180.0 && right <= 360.0 && bottom >= -90.0 && top <= 90.0;
    is_on_globe && [left, -right, bottom, -top].iter().any(|&gap| gap >= 3.0)
}
