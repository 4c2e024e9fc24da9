//! Heights against closed forms, and whole figures on awkward data.

use std::f64::consts::PI;

use super::bins::PILOT_SIZE;
use super::histogram::Heights;
use super::scale::Spacing;
use super::*;
use crate::catalog::front::{Block, Marginal};
use crate::data::Labels;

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
    Coordinate::default().with_law(Marginal::new(log_density, support))
}

fn exponential_with_atom() -> Marginal {
    Marginal {
        has_atom_at_zero: true,
        ..Marginal::new(|x| -x, POSITIVE)
    }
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
    let variable = Coordinate::default().with_law(exponential_with_atom());
    let heights = heights(variable, |u| (-(u / 0.6).ln()).max(0.0));
    assert_masses(&heights, |x| -0.6 * (-x).exp());
}

#[test]
fn integers_get_their_masses() {
    for ratio in [0.5f64, 0.99] {
        let geometric =
            Coordinate::integer().with_law(Marginal::new(move |k| k * ratio.ln(), POSITIVE));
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

fn render(layout: Layout, draws: impl IntoIterator<Item = Vec<f64>>) -> String {
    let mut plot = Plot::new("Title", &[("data", "<b>.csv".into())], &Schema::new(layout));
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

fn nodes(names: Vec<String>, kind: Kind) -> Block {
    Block::new("x", Names::Nodes(Labels::named(names)), kind)
}

fn units(names: Vec<String>) -> Layout {
    Layout::Columns(vec![Block::new(
        "rate",
        Names::Units(Labels::named(names)),
        Kind::Real,
    )])
}

fn states(names: Vec<String>, probabilities: Option<Vec<f64>>) -> Layout {
    Layout::State {
        labels: Labels::named(names),
        probabilities: std::sync::Arc::new(move || probabilities.clone()),
    }
}

fn lattice(rows: usize, columns: usize) -> Layout {
    let block = Block::new(
        "x",
        Names::Nodes(Labels::numbered(rows * columns)),
        Kind::Real,
    );
    Layout::Columns(vec![block.on_lattice(rows, columns)])
}

fn points(height: f64) -> Layout {
    let region = crate::point_process::Window::new(0.0, 1.0, 0.0, height)
        .unwrap()
        .into();
    Layout::Points {
        region,
        range: 0.05,
        types: None,
    }
}

fn pictures() -> [Layout; 6] {
    [
        Layout::Columns(vec![
            Block::single("a", Kind::Real).with_law(exponential_with_atom()),
            Block::single("b", Kind::Real),
        ]),
        Layout::Columns(vec![nodes(numbered(2), Kind::Whole)]),
        units(numbered(2)),
        states(numbered(30), Some(vec![1.0 / 30.0; 30])),
        lattice(1, 2),
        points(1e-9),
    ]
}

#[test]
fn every_picture_says_when_there_are_no_draws() {
    for picture in pictures() {
        assert!(render(picture, []).contains("no draws"));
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
                assert!(render(picture, [vec![a, b], vec![b, b]]).contains("2 draws"));
            }
        }
    }
}

#[test]
fn large_subjects_are_cut_down_and_say_so() {
    let million = || [uniforms(1_000_000).collect::<Vec<f64>>()];
    let says = |svg: String, text: &str| assert!(svg.contains(text), "{text}");
    says(
        render(lattice(1000, 1000), million()),
        "mean of 8 × 8 sites",
    );
    says(
        render(units(numbered(20_000)), million()),
        "5,000 of 20,000 units",
    );
    let points = points(1.0);
    says(
        render(points, million()),
        "500,000 points, of which 10,000 are shown",
    );
    let coordinates = Layout::Columns(vec![nodes(numbered(5000), Kind::Real)]);
    says(
        render(coordinates, million()),
        "first 4 of 5,000 coordinates",
    );
    let categories = states(numbered(5000), None);
    let svg = render(categories, [vec![4321.0]]);
    says(svg.clone(), "x4322");
    says(svg, "24 most often drawn of 5,000, with 100% of draws");
}

#[test]
fn names_stay_text() {
    let names = vec![
        "<b>&\u{1}\u{FFFF}\"".to_owned(),
        format!("{}end", "a".repeat(9000)),
    ];
    for picture in [
        states(names.clone(), None),
        Layout::Columns(vec![nodes(names.clone(), Kind::Real)]),
        units(names),
    ] {
        let svg = render(picture, [vec![0.0, 1.0]]);
        assert!(svg.contains("&lt;b&gt;&amp;&quot;") && !svg.contains("<b>"));
        assert!(svg.contains("aend") && !svg.contains(&"a".repeat(30)));
    }
}

#[test]
fn numbers_are_short() {
    let shown = [0.0, 1200.0, -0.012_345_6, 1e-300, 2.5e9].map(|value| text::rounded(value, 3));
    assert_eq!(shown, ["0", "1200", "−0.0123", "1e−300", "2.5e9"]);
}

#[test]
fn independent_points_have_pair_correlation_one_whatever_their_trend() {
    use rand::RngExt;
    let (mut correlation, mut rng) = (
        pair_correlation::PairCorrelation::new(0.1, 1.4),
        crate::Stream::new(1),
    );
    for _ in 0..400 {
        // 100 points make 100·99 ordered pairs within a draw, and 100·100 between two.
        correlation
            .add((0..100).map(|_| (rng.random::<f64>().powi(2), rng.random::<f64>().sqrt())));
    }
    let curve = correlation.curve();
    assert!(
        curve.len() == 45
            && curve[10..]
                .iter()
                .all(|point| (point.1 - 0.99).abs() < 0.07),
        "{curve:?}"
    );
}
