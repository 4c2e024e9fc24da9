//! The storage models against their stationary law.

mod support;

use perfectsim::models::{Storage, StorageCoupler, UnboundedStorage};
use perfectsim::{Dominated, Sampler, Stream};
use proptest::prelude::*;
use support::fit::{assert_cdf, assert_mean, assert_share};
use support::properties::{assert_draws_are_fixed, assert_sandwich, between, seeded};
use support::quadrature::{cdf, integrate};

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
