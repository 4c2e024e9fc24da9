//! Every point process against the Georgii–Nguyen–Zessin identity, on each kind of region.

use std::f64::consts::PI;

use perfectsim::catalog::Arguments;
use perfectsim::catalog::front::AuditSettings;
use perfectsim::models::AreaInteraction;
use perfectsim::point_process::{
    ConditionalIntensity, Pairwise, Point, PointProcess, Region, Window,
};
use perfectsim::rand::RngExt;
use perfectsim::{Error, Sampler, Stream};

use crate::support::fit::{Z_LIMIT, assert_mean};

/// A point with its type, from 0.
type Marked = (f64, f64, usize);
/// Another point as seen from a new one: its offset, and its type.
type Seen = (f64, f64, usize);
/// The conditional intensity of a new point of a type, before any trend.
type Law = fn(usize, &[Seen]) -> f64;
type Flags = &'static [(&'static str, &'static str)];

fn pairs(intensity: f64, others: &[Seen], factor: impl Fn(f64, usize) -> f64) -> f64 {
    others
        .iter()
        .map(|&(x, y, kind)| factor(x.hypot(y), kind))
        .product::<f64>()
        * intensity
}

/// The share of the disc at the origin that the others cover, by the midpoint rule over chords.
fn covered_share(radius: f64, others: &[Seen], chords: u32) -> f64 {
    let near: Vec<_> = others
        .iter()
        .filter(|other| other.0.hypot(other.1) < 2.0 * radius)
        .collect();
    let chord = |i: u32| {
        let (y, half) = (PI * ((f64::from(i) + 0.5) / f64::from(chords) - 0.5)).sin_cos();
        let span = |other: &&Seen| {
            let squared = 1.0 - (y - other.1 / radius).powi(2);
            (squared > 0.0).then(|| {
                (
                    other.0 / radius - squared.sqrt(),
                    other.0 / radius + squared.sqrt(),
                )
            })
        };
        let mut spans: Vec<(f64, f64)> = near.iter().filter_map(span).collect();
        spans.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut reached, mut length) = (-half, 0.0);
        for (from, to) in spans {
            length += (to.min(half) - from.max(reached)).max(0.0);
            reached = reached.max(to);
        }
        length * half
    };
    (0..chords)
        .take_while(|_| !near.is_empty())
        .map(chord)
        .sum::<f64>()
        / f64::from(chords)
}

const MODELS: [(&str, Flags, Law); 8] = [
    (
        "strauss",
        &[("intensity", "20"), ("gamma", "0.3"), ("radius", "0.15")],
        |_, others| pairs(20.0, others, |d, _| if d < 0.15 { 0.3 } else { 1.0 }),
    ),
    (
        "strauss",
        &[
            ("intensity", "20"),
            ("radius", "0.15"),
            ("hard-core", "0.09"),
        ],
        |_, others| {
            pairs(20.0, others, |d, _| {
                f64::from(d >= 0.09) * if d < 0.15 { 0.5 } else { 1.0 }
            })
        },
    ),
    (
        "diggle-gratton",
        &[
            ("intensity", "20"),
            ("hard-core", "0.04"),
            ("radius", "0.17"),
            ("kappa", "1.5"),
        ],
        |_, others| {
            pairs(20.0, others, |d, _| {
                ((d - 0.04) / 0.13).clamp(0.0, 1.0).powf(1.5)
            })
        },
    ),
    (
        "diggle-gates-stibbard",
        &[("intensity", "20"), ("radius", "0.2")],
        |_, others| {
            pairs(20.0, others, |d, _| {
                (1.0 - (PI * (d / 0.2).min(1.0)).cos()) / 2.0
            })
        },
    ),
    (
        "penttinen",
        &[("intensity", "20"), ("gamma", "0.05"), ("radius", "0.1")],
        |_, others| {
            let lens = |angle: f64| (angle - angle.sin()) / PI;
            pairs(20.0, others, |d, _| {
                0.05_f64.powf(lens(2.0 * (d / 0.2).min(1.0).acos()))
            })
        },
    ),
    (
        "area-interaction",
        &[("intensity", "8"), ("eta", "3"), ("radius", "0.08")],
        |_, others| 8.0 * 3_f64.powf(covered_share(0.08, others, 24)),
    ),
    (
        "area-interaction",
        &[("intensity", "20"), ("eta", "0.1"), ("radius", "0.1")],
        |_, others| 20.0 * 0.1_f64.powf(covered_share(0.1, others, 24)),
    ),
    (
        "multitype-strauss",
        &[
            ("intensity", "8,14"),
            ("gamma", "0.8,0.1,0.1,0.5"),
            ("radius", "0.1,0.16,0.16,0.12"),
        ],
        |own, others| {
            let pair = |kind| [(0.8, 0.1), (0.1, 0.16), (0.5, 0.12)][own + kind];
            pairs([8.0, 14.0][own], others, |d, kind| {
                if d < pair(kind).1 { pair(kind).0 } else { 1.0 }
            })
        },
    ),
];

