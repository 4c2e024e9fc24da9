//! The regions and trends of point processes: their laws, and what is refused.

use std::f64::consts::{PI, TAU};

use perfectsim::point_process::{Pairwise, Point, PointProcess, Region, Window};
use perfectsim::{Error, Sampler};

use crate::point_identity::{Place, counts};
use crate::support::fit::{assert_cdf, assert_mean};

fn poisson(intensity: f64) -> Pairwise {
    Pairwise::new(intensity, 0.0, |_| 1.0).unwrap()
}

#[test]
fn no_peak_of_a_trend_is_missed() {
    for (trend, mass) in [
        ("1 + 1e12*exp(-((x-0.3)^2 + (y-0.71)^2)*1e12)", 1.0 + PI),
        ("1e7*exp(-((x-0.5)*1e7)^2)", PI.sqrt()),
        ("max(0, x - y)", 1.0 / 6.0),
        ("sqrt(x) * (y^2 - y + 0.25)", 1.0 / 18.0),
        ("0", 0.0),
    ] {
        let process = PointProcess::with_trend(poisson(10.0), Window::UNIT, trend);
        assert_mean(counts(process, 3000), 10.0 * mass);
    }
}

#[test]
fn a_bad_trend_is_refused_with_the_place() {
    for (trend, words) in [
        ("x - 0.001", "negative"),
        ("1 - 2*exp(-((x-0.3)^2 + (y-0.71)^2)*1e12)", "negative"),
        ("1/x", "unbounded"),
        ("1/((x-0.3)^2 + (y-0.7)^2)", "unbounded"),
        ("sqrt(x - 0.01)", "undefined"),
        ("x*z", "variables are x and y"),
    ] {
        let error = PointProcess::with_trend(poisson(1.0), Window::UNIT, trend).unwrap_err();
        assert!(error.to_string().contains(words), "{trend}: {error}");
    }
    // Only the region counts: this one has its pole in the hole, and is negative in the cut corner.
    let trend = "(0.11 - y - x/2 + 1.4)/((x-5.35)^2 + (y+1.65)^2)";
    PointProcess::with_trend(poisson(1.0), Place::Holed.region(), trend).unwrap();
}

fn square(left: f64, bottom: f64, side: f64) -> Vec<Point> {
    vec![
        (left, bottom),
        (left + side, bottom),
        (left + side, bottom + side),
        (left, bottom + side),
    ]
}

#[test]
fn points_are_uniform_on_a_fine_ring_far_from_the_origin() {
    let circle = |radius: f64| {
        (0..5000)
            .map(move |i| (TAU * f64::from(i) / 5000.0).sin_cos())
            .map(move |(y, x)| (5e5 + radius * x, 6e6 + radius * y))
    };
    let region =
        Region::polygons(&[vec![circle(200.0).collect(), circle(100.0).collect()]]).unwrap();
    assert!((region.area() / (3e4 * PI) - 1.0).abs() < 1e-6);
    let pattern = Sampler::new(&PointProcess::on(poisson(0.3), region).unwrap(), 1)
        .draw(0)
        .unwrap();
    let offsets = pattern.points().map(|(x, y)| (x - 5e5, y - 6e6));
    assert_cdf(offsets.clone().map(|(x, y)| x.hypot(y)), |r| {
        (r * r - 1e4) / 3e4
    });
    assert_cdf(offsets.map(|(x, y)| y.atan2(x)), |angle| angle / TAU + 0.5);
}

#[test]
fn a_thin_diagonal_strip_has_the_law_of_a_level_one() {
    let model = || Pairwise::strauss(4.0, 0.2, 0.3, 0.1).unwrap();
    let strip = vec![(0.0, 0.0), (60.0, 80.0), (59.92, 80.06), (-0.08, 0.06)];
    let diagonal = counts(
        PointProcess::on(model(), Region::polygons(&[vec![strip]]).unwrap()),
        2000,
    );
    let level = counts(
        PointProcess::on(model(), Window::new(0.0, 100.0, 0.0, 0.1).unwrap()),
        4000,
    );
    assert_mean(diagonal.iter().zip(&level[2000..]).map(|(a, b)| a - b), 0.0);
}

