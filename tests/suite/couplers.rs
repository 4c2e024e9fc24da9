//! Every coupler: both marginals, the share of common draws, and its bounds.

use perfectsim::coupler::{
    Coupler, Fold, Multiscale, Multishift, NormalFold, ShiftFold, ShiftPatch, Shrinkage,
};
use perfectsim::gibbs::family::{FoldedExponential, Gamma, ShrinkageGamma};
use perfectsim::rand::RngExt;
use perfectsim::{Bounds, StateSet, Stream};
use proptest::prelude::*;

use crate::support::fit::{assert_cdf, assert_share};
use crate::support::properties::{assert_coupler_is_bounded, seeded};
use crate::support::quadrature::{cdf, integrate};

const INFINITY: f64 = f64::INFINITY;

type Pairs = Vec<[f64; 2]>;

fn pairs(count: usize, seed: u64, draw: impl Fn(&mut Stream) -> [f64; 2]) -> Pairs {
    let mut rng = Stream::new(seed);
    (0..count).map(|_| draw(&mut rng)).collect()
}

fn coupled(coupler: &impl Coupler, parameters: [f64; 2]) -> Pairs {
    pairs(50_000, 1, |rng| {
        let noise = coupler.noise(rng);
        parameters.map(|parameter| coupler.value(parameter, &noise))
    })
}

#[track_caller]
fn assert_marginals<F: FnMut(f64) -> f64>(pairs: &Pairs, law: impl Fn(usize) -> F) {
    for i in 0..2 {
        assert_cdf(pairs.iter().map(|pair| pair[i]), law(i));
    }
}

#[track_caller]
fn assert_common(pairs: &Pairs, share: f64) {
    assert_share(pairs.iter().map(|[x, y]| x == y), share);
}

fn uniform(lower: f64, upper: f64) -> impl Fn(f64) -> f64 {
    move |x| {
        assert!((lower..=upper).contains(&x), "{x} is outside the interval");
        (x - lower) / (upper - lower)
    }
}

fn normal(mean: f64, deviation: f64) -> impl Fn(f64) -> f64 {
    move |x| libm::erfc((mean - x) / (deviation * 2_f64.sqrt())) / 2.0
}

fn gamma(shape: f64, rate: f64) -> impl Fn(f64) -> f64 {
    let (mean, deviation) = (shape / rate, shape.sqrt() / rate);
    let density = move |x: f64| ((shape - 1.0) * (x / mean).ln() - rate * (x - mean)).exp();
    let breaks = [-10.0, 0.0, 60.0].map(|z| (mean + z * deviation).max(0.0));
    move |x| cdf(density, &breaks)(x)
}

fn overlap(a: (f64, f64), b: (f64, f64)) -> f64 {
    (a.1.min(b.1) - a.0.max(b.0)).max(0.0)
}

fn overlap_over_longer(a: (f64, f64), b: (f64, f64)) -> f64 {
    overlap(a, b) / (a.1 - a.0).max(b.1 - b.0)
}

/// The point between `inside` and `outside` where `holds` stops being true.
fn bisect(holds: impl Fn(f64) -> bool, mut inside: f64, mut outside: f64) -> f64 {
    for _ in 0..30 {
        let middle = inside.midpoint(outside);
        *(if holds(middle) {
            &mut inside
        } else {
            &mut outside
        }) = middle;
    }
    inside
}

#[test]
fn fold_keeps_the_points_that_the_inner_interval_holds() {
    let root = Bounds::new(-1.0, 3.0);
    for (lower, upper) in [(-1.0, 0.5), (0.0, 2.0), (0.2, 0.3), (2.0, 3.0), (-1.0, 3.0)] {
        let pairs = pairs(50_000, 2, |rng| {
            let fold = Fold::new(root, rng);
            [fold.point(), fold.point_in(Bounds::new(lower, upper))]
        });
        assert_marginals(&pairs, |i| uniform([-1.0, lower][i], [3.0, upper][i]));
        assert_common(&pairs, (upper - lower) / 4.0);
    }
}

