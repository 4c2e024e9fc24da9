//! A chain that no sweep brings in from infinity, under a dominating Markov chain.
//!
//! The states (x, y) climb a staircase, (0, 0), (0, 1), (1, 1), (1, 2), …, and stair x + y + 1 is
//! `ratio(x + y)` times as likely as stair x + y. With a constant ratio the law is geometric, and
//! that chain dominates any whose ratios are smaller.

use perfectsim::coupler::Coupler;
use perfectsim::gibbs::{DominatingProcess, Gibbs, GibbsBuilder, Parameter, SweepNoise};
use perfectsim::rand::RngExt;
use perfectsim::{Bounds, Error, Sampler, Stream};
use proptest::prelude::*;

use crate::support::fit::assert_frequencies;
use crate::support::properties::{assert_draws_are_fixed, assert_sandwich, seeded, within_box};

const MOST_RATIO: f64 = 0.7;

fn ratio(stair: f64) -> f64 {
    MOST_RATIO * (0.5 + 0.5 / (1.0 + stair))
}

/// One of the two whole numbers around the mean.
struct Rounding;

impl Coupler for Rounding {
    type Noise = f64;

    fn noise(&self, rng: &mut Stream) -> f64 {
        rng.random()
    }
    fn value(&self, mean: f64, uniform: &f64) -> f64 {
        (mean + uniform).floor().max(0.0)
    }
    fn bounds(&self, mean: Bounds<f64>, uniform: &f64) -> Bounds<f64> {
        mean.map_monotone(|mean| self.value(mean, uniform))
    }
    fn support(&self) -> Bounds<f64> {
        Bounds::new(0.0, f64::INFINITY)
    }
}

fn staircase() -> GibbsBuilder {
    let up = |stair: f64| 1.0 / (1.0 + ratio(stair.max(0.0)).recip());
    let x_mean = Parameter::new(move |x| x[1] - 1.0 + up(2.0 * x[1] - 1.0));
    let y_mean = Parameter::new(move |x| x[0] + up(2.0 * x[0]));
    Gibbs::builder()
        .coordinate(Rounding, x_mean.rises_with([1]))
        .coordinate(Rounding, y_mean.rises_with([0]))
}

/// The same sweep at the constant ratio.
struct Geometric;

impl DominatingProcess for Geometric {
    type State = [f64; 2];

    fn stationary(&self, rng: &mut Stream) -> [f64; 2] {
        let stair = (0..).take_while(|_| rng.random_bool(MOST_RATIO)).count() as f64;
        [(stair / 2.0).floor(), (stair / 2.0).ceil()]
    }

    // The reversal of a Gibbs sweep is the sweep in the other order.
    fn step_back(&self, state: &mut [f64; 2], noise: &mut SweepNoise, rng: &mut Stream) {
        let (up, [x, y]) = (MOST_RATIO / (1.0 + MOST_RATIO), *state);
        let earlier_y = x + f64::from(rng.random_bool(up));
        let earlier_x = (earlier_y - 1.0 + f64::from(rng.random_bool(up))).max(0.0);
        *state = [earlier_x, earlier_y];

        let mut uniform =
            |rose: bool| rng.random_range(if rose { 1.0 - up..1.0 } else { 0.0..1.0 - up });
        // From y = 0 every uniform leads to x = 0.
        if earlier_y > 0.0 {
            noise.impute(0, uniform(x == earlier_y));
        }
        noise.impute(1, uniform(y > x));
    }

    fn bounds(&self, state: &[f64; 2], coordinate: usize) -> Bounds<f64> {
        Bounds::new(0.0, state[coordinate])
    }
}

#[test]
fn draws_under_a_markov_chain_have_the_target_law() {
    assert!(matches!(staircase().build(), Err(Error::Unbounded { .. })));
    let model = staircase().build_under(Geometric).unwrap();
    let draws = Sampler::new(&model, 1).batch(0..40_000).unwrap();
    assert!(draws.iter().all(|x| x[1] == x[0] || x[1] == x[0] + 1.0));
    let weight = |stair| (0..stair).map(|below| ratio(f64::from(below))).product();
    let weights: Vec<f64> = (0..60).map(weight).collect();
    assert_frequencies(draws.iter().map(|x| (x[0] + x[1]) as usize), &weights);
}

/// Imputes an `f32` where the family takes an `f64`, and bounds each coordinate by its number.
struct Careless(f64);

impl DominatingProcess for Careless {
    type State = ();

    fn stationary(&self, _: &mut Stream) {}
    fn step_back(&self, _: &mut (), noise: &mut SweepNoise, _: &mut Stream) {
        noise.impute(1, 0.5_f32);
    }
    fn bounds(&self, _: &(), _: usize) -> Bounds<f64> {
        Bounds::new(0.0, self.0)
    }
}

#[test]
fn a_careless_process_is_an_error() {
    for (top, words) in [
        (5.0, "coordinate 1 was given noise of another type"),
        (f64::NAN, "NaN"),
    ] {
        let model = staircase().build_under(Careless(top)).unwrap();
        let message = Sampler::new(&model, 1).draw(0).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn paths_stay_under_the_process_and_draws_are_fixed(seed: u64) {
        let model = staircase().build_under(Geometric).unwrap();
        assert_sandwich(&model, seed, |bounds, rng| {
            within_box(bounds, rng).into_iter().map(f64::round).collect()
        });
        assert_draws_are_fixed(&model, seed);
    }
}