#[test]
fn rings_may_touch_and_nest_but_not_cross() {
    let area =
        |polygons: &[Vec<Vec<Point>>]| Region::polygons(polygons).map(|region| region.area());
    let mut backwards = square(0.0, 0.0, 4.0);
    backwards.extend([(0.0, 4.0), (0.0, 0.0)]);
    backwards.reverse();
    assert_eq!(
        area(&[
            vec![backwards, square(1.0, 1.0, 2.0)],
            vec![square(1.5, 1.5, 1.0)]
        ]),
        Ok(13.0)
    );
    assert_eq!(
        area(&[
            vec![square(0.0, 0.0, 4.0)],
            vec![square(4.0, 1.0, 1.0)],
            vec![square(5.0, 2.0, 1.0)]
        ]),
        Ok(18.0)
    );
    assert_eq!(
        area(&[vec![square(0.0, 0.0, 4.0), square(0.0, 1.0, 1.0)]]),
        Ok(15.0)
    );
    for (polygons, words) in [
        (
            vec![vec![vec![(0.0, 0.0), (2.0, 2.0), (2.0, 0.0), (0.0, 2.0)]]],
            "at (1.0, 1.0): ring 1 crosses itself",
        ),
        (
            vec![vec![vec![
                (0.0, 0.0),
                (1.0, 1.0),
                (3.0, 3.0),
                (3.0, -1.0),
                (1.0, 1.0),
                (0.0, 2.0),
            ]]],
            "crosses itself",
        ),
        (
            vec![vec![square(0.0, 0.0, 2.0)], vec![square(1.0, 1.0, 2.0)]],
            "ring 2 crosses ring 1",
        ),
        (
            vec![vec![square(0.0, 0.0, 1.0), square(2.0, 2.0, 1.0)]],
            "hole outside",
        ),
        (
            vec![vec![square(0.0, 0.0, 3.0)], vec![square(1.0, 1.0, 1.0)]],
            "overlaps",
        ),
        (
            vec![vec![vec![(0.0, 0.0), (1.0, 1.0), (2.0, 2.0)]]],
            "enclose nothing",
        ),
        (
            vec![vec![vec![(0.0, 0.0), (1.0, 1.0), (0.0, 0.0)]]],
            "fewer than 3",
        ),
        (
            vec![vec![vec![(0.0, 0.0), (1.0, f64::NAN), (0.0, 1.0)]]],
            "vertex 2 of ring 1",
        ),
        (Vec::new(), "0 vertices"),
    ] {
        let error = area(&polygons).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn bad_parameters_are_refused_and_a_bad_factor_is_a_fault() {
    let on_torus =
        |model: Result<Pairwise, Error>| PointProcess::on(model?, Region::torus(Window::UNIT));
    for (model, words) in [
        (
            Pairwise::penttinen(1.0, 0.5, 0.26),
            "half of the shorter side",
        ),
        (
            Pairwise::diggle_gratton(1.0, 0.2, 0.1, 1.0),
            "hard core 0.2",
        ),
        (Pairwise::strauss(1.0, 1.5, 0.1, 0.05), "gamma 1.5"),
        (Pairwise::strauss(1e6, 0.999_999, 0.5, 0.0), "close pairs"),
        (
            Pairwise::multitype_strauss(&[1.0, 1.0], &[0.5, 0.1, 0.2, 0.5], &[0.1]),
            "types 1 and 2",
        ),
        (
            Pairwise::multitype_strauss(&[1.0, 1.0], &[0.5], &[0.1, 0.2]),
            "give one, or 4",
        ),
        (
            Pairwise::multitype_strauss(&[1.0; 65], &[0.5], &[0.1]),
            "64 types",
        ),
    ] {
        let error = on_torus(model).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    let process = on_torus(Pairwise::new(50.0, 0.1, |_| 1.5)).unwrap();
    assert!(matches!(
        Sampler::new(&process, 1).draw(0),
        Err(Error::Fault { .. })
    ));
}
