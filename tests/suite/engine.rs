//! The engine, on small chains written through the public traits.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use perfectsim::rand::RngExt;
use perfectsim::{Bounds, Dominated, Error, Fault, Independent, Monotone, Sampler, Stream, Sweep};
use proptest::prelude::*;

use crate::support::fit::{assert_frequencies, assert_mean};
use crate::support::properties::{assert_draws_are_fixed, assert_sandwich, seeded};

/// A chain from closures, so that each test shows only what is special about it.
struct Custom<S, N> {
    start: Bounds<S>,
    noise: fn(&mut Stream) -> N,
    update: fn(&mut Sweep<S>, &N),
}

impl<S: perfectsim::Ordered, N> Monotone for Custom<S, N> {
    type State = S;
    type Noise = N;
    fn update(&self, sweep: &mut Sweep<S>, noise: &N) {
        (self.update)(sweep, noise);
    }
}

impl<S: perfectsim::Ordered, N> Independent for Custom<S, N> {
    fn start(&self) -> Bounds<S> {
        self.start.clone()
    }
    fn noise(&self, rng: &mut Stream) -> N {
        (self.noise)(rng)
    }
}

/// Up with probability 1/3 and otherwise down, on 0 to 5: π(x) ∝ 2⁻ˣ.
const WALK: Custom<usize, bool> = Custom {
    start: Bounds::new(0, 5),
    noise: |rng| rng.random_ratio(1, 3),
    update: |sweep, &up| {
        sweep.monotone(|&x| {
            if up {
                (x + 1).min(5)
            } else {
                x.saturating_sub(1)
            }
        })
    },
};
const WALK_LAW: [f64; 6] = [32.0, 16.0, 8.0, 4.0, 2.0, 1.0];

/// Three sites in a triangle, at most one of them taken: four equally likely states.
const HARD_CORE: Custom<[bool; 3], [bool; 3]> = Custom {
    start: Bounds::new([false; 3], [true; 3]),
    noise: |rng| rng.random(),
    update: |sweep, coins| {
        for i in 0..3 {
            let is_free = |x: &[bool; 3]| !x[(i + 1) % 3] && !x[(i + 2) % 3];
            sweep.antimonotone_block(|x| &mut x[i], |x| coins[i] && is_free(x));
        }
    },
};

const STUCK: Custom<u8, ()> = Custom {
    start: Bounds::new(0, 1),
    noise: |_| (),
    update: |sweep, ()| sweep.monotone(|&x| x),
};

/// The walk with a ceiling at 2, under the same walk with none. With `stuck`, it never moves down.
struct Queue {
    stuck: bool,
}

impl Monotone for Queue {
    type State = usize;
    type Noise = (bool, Vec<f64>);
    fn update(&self, sweep: &mut Sweep<usize>, (up, _): &Self::Noise) {
        if !self.stuck {
            sweep.monotone(|&x| {
                if *up {
                    (x + 1).min(2)
                } else {
                    x.saturating_sub(1)
                }
            });
        }
    }
}

impl Dominated for Queue {
    type Dominator = usize;
    fn stationary(&self, rng: &mut Stream) -> usize {
        (0..).take_while(|_| rng.random_bool(0.5)).count()
    }
    fn step_back(&self, length: &mut usize, rng: &mut Stream) -> Self::Noise {
        let later = *length;
        *length = if rng.random_ratio(1, 3) {
            later + 1
        } else {
            later.saturating_sub(1)
        };
        let ballast = (0..if self.stuck { 1000 } else { 0 }).map(|_| rng.random());
        (*length < later, ballast.collect())
    }
    fn bounds_under(&self, &length: &usize) -> Bounds<usize> {
        Bounds::new(0, length + usize::from(self.stuck))
    }
}

#[test]
fn a_monotone_chain_has_its_stationary_law() {
    assert_frequencies(Sampler::new(&WALK, 1).batch(0..100_000).unwrap(), &WALK_LAW);
    let read_once = Sampler::new(&WALK, 1).read_once();
    assert_frequencies(read_once.batch(0..50_000).unwrap(), &WALK_LAW);
}

#[test]
fn crossover_gives_a_repulsive_law() {
    let draws = Sampler::new(&HARD_CORE, 2).batch(0..100_000).unwrap();
    let codes = draws
        .iter()
        .map(|x| x.iter().fold(0, |code, &bit| 2 * code + usize::from(bit)));
    assert_frequencies(codes, &[1.0, 1.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0]);
}

#[test]
fn a_whole_state_can_be_antimonotone_and_an_order_reversed() {
    // State 0 is followed by either state and state 1 by 0, so 0 has weight 2/3.
    let chain = Custom {
        start: Bounds::new(Reverse(1), Reverse(0)),
        noise: |rng| rng.random::<bool>(),
        update: |sweep, &coin| sweep.antimonotone(|x| Reverse(usize::from(coin && x.0 == 0))),
    };
    let draws = Sampler::new(&chain, 3).batch(0..50_000).unwrap();
    assert_frequencies(draws.iter().map(|x| x.0), &[2.0, 1.0]);
}

#[test]
fn a_dominated_chain_has_its_stationary_law() {
    let draws = Sampler::new(&Queue { stuck: false }, 4)
        .batch(0..100_000)
        .unwrap();
    assert_frequencies(draws, &WALK_LAW[..3]);
}

#[test]
fn successive_draws_and_seeds_are_uncorrelated() {
    let centred = |seed| -> Vec<f64> {
        let draws = Sampler::new(&WALK, seed).batch(0..50_000).unwrap();
        draws.iter().map(|&x| x as f64 - 57.0 / 63.0).collect()
    };
    let (first, second) = (centred(5), centred(6));
    assert_mean(first.windows(2).map(|pair| pair[0] * pair[1]), 0.0);
    assert_mean(first.iter().zip(&second).map(|(a, b)| a * b), 0.0);
}