#[test]
fn folds_are_not_monotone() {
    let fold = Fold::through(Bounds::new(0.0, 3.0), 2.0);
    let [short, middle, long] = [0.1, 1.0, 1.9].map(|end| fold.point_in(Bounds::new(0.0, end)));
    assert!(middle == 0.5 && middle > short && middle > long);

    let (normal, mut rng) = (NormalFold::new(0.0, 3.0).unwrap(), Stream::new(3));
    let escapes = (0..100).filter(|_| {
        let noise = normal.noise(&mut rng);
        let [a, b, c] = [0.5, 1.0, 2.0].map(|deviation| normal.value(deviation, &noise));
        b < a.min(c) || b > a.max(c)
    });
    assert!(escapes.count() > 0);
}

#[test]
fn shrinkage_shares_overlap_over_union() {
    for ends in [
        [(1.0, 4.0), (2.0, 4.5)],
        [(0.0, 10.0), (3.0, 5.0)],
        [(7.0, 7.001), (7.0005, 7.002)],
        [(0.0, 1.0), (2.0, 3.0)],
    ] {
        let pairs = pairs(50_000, 4, |rng| {
            let shrinkage = Shrinkage::new(Bounds::new(0.0, 10.0), rng);
            ends.map(|(lower, upper)| shrinkage.point_in(Bounds::new(lower, upper)))
        });
        assert_marginals(&pairs, |i| uniform(ends[i].0, ends[i].1));
        let [a, b] = ends;
        assert_common(&pairs, overlap(a, b) / (a.1.max(b.1) - a.0.min(b.0)));
    }
}

#[test]
fn multiscale_shares_the_ratio_to_its_power() {
    for (power, scales) in [(1.0, [2.0, 3.0]), (0.2, [1e-3, 50.0]), (7.0, [0.9, 1.05])] {
        let plain = Multiscale::new(power).unwrap();
        for coupler in [plain, plain.near(2.5).unwrap()] {
            let pairs = coupled(&coupler, scales);
            assert_marginals(&pairs, |i| move |x: f64| (x / scales[i]).powf(power));
            assert_common(&pairs, (scales[0] / scales[1]).powf(power));
        }
    }
}

#[test]
fn multishift_shares_the_overlap_of_the_densities() {
    for (scale, shifts) in [
        (1.0, [0.0, 0.4]),
        (3.0, [-100.0, -98.0]),
        (0.01, [5.0, 5.03]),
    ] {
        let gap = (shifts[1] - shifts[0]) / scale;

        let pairs = coupled(&Multishift::uniform(scale).unwrap(), shifts);
        assert_marginals(&pairs, |i| uniform(shifts[i], shifts[i] + scale));
        assert_common(&pairs, f64::max(1.0 - gap, 0.0));

        let pairs = coupled(&Multishift::normal(scale).unwrap(), shifts);
        assert_marginals(&pairs, |i| normal(shifts[i], scale));
        assert_common(&pairs, 2.0 * normal(0.0, 1.0)(-gap / 2.0));

        let pairs = coupled(&Multishift::exponential(1.0 / scale).unwrap(), shifts);
        assert_marginals(&pairs, |i| {
            move |x: f64| 1.0 - ((shifts[i] - x) / scale).exp()
        });
        assert_common(&pairs, (-gap).exp());
    }
}

#[test]
fn normal_fold_shares_the_narrower_spread_over_the_widest() {
    for (mean, widest, deviations) in [
        (0.0, 1.0, [0.5, 1.0]),
        (-7.0, 3.0, [0.1, 3.0]),
        (100.0, 3.0, [1.0, 2.9]),
    ] {
        let pairs = coupled(&NormalFold::new(mean, widest).unwrap(), deviations);
        assert_marginals(&pairs, |i| normal(mean, deviations[i]));
        assert_common(&pairs, deviations[0] / widest);
    }
}

/// The interval (1, 3), with rough ends that are 0.7 out in all.
fn rough_interval(rng: &mut Stream) -> ShiftPatch<impl Fn(f64) -> bool + use<>> {
    let (inner, outer) = (Bounds::new(1.05, 2.9), Bounds::new(0.8, 3.5));
    ShiftPatch::new(inner, outer, |x| (1.0..=3.0).contains(&x), rng).unwrap()
}

#[test]
fn shift_and_patch_is_uniform_inside_and_outside_the_range_of_the_patch() {
    for shift in [1.0, -0.9, 1.8, -1.8, 0.1, -0.4, 1.95, 2.2, -7.0] {
        let pairs = pairs(20_000, 5, |rng| {
            let slice = rough_interval(rng);
            [slice.shifted(0.0), slice.shifted(shift)]
        });
        assert_marginals(&pairs, |i| {
            uniform([1.0, 1.0 + shift][i], [3.0, 3.0 + shift][i])
        });
        assert_common(&pairs, f64::max(1.0 - f64::abs(shift) / 2.0, 0.0));
    }
}

