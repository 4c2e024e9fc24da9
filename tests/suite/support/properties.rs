//! What every coupler and every model must satisfy, whatever its law.

use std::fmt::Debug;

use perfectsim::coupler::Coupler;
use perfectsim::rand::RngExt;
use perfectsim::{Bounds, Dominated, Sampler, StateSet, Stream};
use proptest::test_runner::{Config, RngSeed};

/// A seeded proptest run that writes no files.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Bounds hold the values between their ends, narrow with the interval, and meet on a point.
#[track_caller]
pub fn assert_coupler_is_bounded<C: Coupler>(coupler: &C, range: Bounds<f64>, seed: u64) {
    let mut rng = Stream::new(seed);
    for _ in 0..50 {
        let noise = coupler.noise(&mut rng);
        let mut parameters = [0.0; 5].map(|_| rng.random_range(range.lower..=range.upper));
        parameters.sort_unstable_by(f64::total_cmp);
        let [a, b, c, d, e] = parameters;
        let value = coupler.value(c, &noise);
        assert_eq!(
            coupler.bounds(Bounds::point(c), &noise),
            Bounds::point(value)
        );
        let mut inner = Bounds::point(value);
        for interval in [
            Bounds::new(b, d),
            Bounds::new(a, e),
            range,
            coupler.parameters(),
        ] {
            let outer = coupler.bounds(interval, &noise);
            assert!(
                outer.contains(&inner.lower) && outer.contains(&inner.upper),
                "{outer:?} over {interval:?} misses {inner:?}, at {parameters:?}"
            );
            inner = outer;
        }
        assert!(coupler.support().contains(&value));
    }
}

/// Paths stay inside the bounds and under the dominating process, from a start that `pick` draws
/// inside the first bounds.
#[track_caller]
pub fn assert_sandwich<C>(chain: &C, seed: u64, pick: impl Fn(&C::Bounds, &mut Stream) -> C::State)
where
    C: Dominated<State: Debug>,
{
    let mut rng = Stream::new(seed);
    let mut dominator = chain.stationary(&mut rng);
    let steps: Vec<_> = (0..12)
        .map(|_| {
            (
                chain.bounds_under(&dominator),
                chain.step_back(&mut dominator, &mut rng),
            )
        })
        .collect();
    let mut bounds = chain.bounds_under(&dominator);
    let mut paths: Vec<_> = (0..8).map(|_| pick(&bounds, &mut rng)).collect();
    assert!(
        paths.iter().all(|path| bounds.contains(path)),
        "a start is outside the bounds"
    );
    for (dominating, noise) in steps.iter().rev() {
        chain.step_bounds(&mut bounds, noise).unwrap();
        for path in &mut paths {
            chain.step(path, noise).unwrap();
            assert!(bounds.contains(path), "{path:?} left the bounds");
            assert!(dominating.contains(path), "{path:?} is not dominated");
        }
    }
}

/// A uniform point between two ends. An infinite end counts as 20 away from the other, or from 0.
pub fn between(bounds: &Bounds<f64>, rng: &mut Stream) -> f64 {
    let lower = if bounds.lower.is_finite() {
        bounds.lower
    } else {
        bounds.upper.min(0.0) - 20.0
    };
    let upper = if bounds.upper.is_finite() {
        bounds.upper
    } else {
        lower.max(0.0) + 20.0
    };
    rng.random_range(lower..=upper)
}

/// [`between`] for each coordinate.
pub fn within_box(bounds: &Bounds<Vec<f64>>, rng: &mut Stream) -> Vec<f64> {
    let sides = bounds.lower.iter().zip(&bounds.upper);
    sides
        .map(|(&lower, &upper)| between(&Bounds::new(lower, upper), rng))
        .collect()
}

/// The look-back schedule, the budget, threads and shards never change a draw.
#[track_caller]
pub fn assert_draws_are_fixed<C>(chain: &C, seed: u64)
where
    C: Dominated<State: Debug + PartialEq + Send> + Sync,
{
    const DRAWS: u64 = 12;
    let sampler = || Sampler::new(chain, seed);
    let timed: Vec<_> = sampler()
        .draws(0..DRAWS)
        .timed()
        .map(Result::unwrap)
        .collect();
    let (draws, times): (Vec<_>, Vec<_>) = timed.into_iter().unzip();

    for (index, (draw, &time)) in (0..).zip(draws.iter().zip(&times)) {
        // A new sampler lengthens its look-back from 1, so it usually starts further back than it needs to.
        assert_eq!(&sampler().draw(index).unwrap(), draw);
        assert_eq!(&sampler().max_steps(time).draw(index).unwrap(), draw);
        if time > 0 {
            assert!(sampler().max_steps(time - 1).draw(index).is_err());
        }
    }

    let shared = sampler();
    let mut shards = shared.batch(5..DRAWS).unwrap();
    shards.splice(0..0, shared.batch(0..5).unwrap());
    assert_eq!(shards, draws);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(3)
        .build()
        .unwrap();
    let in_parallel = pool.install(|| shared.timed_batch(0..DRAWS)).unwrap();
    assert!(in_parallel.into_iter().eq(draws.into_iter().zip(times)));
}
