//! The storage models against their stationary law.

use perfectsim::models::{Storage, StorageCoupler, UnboundedStorage, Workload};
use perfectsim::{Dominated, Sampler, Stream};
use proptest::prelude::*;

use crate::support::fit::{assert_cdf, assert_mean, assert_share};
use crate::support::properties::{assert_draws_are_fixed, assert_sandwich, between, seeded};
use crate::support::quadrature::{cdf, integrate};

const COUPLERS: [StorageCoupler; 2] = [StorageCoupler::Multiscale, StorageCoupler::ShiftFold];

/// Arrival rate, jump rate, release and outflow.
type Flows = [f64; 4];

fn finite(
    [arrival, jump, release, outflow]: Flows,
    capacity: f64,
    coupler: StorageCoupler,
) -> Storage {
    let model = Storage::new(arrival, jump, release, capacity).unwrap();
    model
        .with_outflow(outflow)
        .unwrap()
        .with_coupler(coupler)
        .unwrap()
}

fn unbounded([arrival, jump, release, outflow]: Flows) -> UnboundedStorage {
    let model = UnboundedStorage::new(arrival, jump, release).unwrap();
    model.with_outflow(outflow).unwrap()
}

fn draws(model: &(impl Dominated<State = f64> + Sync), count: u64) -> Vec<f64> {
    Sampler::new(model, 1).batch(0..count).unwrap()
}

#[track_caller]
fn assert_law(draws: &[f64], [arrival, jump, release, outflow]: Flows, capacity: f64) {
    let power = arrival / release;
    let density = |x: f64| {
        if outflow == 0.0 {
            ((power - 1.0) * x.ln() - jump * x).exp()
        } else {
            arrival / (outflow + release * x)
                * (power * (release * x / outflow).ln_1p() - jump * x).exp()
        }
    };
    let atom = if outflow == 0.0 {
        0.0
    } else {
        1.0 / (1.0 + integrate(density, 0.0, capacity))
    };
    assert_share(draws.iter().map(|&x| x == 0.0), atom);
    assert_cdf(
        draws.iter().copied().filter(|&x| x > 0.0),
        cdf(density, &[0.0, capacity]),
    );
}

#[test]
fn reproduces_the_reference_means() {
    for coupler in COUPLERS {
        for (capacity, mean) in [(10.0, 0.999_999_6), (1.5, 0.720_245_6)] {
            assert_mean(
                draws(&finite([2.0, 2.0, 1.0, 0.0], capacity, coupler), 200_000),
                mean,
            );
        }
    }
    let contents = draws(&unbounded([2.0, 2.0, 1.0, 0.5]), 200_000);
    assert_share(contents.iter().map(|&x| x == 0.0), 0.2);
    assert_mean(contents, 0.6);
}

#[test]
fn has_its_law_with_each_coupler() {
    let cases = [
        ([2.0, 2.0, 1.0, 0.0], 10.0),
        ([2.0, 2.0, 1.0, 0.0], 1.5),
        ([6.0, 0.5, 0.5, 0.0], 4.0),
        ([1.1, 1.0, 1.0, 0.0], 3.0),
        ([2.0, 2.0, 1.0, 0.5], 1.5),
        ([3.0, 1.0, 0.2, 2.0], 5.0),
    ];
    for (flows, capacity) in cases {
        for coupler in COUPLERS {
            assert_law(
                &draws(&finite(flows, capacity, coupler), 50_000),
                flows,
                capacity,
            );
        }
    }
}

#[test]
fn only_multiscale_serves_arrivals_slower_than_the_release() {
    for flows in [[0.5, 2.0, 1.0, 0.0], [0.6, 0.5, 2.0, 0.3]] {
        assert_law(
            &draws(&finite(flows, 2.0, StorageCoupler::Multiscale), 100_000),
            flows,
            2.0,
        );
    }
    let model = Storage::new(1.0, 2.0, 1.0, 10.0).unwrap();
    let refusal = model.with_coupler(StorageCoupler::ShiftFold).unwrap_err();
    assert!(refusal.to_string().contains("multiscale"));
}

