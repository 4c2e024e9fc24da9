//! Draws the upper and lower paths of a store closing in from ever further in the past.
//!
//! `cargo run --example closing_bounds -- FILE.svg`

use std::error::Error;

use perfectsim::models::Storage;
use perfectsim::{BoundingChain, Bounds, Independent, StateSet, Stream};
use plotters::prelude::*;

const CAPACITY: f64 = 10.0;
const LOOK_BACKS: [(usize, RGBColor); 3] = [
    (8, RGBColor(230, 159, 0)),
    (16, RGBColor(0, 158, 115)),
    (32, RGBColor(0, 90, 181)),
];

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args()
        .nth(1)
        .unwrap_or("closing-bounds.svg".into());
    let store = Storage::new(6.0, 1.5, 1.0, CAPACITY)?;
    let mut rng = Stream::new(1);
    // Every pass shares this noise. Entry i drives the step that ends i steps before time 0.
    let noise: Vec<_> = (0..32).map(|_| store.noise(&mut rng)).collect();

    let root = SVGBackend::new(&path, (860, 380)).into_drawing_area();
    root.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&root)
        .margin(14)
        .x_label_area_size(42)
        .y_label_area_size(46)
        .build_cartesian_2d(-32.5..0.5, 0.0..CAPACITY * 1.38)?;
    let whole = |value: &f64| format!("{value:.0}");
    chart
        .configure_mesh()
        .disable_mesh()
        .x_desc("time, in steps")
        .y_desc("content of the store")
        .x_label_formatter(&whole)
        .y_label_formatter(&whole)
        .label_style(("sans-serif", 16))
        .draw()?;

    for (look_back, colour) in LOOK_BACKS {
        let mut bounds = store.start();
        let mut path = vec![(-(look_back as f64), bounds)];
        for age in (0..look_back).rev() {
            store.step_bounds(&mut bounds, &noise[age])?;
            path.push((-(age as f64), bounds));
        }
        let side = |end: fn(Bounds<f64>) -> f64| {
            path.iter().map(move |&(time, bounds)| (time, end(bounds)))
        };
        let outline: Vec<_> = side(|ends| ends.upper)
            .chain(side(|ends| ends.lower).rev())
            .collect();
        let outcome = match bounds.single() {
            Some(draw) => {
                chart.draw_series([Circle::new((0.0, draw), 5, colour.filled())])?;
                format!("they meet, and the exact draw is {draw:.2}")
            }
            None => "the bounds have not met".into(),
        };
        chart.draw_series([Polygon::new(outline.clone(), colour.mix(0.12))])?;
        chart
            .draw_series(LineSeries::new(outline, colour.stroke_width(2)))?
            .label(format!("from time −{look_back}: {outcome}"))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(3)));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::Coordinate(10, 0))
        .label_font(("sans-serif", 16))
        .draw()?;
    root.present()?;
    println!("wrote {path}");
    Ok(())
}