#[test]
fn shift_and_patch_needs_no_true_ends_within_its_range_and_is_not_monotone() {
    let (tests, mut rng) = (std::cell::Cell::new(0), Stream::new(6));
    let holds = |x| {
        tests.set(tests.get() + 1);
        (1.0..=3.0).contains(&x)
    };
    let (inner, outer) = (Bounds::new(1.05, 2.9), Bounds::new(0.8, 3.5));
    let reversals = (0..200).filter(|_| {
        let slice = ShiftPatch::new(inner, outer, holds, &mut rng).unwrap();
        tests.set(0);
        let (near, far) = (slice.shifted(1.0), slice.shifted(1.1));
        assert!(tests.get() <= 4);
        near > far + 0.01
    });
    assert!(reversals.count() > 0);
}

#[test]
fn shift_and_fold_couples_two_normals() {
    for (means, deviations) in [
        ([0.0, 1.0], [2.0, 1.0]),
        ([5.0, 2.0], [0.5, 3.0]),
        ([1.0, 1.0], [1.0, 0.3]),
        ([0.0, -0.5], [1.0, 1.0]),
    ] {
        let coupler = ShiftFold::normals(means, deviations).unwrap();
        let pairs = pairs(50_000, 7, |rng| coupler.draw(rng));
        assert_marginals(&pairs, |i| normal(means[i], deviations[i]));
        // The half width of a standard slice has Maxwell's law.
        let slice = |i: usize, r: f64| (means[i] - deviations[i] * r, means[i] + deviations[i] * r);
        let maxwell = |r: f64| r * r * (-r * r / 2.0).exp();
        let common = |r| maxwell(r) * overlap_over_longer(slice(0, r), slice(1, r));
        assert_common(
            &pairs,
            integrate(common, 1e-3, 9.0) / integrate(maxwell, 0.0, 9.0),
        );
    }
}

/// The share of common draws for two gammas, by the midpoint rule over quantile and height.
fn common_share_of_gammas(shapes: [u32; 2], rates: [f64; 2]) -> f64 {
    let grid = || (0..100).map(|i| (f64::from(i) + 0.5) / 100.0);
    let slice = |i: usize, probability: f64, height: f64| {
        let poisson = |x: f64, n: u32| (1..=n).fold((-x).exp(), |p, k| p * x / f64::from(k));
        let above = |x| (0..shapes[i]).map(|n| poisson(x, n)).sum::<f64>();
        let quantile = bisect(|x| above(x) > 1.0 - probability, 0.0, 60.0);
        let density = |x| poisson(x, shapes[i] - 1);
        let level = height * density(quantile);
        let end = |outside| bisect(|x| density(x) >= level, quantile, outside) / rates[i];
        (end(0.0), end(60.0))
    };
    let common = |p, h| overlap_over_longer(slice(0, p, h), slice(1, p, h));
    grid()
        .flat_map(|p| grid().map(move |h| common(p, h)))
        .sum::<f64>()
        / 1e4
}

#[test]
fn shift_and_fold_couples_two_gammas() {
    let check = |shapes: [f64; 2], rates: [f64; 2], count| {
        let coupler = ShiftFold::gammas(shapes, rates).unwrap();
        let pairs = pairs(count, 8, |rng| coupler.draw(rng));
        assert_marginals(&pairs, |i| gamma(shapes[i], rates[i]));
        pairs
    };
    // In the last two, the shift from mode to mode often fails to nest the slices.
    for (shapes, rates) in [
        ([3, 2], [2.0, 3.0]),
        ([1, 6], [0.8, 2.0]),
        ([9, 2], [3.0, 1.3]),
    ] {
        let pairs = check(shapes.map(f64::from), rates, 30_000);
        assert_common(&pairs, common_share_of_gammas(shapes, rates));
    }
    assert!((common_share_of_gammas([3, 2], [2.0, 3.0]) - 0.35).abs() < 0.01);
    check([0.1, 0.7], [1.0, 5.0], 10_000);
    check([1e6, 1.001], [1e3, 1.0], 5000);
}