/// Every place lies in the window from (5, −2) to (6.2, −1.2).
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Place {
    Rectangle,
    Torus,
    /// The window less a corner and a square hole.
    Holed,
}

const SIDES: Point = (1.2, 0.8);
const TREND: &str = "0.3 + 1.5*(x - 5)*exp(-2*(y + 2))";

impl Place {
    pub fn region(self) -> Region {
        let window = Window::new(5.0, 6.2, -2.0, -1.2).unwrap();
        let outer = vec![
            (5.0, -2.0),
            (6.2, -2.0),
            (6.2, -1.6),
            (5.4, -1.2),
            (5.0, -1.2),
        ];
        let hole = vec![(5.2, -1.8), (5.5, -1.8), (5.5, -1.5), (5.2, -1.5)];
        match self {
            Self::Holed => Region::polygons(&[vec![outer, hole]]).unwrap(),
            _ => window.into(),
        }
    }

    fn holds(self, (x, y, _): Marked) -> bool {
        let (x, y) = (x - 5.0, y + 2.0);
        let is_cut = y > 1.0 - x / 2.0 || ((0.2..0.5).contains(&x) && (0.2..0.5).contains(&y));
        (0.0..SIDES.0).contains(&x)
            && (0.0..SIDES.1).contains(&y)
            && !(self == Self::Holed && is_cut)
    }

    fn seen(self, from: Marked, other: Marked) -> Seen {
        let gap = |gap: f64, side: f64| {
            gap - if self == Self::Torus {
                side * (gap / side).round()
            } else {
                0.0
            }
        };
        (
            gap(other.0 - from.0, SIDES.0),
            gap(other.1 - from.1, SIDES.1),
            other.2,
        )
    }
}

fn arguments(model: &str, flags: Flags) -> Arguments {
    let with =
        |arguments: Arguments, &(name, text): &(&str, &str)| arguments.with(name, text).unwrap();
    flags.iter().fold(Arguments::new(model).unwrap(), with)
}

/// E Σ g(x, X∖x) = E ∫ g(u, X) λ(u | X) du, for a count, a count of close pairs, and a coordinate.
fn assert_identity(
    patterns: &[Vec<Marked>],
    place: Place,
    types: usize,
    intensity: impl Fn(Marked, &[Seen]) -> f64,
) {
    const PROBES: u32 = 24;
    let statistics = |point: Marked, others: &[Seen]| {
        let close = others
            .iter()
            .filter(|other| other.0.hypot(other.1) < 0.13 && other.2 == 0);
        [1.0, close.count() as f64, point.0 - 5.6 + point.2 as f64]
    };
    let mut rng = Stream::new(7);
    let residuals = |pattern: &Vec<Marked>| {
        let around = |point: Marked| {
            Vec::from_iter(
                pattern
                    .iter()
                    .filter(|&&other| other != point)
                    .map(|&other| place.seen(point, other))
                    .filter(|seen| seen.0.abs().max(seen.1.abs()) < 0.21),
            )
        };
        let mut sums = [0.0; 3];
        let mut add = |point, weight: &dyn Fn(&[Seen]) -> f64| {
            let others = around(point);
            let weight = weight(&others);
            sums.iter_mut()
                .zip(statistics(point, &others))
                .for_each(|(sum, value)| *sum += weight * value);
        };
        for &point in pattern {
            assert!(
                place.holds(point) && intensity(point, &around(point)) > 0.0,
                "{point:?}"
            );
            add(point, &|_| 1.0);
        }
        for _ in 0..PROBES {
            let probe = (
                5.0 + SIDES.0 * rng.random::<f64>(),
                SIDES.1 * rng.random::<f64>() - 2.0,
                rng.random_range(0..types),
            );
            let measure = f64::from(place.holds(probe)) * SIDES.0 * SIDES.1 * types as f64
                / f64::from(PROBES);
            add(probe, &|others| -measure * intensity(probe, others));
        }
        sums
    };
    let residuals: Vec<[f64; 3]> = patterns.iter().map(residuals).collect();
    for statistic in 0..3 {
        assert_mean(residuals.iter().map(|sums| sums[statistic]), 0.0);
    }
}

