//! Heights against closed forms, and whole figures on awkward data.

use std::f64::consts::PI;

use super::histogram::Heights;
use super::scale::Spacing;
use super::tally::PILOT_SIZE;
use super::*;

const POSITIVE: (f64, f64) = (0.0, f64::INFINITY);

/// Evenly spread numbers in (0, 1), so that no test depends on luck.
fn uniforms(count: usize) -> impl Iterator<Item = f64> {
    (1..=count).map(|i| (i as f64 * 0.618_033_988_749_894_9).fract())
}

fn heights(variable: Coordinate, quantile: impl Fn(f64) -> f64) -> Heights {
    let mut histogram = Histogram::new("x", "x", variable);
    uniforms(3 * PILOT_SIZE).for_each(|u| histogram.add(quantile(u)));
    histogram.heights()
}

fn with_law(log_density: fn(f64) -> f64, support: (f64, f64)) -> Coordinate {
    Coordinate::continuous().with_law(log_density, support)
}

/// Each bar, and the curve over it, must hold the mass that `cdf` gives its positions.
#[track_caller]
fn assert_masses(heights: &Heights, cdf: impl Fn(f64) -> f64) {
    let Heights {
        scale, bars, truth, ..
    } = heights;
    for (bin, curve) in truth
        .as_ref()
        .unwrap()
        .chunks(law::POINTS_PER_BIN)
        .enumerate()
    {
        let mass = cdf(scale.edge(bin + 1)) - cdf(scale.edge(bin));
        let mean = curve.iter().map(|point| point.1).sum::<f64>() / curve.len() as f64;
        for height in [bars[bin], mean] {
            assert!(
                (height * scale.width - mass).abs() < 5e-4,
                "bin {bin}: {height} for {mass}"
            );
        }
    }
}

#[test]
fn a_density_may_be_singular_at_both_ends() {
    let arcsine = with_law(|x| 900.0 - 0.5 * (x * (1.0 - x)).ln(), (0.0, 1.0));
    let heights = heights(arcsine, |u| (PI * u / 2.0).sin().powi(2));
    assert_masses(&heights, |x| x.min(1.0).sqrt().asin() * 2.0 / PI);
    assert_eq!(heights.outside, 0);
}

#[test]
fn a_narrow_spike_keeps_its_mass() {
    const AT: f64 = 0.312_345;
    const WIDTH: f64 = 1e-9;
    let spiked = with_law(
        |x| (0.7 + 0.15 / WIDTH * (-(x - AT).abs() / WIDTH).exp()).ln(),
        (0.0, 1.0),
    );
    let quantile = |u: f64| match u {
        ..0.15 => AT + WIDTH * (u / 0.15).ln(),
        ..0.3 => AT - WIDTH * (u / 0.15 - 1.0).ln(),
        _ => (u - 0.3) / 0.7,
    };
    assert_masses(&heights(spiked, quantile), |x| {
        0.7 * x + if x > AT { 0.3 } else { 0.0 }
    });
}

#[test]
fn heavy_tails_are_cut_off_and_counted() {
    let cauchy = with_law(|x| -(x * x).ln_1p(), (f64::NEG_INFINITY, f64::INFINITY));
    let heights = heights(cauchy, |u| (PI * (u - 0.5)).tan());
    assert_masses(&heights, |x| x.atan() / PI);
    assert!((0.03..0.05).contains(&(heights.outside as f64 / (3 * PILOT_SIZE) as f64)));
}

#[test]
fn many_decades_get_a_log_scale() {
    let heights = heights(with_law(|x| -0.98 * x.ln(), (0.0, 1e3)), |u| {
        1e3 * u.powi(50)
    });
    assert_eq!(heights.scale.spacing, Spacing::Logarithmic);
    assert_masses(&heights, |log| 10f64.powf((log - 3.0) / 50.0));
}

#[test]
fn an_atom_stays_out_of_the_bins() {
    let variable = with_law(|x| -x, POSITIVE).with_atom_at_zero();
    let heights = heights(variable, |u| (-(u / 0.6).ln()).max(0.0));
    assert_masses(&heights, |x| -0.6 * (-x).exp());
}

