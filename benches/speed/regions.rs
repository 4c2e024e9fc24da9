//! What a polygon costs a point process, beside a rectangle of the same area.

use std::f64::consts::{PI, TAU};

use crate::measure::{Bench, Outcome, median, median_ratio, rounds};

const DRAWS: u64 = 3000;

pub fn regions(bench: &Bench) -> Outcome<()> {
    // A wavy coast of area 1, and strips of area 1 at 45°.
    let coast = (0..10_000).map(|i| {
        let angle = TAU * f64::from(i) / 1e4;
        let radius = (1.0 + 0.1 * (40.0 * angle).sin()) / (1.005 * PI).sqrt();
        (radius * angle.cos(), radius * angle.sin())
    });
    let strip = |length: f64| {
        let (along, across) = (length / 2_f64.sqrt(), 1.0 / length / 2_f64.sqrt());
        vec![
            (0.0, 0.0),
            (along, along),
            (along - across, along + across),
            (-across, across),
        ]
    };
    println!(
        "| `strauss` on a region of area 1 | µs a draw | time over the unit square's |\n|---|---|---|"
    );
    for (name, vertices) in [
        ("a coast of 10,000 vertices", coast.collect()),
        ("a diagonal strip 10 long", strip(10.0)),
        ("a diagonal strip 10,000 long", strip(1e4)),
    ] {
        let rows: String = vertices.iter().map(|(x, y)| format!("{x},{y}\n")).collect();
        let path = bench.write("region.csv", &format!("x,y\n{rows}"))?;
        let on_region = format!("strauss --region {path}");
        let [region, square] = rounds(|| {
            Ok([
                bench.time(&on_region, DRAWS)?,
                bench.time("strauss", DRAWS)?,
            ])
        })?;
        println!(
            "| {name} | {:.0} | {:.2} |",
            median(&region),
            median_ratio(&region, &square)
        );
    }
    Ok(())
}