fn check_every_case(draws: u64, effort: f64) {
    let places = [Place::Rectangle, Place::Torus, Place::Holed];
    for ((name, flags, law), place) in MODELS
        .into_iter()
        .flat_map(|model| places.map(|place| (model, place)))
    {
        for trend in [None, Some(TREND)] {
            println!("{name} {flags:?} {place:?} {trend:?}");
            let mut arguments = match place {
                Place::Holed => arguments(name, flags).with("region", &place.region()),
                _ => arguments(name, flags)
                    .with("window", "5,6.2,-2,-1.2")
                    .unwrap()
                    .with("periodic", place == Place::Torus),
            };
            if let Some(trend) = trend {
                arguments = arguments.unwrap().with("trend", trend);
            }
            let model = arguments.unwrap().build().unwrap();
            let each = model.columns().len() - 1;
            let marked = |point: &[f64]| {
                (
                    point[0],
                    point[1],
                    point.get(2).map_or(0, |&kind| kind as usize - 1),
                )
            };
            let patterns = model.sample(1, 0..draws).unwrap();
            let patterns: Vec<Vec<Marked>> = patterns
                .iter()
                .map(|values| values.chunks(each).map(marked).collect())
                .collect();
            assert_identity(&patterns, place, each - 1, |(x, y, kind), others| {
                law(kind, others)
                    * trend.map_or(1.0, |_| 0.3 + 1.5 * (x - 5.0) * (-2.0 * (y + 2.0)).exp())
            });
            // The quick run audits each model once on a torus, and once with a hole and a trend.
            if effort >= 1.0
                || matches!(
                    (place, trend),
                    (Place::Torus, None) | (Place::Holed, Some(_))
                )
            {
                let report = model
                    .audit(&AuditSettings {
                        seed: 1,
                        effort,
                        max_steps: None,
                    })
                    .unwrap();
                assert!(report.passed(), "{report}");
            }
        }
    }
}

#[test]
fn every_model_meets_the_identity_and_passes_the_audit() {
    check_every_case(600, 0.003);
}

#[test]
#[ignore = "takes 30,000 draws and a whole audit in each of 48 cases"]
fn every_model_meets_the_identity_closely() {
    check_every_case(30_000, 1.0);
}

pub fn counts(process: Result<PointProcess<Pairwise>, Error>, draws: u64) -> Vec<f64> {
    let patterns = Sampler::new(&process.unwrap(), 1).batch(0..draws).unwrap();
    patterns
        .iter()
        .map(|pattern| pattern.len() as f64)
        .collect()
}

#[test]
fn mean_counts_are_those_of_spatstat() {
    // From spatstat 3.1-3, each with a standard error of 0.2.
    for (model, mean) in [
        (Pairwise::strauss(120.0, 0.4, 0.06, 0.03), 67.6),
        (Pairwise::diggle_gratton(120.0, 0.02, 0.07, 1.5), 65.8),
        (Pairwise::diggle_gates_stibbard(120.0, 0.08), 75.6),
    ] {
        let counts = counts(PointProcess::on(model.unwrap(), Window::UNIT), 600);
        let found = counts.iter().sum::<f64>() / 600.0;
        let variance = counts
            .iter()
            .map(|count| (count - found).powi(2))
            .sum::<f64>()
            / 599.0;
        assert!(
            (found - mean).abs() < Z_LIMIT * (variance / 600.0 + 0.04).sqrt(),
            "{found} is not {mean}"
        );
    }
}

#[test]
fn covered_shares_are_those_of_a_fine_quadrature() {
    let (model, mut rng) = (
        AreaInteraction::new(1.0, 1_f64.exp(), 0.5).unwrap(),
        Stream::new(1),
    );
    for count in (1..=9).cycle().take(60) {
        let mut near = || {
            (
                0.7 * rng.random_range(-1.0..1.0),
                0.7 * rng.random_range(-1.0..1.0),
            )
        };
        let mut others: Vec<Point> = (0..count).map(|_| near()).collect();
        others.push(others[0]);
        let seen: Vec<Seen> = others.iter().map(|&(x, y)| (x, y, 0)).collect();
        let found = model.intensity((0.0, 0.0), &others).ln();
        assert!(
            (found - covered_share(0.5, &seen, 3000)).abs() < 2e-5,
            "{others:?}"
        );
    }
}

#[test]
fn tabulated_factors_decide_each_birth_as_the_factor_does() {
    let factor = |d: f64| ((d - 0.01) / 0.03).max(0.0).powf(1.5);
    let window = Place::Rectangle.region().window();
    // The two intensities fall on either side of the size at which the search changes.
    for intensity in [150.0, 500.0] {
        for (region, trend) in [
            (Place::Rectangle.region(), "1"),
            (Region::torus(window), "1"),
            (Place::Holed.region(), "exp(5 - x)"),
        ] {
            let draws = |model: Result<Pairwise, Error>| {
                let process = PointProcess::with_trend(model.unwrap(), region.clone(), trend);
                Sampler::new(&process.unwrap(), 1).batch(0..10).unwrap()
            };
            assert_eq!(
                draws(Pairwise::diggle_gratton(intensity, 0.01, 0.04, 1.5)),
                draws(Pairwise::new(intensity, 0.04, factor))
            );
        }
    }
}