#[test]
fn refuses_bad_parameters() {
    assert!(Multishift::uniform(0.0).is_err());
    assert!(Multishift::normal(f64::NAN).is_err());
    assert!(Multishift::exponential(-1.0).is_err());
    assert!(NormalFold::new(INFINITY, 1.0).is_err());
    assert!(ShiftFold::normals([0.0; 2], [1.0, 0.0]).is_err());
    assert!(ShiftFold::gammas([1.0, 0.01], [1.0; 2]).is_err());

    let mut rng = Stream::new(9);
    let normal = NormalFold::new(0.0, 1.0).unwrap();
    assert!(normal.value(1.5, &normal.noise(&mut rng)).is_nan());
    for (inner, outer, cause) in [
        ((0.5, 2.0), (0.0, 4.0), "lie in the interval"),
        ((1.5, 2.0), (0.0, INFINITY), "finite"),
        ((1.5, 2.0), (0.0, 2.5), "reaches beyond"),
    ] {
        let [inner, outer] = [inner, outer].map(|(lower, upper)| Bounds::new(lower, upper));
        let refusal = ShiftPatch::new(inner, outer, |x| (1.0..=3.0).contains(&x), &mut rng);
        assert!(refusal.unwrap_err().to_string().contains(cause));
    }
}

fn sorted<const N: usize>(lower: f64, upper: f64, rng: &mut Stream) -> [f64; N] {
    let mut values = [0.0; N].map(|_| rng.random_range(lower..=upper));
    values.sort_unstable_by(f64::total_cmp);
    values
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn bounds_hold_every_value(
        seed: u64,
        [log_shape, log_scale, log_span] in [-5.0..4.0_f64, -8.0..8.0, -6.0..5.0],
        centre in -100.0..100.0_f64,
    ) {
        let (shape, scale, span) = (log_shape.exp(), log_scale.exp(), log_span.exp());
        let shifts = Bounds::new(centre, centre + span * scale);
        for law in [Multishift::uniform, Multishift::normal, Multishift::exponential] {
            assert_coupler_is_bounded(&law(scale).unwrap(), shifts, seed);
        }
        let range = Bounds::new(scale, scale * (1.0 + span));
        assert_coupler_is_bounded(&Multiscale::new(shape).unwrap(), range, seed);
        assert_coupler_is_bounded(&NormalFold::new(centre, range.upper).unwrap(), range, seed);
        assert_coupler_is_bounded(&Gamma::new(shape).unwrap().near(scale).unwrap(), range, seed);
        assert_coupler_is_bounded(&ShrinkageGamma::new(shape, scale).unwrap(), range, seed);
        for (upper, least_rate) in [(shape / scale, 0.0), (shape, scale), (INFINITY, scale)] {
            let family = FoldedExponential::new(upper, least_rate).unwrap();
            assert_coupler_is_bounded(&family, range, seed);
        }
    }

    #[test]
    fn hulls_hold_every_point(seed: u64, start in -5.0..5.0_f64, length in 0.01..10.0_f64) {
        let (root, mut rng) = (Bounds::new(start, start + length), Stream::new(seed));
        for _ in 0..100 {
            let [a, b, c] = sorted(root.lower, root.upper, &mut rng);
            let fold = Fold::new(root, &mut rng);
            let hull = fold.hull(Bounds::new(a, c));
            for end in [a, b, c] {
                prop_assert!(hull.contains(&fold.point_in(Bounds::new(start, end))));
            }

            let slice = rough_interval(&mut rng);
            let shifts: [f64; 5] = sorted(-length / 3.0, length / 3.0, &mut rng);
            let hull = slice.hull(Bounds::new(shifts[0], shifts[4]));
            prop_assert!(shifts.iter().all(|&shift| hull.contains(&slice.shifted(shift))));
        }
    }

    #[test]
    fn shrinkage_rises_with_both_ends(seed: u64) {
        let mut rng = Stream::new(seed);
        for _ in 0..100 {
            let [a, b, c, d] = sorted(0.0, 1.0, &mut rng);
            let shrinkage = Shrinkage::new(Bounds::new(0.0, 1.0), &mut rng);
            let rising = [(a, b), (a, c), (b, c), (b, d), (c, d)];
            prop_assert!(rising.map(|(x, y)| shrinkage.point_in(Bounds::new(x, y))).is_sorted());
        }
    }
}