#[test]
fn integers_get_their_masses() {
    for ratio in [0.5f64, 0.99] {
        let geometric = Coordinate::integer().with_law(move |k| k * ratio.ln(), POSITIVE);
        let Heights {
            scale,
            bins,
            bars,
            truth,
            ..
        } = heights(geometric, |u| u.log(ratio).floor());
        for ((bin, bar), (_, dot)) in bins.zip(bars).zip(truth.unwrap()) {
            let mass = ratio.powf(scale.edge(bin) + 0.5) * (1.0 - ratio.powf(scale.width));
            assert!(
                (bar - mass).abs() < 5e-4 && (dot - mass).abs() < 5e-4,
                "{bar}, {dot}: {mass}"
            );
        }
    }
}

fn numbered(count: usize) -> Vec<String> {
    (1..=count).map(|i| format!("x{i}")).collect()
}

fn render(names: &[String], picture: Picture, draws: impl IntoIterator<Item = Vec<f64>>) -> String {
    let mut plot = Plot::new("Title", names, picture);
    draws
        .into_iter()
        .zip(1..)
        .for_each(|(values, time)| plot.add(&values, time));
    let svg = plot.render().unwrap();
    assert!(svg.ends_with("</svg>\n") && svg.contains("Coupling time"));
    assert!(
        !svg.contains("NaN") && svg.len() < 2_000_000,
        "{} bytes",
        svg.len()
    );
    svg
}

fn pictures() -> [Picture; 5] {
    [
        Picture::Coordinates(vec![with_law(|x| -x, POSITIVE).with_atom_at_zero()]),
        Picture::Coordinates(vec![Coordinate::integer(), Coordinate::integer()]),
        Picture::Categories {
            names: numbered(30),
            probabilities: Some(vec![1.0 / 30.0; 30]),
        },
        Picture::Lattice {
            rows: 1,
            columns: 2,
            integer: false,
        },
        Picture::Points {
            window: [0.0, 1.0, 0.0, 1e-9],
        },
    ]
}

#[test]
fn every_picture_says_when_there_are_no_draws() {
    for picture in pictures() {
        assert!(render(&numbered(2), picture, []).contains("no draws"));
    }
}

#[test]
fn every_picture_survives_extreme_values() {
    let extremes = [
        0.0,
        1.0,
        1.0 + f64::EPSILON,
        -3.0,
        5e-324,
        1e-300,
        1e17,
        f64::MAX,
        f64::MIN,
        f64::INFINITY,
    ];
    for (i, &a) in extremes.iter().enumerate() {
        for &b in &extremes[i..] {
            for picture in pictures() {
                assert!(
                    render(&numbered(2), picture, [vec![a, b], vec![b, b]]).contains("2 draws")
                );
            }
        }
    }
}

#[test]
fn large_subjects_are_cut_down_and_say_so() {
    let million = || [uniforms(1_000_000).collect::<Vec<f64>>()];
    let says = |svg: String, text: &str| assert!(svg.contains(text), "{text}");
    let lattice = Picture::Lattice {
        rows: 1000,
        columns: 1000,
        integer: false,
    };
    says(render(&[], lattice, million()), "mean of 8 × 8 sites");
    let points = Picture::Points {
        window: [0.0, 1.0, 0.0, 1.0],
    };
    says(
        render(&[], points, million()),
        "500,000 points, of which 10,000 are shown",
    );
    let coordinates = Picture::Coordinates(Vec::new());
    says(
        render(&numbered(5000), coordinates, million()),
        "first 4 of 5,000 coordinates",
    );
    let categories = Picture::Categories {
        names: numbered(5000),
        probabilities: None,
    };
    let svg = render(&[], categories, [vec![4321.0]]);
    says(svg.clone(), "x4322");
    says(svg, "24 most often drawn of 5,000, with 100% of draws");
}

#[test]
fn names_stay_text() {
    let names = vec![
        "<b>&\u{1}\u{FFFF}\"".to_owned(),
        format!("{}end", "a".repeat(9000)),
    ];
    let categories = Picture::Categories {
        names: names.clone(),
        probabilities: None,
    };
    for picture in [categories, Picture::Coordinates(Vec::new())] {
        let svg = render(&names, picture, [vec![0.0, 1.0]]);
        assert!(svg.contains("&lt;b&gt;&amp;&quot;") && !svg.contains("<b>"));
        assert!(svg.contains("aend") && !svg.contains(&"a".repeat(30)));
    }
}

#[test]
fn numbers_are_short() {
    let shown = [0.0, 1200.0, -0.012_345_6, 1e-300, 2.5e9].map(|value| text::rounded(value, 3));
    assert_eq!(shown, ["0", "1200", "−0.0123", "1e−300", "2.5e9"]);
}