#[test]
fn has_its_law_with_no_capacity() {
    let cases = [
        [2.0, 2.0, 1.0, 0.5],
        [2.0, 2.0, 1.0, 0.0],
        [0.5, 1.0, 2.0, 1.0],
        [4.0, 1.0, 0.5, 2.0],
        [3.0, 3.0, 1.0, 0.1],
    ];
    for flows in cases {
        assert_law(&draws(&unbounded(flows), 60_000), flows, f64::INFINITY);
    }
}

#[test]
fn the_dominating_store_stays_stationary_on_the_way_back() {
    let (model, mut rng) = (unbounded([3.0, 2.0, 1.0, 0.5]), Stream::new(1));
    let three_steps_back = (0..30_000).map(|_| {
        let mut dominator = model.stationary(&mut rng);
        for _ in 0..3 {
            model.step_back(&mut dominator, &mut rng);
        }
        dominator
    });
    assert_cdf(three_steps_back, |x| {
        1.0 - (-2.0 * x).exp() * (1.0 + 2.0 * x + 2.0 * x * x)
    });
}

#[test]
fn refuses_bad_parameters() {
    let refusal = |error: perfectsim::Error| error.to_string();
    assert!(refusal(Storage::new(2.0, 2.0, 0.0, 1.0).unwrap_err()).contains("release 0"));
    assert!(refusal(Storage::new(2.0, 2.0, 1.0, -1.0).unwrap_err()).contains("capacity -1"));
    let model = UnboundedStorage::new(2.0, 2.0, 1.0).unwrap();
    assert!(refusal(model.with_outflow(f64::NAN).unwrap_err()).contains("outflow NaN"));
}

/// How far below a capacity the draws lie, where the log density climbs to it at a steady `slope`.
#[track_caller]
fn assert_exponential_below(capacity: f64, slope: f64, draws: Vec<f64>) {
    let depths = draws.into_iter().map(|x| (capacity - x) * slope);
    // A float stands for the reals that round to it.
    let half_gap = (capacity - capacity.next_down()) * slope / 2.0;
    assert_cdf(depths, |depth| -(-depth - half_gap).exp_m1());
}

#[test]
fn a_store_that_hardly_drains_keeps_its_digits() {
    for coupler in COUPLERS {
        for (power, outflow) in [(1e13, 0.0), (1e15, 0.0), (1e20, 1e56)] {
            let model = finite([power, 1e-50, 1.0, outflow], 1e50, coupler);
            assert_exponential_below(1e50, power / (1e50 + outflow), draws(&model, 20_000));
        }
    }
}

#[test]
fn a_queue_has_the_workload_of_a_long_run() {
    use perfectsim::rand::RngExt;
    // Light, balanced and overloaded. The run is thinned until its contents are as good as independent.
    for (arrival, jump, outflow, capacity) in [
        (0.5, 2.0, 0.7, f64::INFINITY),
        (1.0, 0.5, 3.0, 4.0),
        (3.0, 2.0, 1.5, 1.0),
        (5.0, 1.0, 2.0, 2.0),
    ] {
        let mut rng = Stream::new(2);
        let mut exponential = |rate: f64| -(1.0 - rng.random::<f64>()).ln() / rate;
        let run = std::iter::successors(Some(0.0), |&work: &f64| {
            let filled = (work + exponential(jump)).min(capacity);
            Some((filled - outflow * exponential(arrival)).max(0.0))
        });
        let mut run: Vec<f64> = run.step_by(4).take(400_000).collect();
        run.sort_unstable_by(f64::total_cmp);
        let model = Workload::new(arrival, jump, outflow, capacity).unwrap();
        assert_cdf(draws(&model, 10_000), |x| {
            run.partition_point(|&work| work <= x) as f64 / run.len() as f64
        });
    }
    let contents = draws(
        &Workload::new(0.7, 1.0, 1.0, f64::INFINITY).unwrap(),
        200_000,
    );
    assert_share(contents.iter().map(|&x| x == 0.0), 0.3);
    assert_mean(contents, 7.0 / 3.0);
}