#[test]
fn replayed_noise_gives_the_same_draws_as_stored_noise() {
    let stored = Sampler::new(&WALK, 7).timed_batch(0..500).unwrap();
    for bytes in [0, 3] {
        let replayed = Sampler::new(&WALK, 7).max_bytes(bytes).timed_batch(0..500);
        assert_eq!(replayed.unwrap(), stored);
    }
}

#[test]
fn a_hopeless_chain_ends_at_the_default_budget() {
    let error = Sampler::new(&STUCK, 1).draw(9).unwrap_err();
    assert!(matches!(
        error,
        Error::StepsExhausted {
            draw: 9,
            max_steps: 1_048_576,
            ..
        }
    ));
    let error = Sampler::new(&STUCK, 1).read_once().draw(0).unwrap_err();
    assert!(matches!(error, Error::StepsExhausted { .. }));
}

#[test]
fn large_noise_is_replayed_rather_than_kept() {
    static ALIVE: AtomicUsize = AtomicUsize::new(0);
    static MOST_ALIVE: AtomicUsize = AtomicUsize::new(0);
    struct Large;
    impl Drop for Large {
        fn drop(&mut self) {
            ALIVE.fetch_sub(1, Relaxed);
        }
    }
    let chain = Custom {
        start: Bounds::new(0, 1),
        noise: |rng| {
            rng.fill(&mut [0_u64; 10_000][..]);
            MOST_ALIVE.fetch_max(ALIVE.fetch_add(1, Relaxed) + 1, Relaxed);
            Large
        },
        update: |_, _| (),
    };
    assert!(Sampler::new(&chain, 1).max_steps(500).draw(0).is_err());
    assert!(MOST_ALIVE.load(Relaxed) < 100);
}

#[test]
fn a_hopeless_dominated_chain_ends_at_the_memory_budget() {
    let sampler = Sampler::new(&Queue { stuck: true }, 1).max_bytes(1 << 20);
    let error = sampler.draw(0).unwrap_err();
    assert!(
        matches!(
            error,
            Error::MemoryExhausted {
                steps: 60..=130,
                ..
            }
        ),
        "{error}"
    );
}

#[test]
fn a_slow_draw_is_never_skipped() {
    let times = Sampler::new(&WALK, 8).timed_batch(0..2000).unwrap();
    let first_slow = times.iter().position(|&(_, time)| time > 40).unwrap();
    let limited = Sampler::new(&WALK, 8).max_steps(40);
    assert_eq!(limited.draws(..).flatten().count(), first_slow);
    let error = limited.batch(0..2000).unwrap_err();
    assert!(matches!(error, Error::StepsExhausted { draw, .. } if draw == first_slow as u64));
}

#[test]
fn nan_and_crossed_bounds_are_errors() {
    let fault_of = |update| {
        let start = Bounds::new([0.0; 2], [1.0; 2]);
        let chain = Custom {
            start,
            noise: |_| (),
            update,
        };
        match Sampler::new(&chain, 1).draw(0) {
            Err(Error::Fault { fault, .. }) => fault,
            other => panic!("{other:?}"),
        }
    };
    let hidden_by_the_next_update = fault_of(|sweep, ()| {
        sweep.monotone_block(|x| &mut x[1], |x| (x[0] - 0.5_f64).sqrt());
        sweep.monotone(|_| [0.5; 2]);
    });
    assert!(matches!(
        hidden_by_the_next_update,
        Fault::NotANumber { coordinate: 1, .. }
    ));
    let wrong_direction = fault_of(|sweep, ()| sweep.monotone(|x| [x[0], 1.0 - x[0]]));
    assert!(matches!(
        wrong_direction,
        Fault::Crossed { coordinate: 1, .. }
    ));
}

#[test]
fn nan_after_the_bounds_have_met_is_an_error() {
    // Every path goes to −1 or 1, and from −1 it may go on to NaN.
    let chain = Custom {
        start: Bounds::new(0.0, 1.0),
        noise: |rng| rng.random_range(0..20),
        update: |sweep, &case| sweep.monotone(|x: &f64| if case == 0 { -1.0 } else { x.sqrt() }),
    };
    let sampler = Sampler::new(&chain, 1);
    let draws: Vec<_> = (0..200).map(|index| sampler.draw(index)).collect();
    assert!(draws.iter().any(Result::is_err));
    assert!(draws.iter().flatten().all(|x| !x.is_nan()));
}

#[test]
fn extreme_ranges_do_not_panic() {
    let sampler = Sampler::from_rng(&WALK, &mut Stream::new(1));
    assert!(sampler.batch(0..u64::MAX).is_err());
    assert_eq!(sampler.batch(3..3).unwrap(), []);
    assert_eq!(sampler.batch(u64::MAX - 2..u64::MAX).unwrap().len(), 2);
    assert!(sampler.max_steps(0).draw(0).is_err());
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn paths_stay_inside_and_draws_are_fixed(seed: u64) {
        assert_sandwich(&WALK, seed, |_, rng| rng.random_range(0..=5));
        assert_sandwich(&HARD_CORE, seed, |_, rng| rng.random());
        assert_sandwich(&Queue { stuck: false }, seed, |bounds, rng| rng.random_range(0..=bounds.upper));
        assert_draws_are_fixed(&WALK, seed);
        assert_draws_are_fixed(&HARD_CORE, seed);
        assert_draws_are_fixed(&Queue { stuck: false }, seed);
    }
}