#[test]
fn a_queue_with_a_capacity_takes_any_load() {
    let flooded = Workload::new(1e9, 1.0, 1.0, 1e3).unwrap();
    assert_exponential_below(1e3, 1e9 - 1.0, draws(&flooded, 10_000));
    let balanced = Workload::new(0.3, 0.1, 3.0, 1e9).unwrap();
    assert_cdf(draws(&balanced, 10_000), |x| x / 1e9);
    assert_draws_are_fixed(&balanced, 1);
}

#[test]
fn a_queue_that_grows_for_ever_is_refused() {
    // The last load is 1 as typed, and just below it as floats.
    for (arrival, jump, outflow) in [(1.5, 1.0, 1.0), (2.0, 4.0, 0.5), (0.3, 0.1, 3.0)] {
        let error = Workload::new(arrival, jump, outflow, f64::INFINITY).unwrap_err();
        assert!(error.to_string().contains("overloaded"), "{error}");
    }
    let error = Workload::new(1.0, 1.0, 0.0, 5.0).unwrap_err();
    assert!(error.to_string().contains("never drains"), "{error}");
    assert!(Workload::new(1.0, 1.0, 2.0, f64::NAN).is_err());
}

fn powers_of_ten(exponents: std::ops::Range<f64>) -> impl Strategy<Value = f64> {
    exponents.prop_map(|exponent| 10_f64.powf(exponent))
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_units_of_content_and_time_do_not_matter(
        size in powers_of_ten(-49.0..49.0),
        pace in powers_of_ten(-49.0..49.0),
        power in powers_of_ten(-0.4..0.8),
        outflow in prop_oneof![Just(0.0), 0.1..1.0],
    ) {
        let scaled = [power * pace, 1.0 / size, pace, outflow * size * pace];
        let unscale = |draws: Vec<f64>| Vec::from_iter(draws.iter().map(|x| x / size));
        let flows = [power, 1.0, 1.0, outflow];
        let capped = finite(scaled, 3.0 * size, StorageCoupler::Multiscale);
        assert_law(&unscale(draws(&capped, 6000)), flows, 3.0);
        assert_law(&unscale(draws(&unbounded(scaled), 6000)), flows, f64::INFINITY);

        let queue = Workload::new(power * pace, 1.0 / size, size * pace, 3.0 * size).unwrap();
        let mass = |x: f64| 1.0 + power * integrate(|y| ((power - 1.0) * y).exp(), 0.0, x);
        assert_cdf(unscale(draws(&queue, 6000)), |x| mass(x) / mass(3.0));
    }

    #[test]
    fn fast_arrivals_give_the_limiting_laws(
        size in powers_of_ten(-99.0..99.0),
        power in powers_of_ten(5.0..15.0),
        offset in prop_oneof![Just(0.0), powers_of_ten(-3.0..1.0)],
    ) {
        let model = finite([power, 1.0 / size, 1.0, offset * size], size, StorageCoupler::Multiscale);
        assert_exponential_below(size, power / (1.0 + offset) / size, draws(&model, 4000));

        let shape = power.powf(1.8);
        let contents = draws(&unbounded([shape, 1.0 / size, 1.0, 0.0]), 20_000);
        let scores = contents.iter().map(|x| (x / size - shape) / shape.sqrt());
        assert_cdf(scores, |z| libm::erfc(-z / 2_f64.sqrt()) / 2.0);
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn paths_stay_inside_and_draws_are_fixed(
        seed: u64,
        flows in (1.1..8.0, 0.5..3.0, prop_oneof![Just(0.0), 0.1..2.0]),
        capacity in 0.5..10.0,
    ) {
        let flows = [flows.0, flows.1, 1.0, flows.2];
        for coupler in COUPLERS {
            assert_sandwich(&finite(flows, capacity, coupler), seed, between);
            assert_draws_are_fixed(&finite(flows, capacity, coupler), seed);
        }
        assert_sandwich(&unbounded(flows), seed, between);
        assert_draws_are_fixed(&unbounded(flows), seed);
    }
}
