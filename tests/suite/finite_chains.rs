//! Finite chains, under each of the three exact algorithms.

use perfectsim::models::{BetaBinomial, MarkovChain, TransitionError};
use perfectsim::nalgebra::{DMatrix, DVector, dmatrix};
use perfectsim::rand::RngExt;
use perfectsim::{Error, Sampler, Stream, TimeReversal};
use proptest::prelude::*;

use crate::support::fit::{assert_frequencies, assert_mean, assert_share};
use crate::support::properties::{assert_draws_are_fixed, assert_sandwich, seeded};

/// Coupling from the past, read-once and Fill.
pub fn samplers<C: TimeReversal<State: Clone>>(chain: &C) -> [Sampler<'_, C>; 3] {
    let sampler = || Sampler::new(chain, 1);
    [sampler(), sampler().read_once(), sampler().fill()]
}

/// The stationary law by LU decomposition, with one balance equation replaced by Σπ = 1.
fn solved(matrix: &DMatrix<f64>) -> Vec<f64> {
    let size = matrix.nrows();
    let mut equations = matrix.transpose() - DMatrix::identity(size, size);
    equations.row_mut(0).fill(1.0);
    let mut sides = DVector::zeros(size);
    sides[0] = 1.0;
    let law = equations.lu().solve(&sides).unwrap();
    law.iter()
        .map(|&p| if p < 1e-14 { 0.0 } else { p })
        .collect()
}

fn cycle(states: usize) -> MarkovChain {
    MarkovChain::from_entries(states, (0..states).map(|i| (i, (i + 1) % states, 1.0))).unwrap()
}

fn irreversible() -> DMatrix<f64> {
    dmatrix![0.1, 0.9, 0.0, 0.0; 0.0, 0.5, 0.4, 0.1; 0.2, 0.0, 0.1, 0.7; 0.6, 0.0, 0.1, 0.3]
}

/// A cycle through all states, with random shortcuts.
fn random_matrix(size: usize, seed: u64) -> DMatrix<f64> {
    let mut rng = Stream::new(seed);
    let mut matrix = DMatrix::from_fn(size, size, |i, j| {
        f64::from(u8::from(j == (i + 1) % size || rng.random_bool(0.2)))
            * rng.random_range(0.1..1.0)
    });
    for mut row in matrix.row_iter_mut() {
        row /= row.sum();
    }
    matrix
}

#[test]
fn every_algorithm_has_the_solved_law() {
    for matrix in [
        dmatrix![0.5, 0.5; 1.0, 0.0],
        irreversible(),
        // Periodic; never coupled by one shared uniform; with transient states.
        dmatrix![0.0, 1.0; 1.0, 0.0],
        dmatrix![0.0, 0.3, 0.0, 0.7; 0.5, 0.0, 0.5, 0.0; 0.0, 0.9, 0.0, 0.1; 0.2, 0.0, 0.8, 0.0],
        dmatrix![0.5, 0.5, 0.0, 0.0; 0.0, 0.0, 0.5, 0.5; 0.0, 0.5, 0.5, 0.0; 0.5, 0.0, 0.0, 0.5],
        dmatrix![0.5, 0.2, 0.0, 0.3; 0.0, 0.1, 0.9, 0.0; 0.0, 0.4, 0.6, 0.0; 1.0, 0.0, 0.0, 0.0],
        random_matrix(9, 1),
    ] {
        let (chain, law) = (MarkovChain::new(&matrix).unwrap(), solved(&matrix));
        for sampler in samplers(&chain) {
            assert_frequencies(sampler.batch(0..15_000).unwrap(), &law);
        }
    }
}

#[test]
fn a_long_cycle_and_a_single_state_coalesce() {
    for sampler in samplers(&cycle(100)) {
        let states = sampler.batch(0..40).unwrap();
        assert_mean(states.iter().map(|&state| state as f64), 49.5);
    }
    for sampler in samplers(&cycle(1)) {
        assert_eq!(sampler.draw(0), Ok(0));
    }
}

#[test]
fn only_fills_draw_is_independent_of_its_time() {
    let matrix = dmatrix![0.5, 0.5, 0.0; 0.5, 0.0, 0.5; 1.0, 0.0, 0.0];
    let (chain, law) = (MarkovChain::new(&matrix).unwrap(), solved(&matrix));
    let [cftp, _, fill] = samplers(&chain).map(|sampler| sampler.timed_batch(0..40_000).unwrap());
    let states = |draws: &[(usize, u64)], times: std::ops::RangeInclusive<u64>| -> Vec<usize> {
        let within = draws.iter().filter(|draw| times.contains(&draw.1));
        within.map(|draw| draw.0).collect()
    };
    for times in [1..=1, 2..=3, 4..=u64::MAX] {
        assert_frequencies(states(&fill, times), &law);
    }
    // State 0 is the only one that every state can reach in one step.
    let quickest = states(&cftp, 1..=1);
    assert!(quickest.len() > 5000 && quickest.iter().all(|&state| state == 0));
}

fn assert_budget_is_the_coupling_time<C>(chain: &C)
where
    C: TimeReversal<State: Clone + PartialEq + std::fmt::Debug>,
{
    for max_steps in [0, 1, 2, 3, 6, 7, 12, 30] {
        for (free, limited) in samplers(chain).into_iter().zip(samplers(chain)) {
            let limited = limited.max_steps(max_steps);
            for (index, timed) in (0..).zip(free.draws(0..100).timed()) {
                let (state, time) = timed.unwrap();
                match limited.draw(index) {
                    Err(Error::StepsExhausted { .. }) => assert!(time > max_steps),
                    draw => assert!(time <= max_steps && draw == Ok(state)),
                }
            }
        }
    }
}

#[test]
fn max_steps_fails_exactly_the_slower_draws() {
    assert_budget_is_the_coupling_time(&MarkovChain::new(&irreversible()).unwrap());
    assert_budget_is_the_coupling_time(&BetaBinomial::new(5, 2.0, 4.0).unwrap());
}

#[test]
fn typed_rounding_is_scaled_away_and_reported() {
    let typed = dmatrix![0.583, 0.333, 0.083; 0.333, 0.333, 0.333; 0.278, 0.444, 0.278];
    let chain = MarkovChain::new(&typed).unwrap();
    assert!((chain.largest_adjustment() - 0.001).abs() < 1e-12);
    assert!((chain.stationary_law().unwrap().iter().sum::<f64>() - 1.0).abs() < 1e-15);
    let tenths = MarkovChain::new(&DMatrix::repeat(10, 10, 0.1)).unwrap();
    assert_eq!(tenths.largest_adjustment(), 0.0);
}

#[test]
fn refuses_what_has_no_unique_law() {
    use TransitionError::{ClosedClasses, Entry, RowSum, Shape};
    let refusal = |matrix| MarkovChain::new(&matrix).unwrap_err();
    assert!(matches!(
        refusal(dmatrix![0.5, 0.5]),
        Shape { columns: 2, .. }
    ));
    assert!(matches!(refusal(DMatrix::zeros(0, 0)), Shape { .. }));
    for bad in [-0.5, f64::NAN, f64::INFINITY] {
        let error = refusal(dmatrix![0.5, 0.5; bad, 1.5]);
        assert!(matches!(
            error,
            Entry {
                row: 1,
                column: 0,
                ..
            }
        ));
    }
    assert!(matches!(
        refusal(dmatrix![0.5, 0.5; 0.5, 0.49]),
        RowSum { row: 1, .. }
    ));
    let split = refusal(dmatrix![1.0, 0.0, 0.0; 0.5, 0.0, 0.5; 0.0, 0.0, 1.0]);
    assert!(matches!(
        split,
        ClosedClasses {
            first: 0,
            second: 2,
            ..
        }
    ));
    assert!(
        Error::from(split)
            .to_string()
            .starts_with("invalid transition matrix: states 0 and 2")
    );
    assert!(MarkovChain::from_entries(1, [(0, 1, 1.0)]).is_err());
    let huge = MarkovChain::from_entries(usize::MAX, [(0, 0, 1.0)]);
    assert!(matches!(huge, Err(RowSum { row: 1, .. })));
}

#[test]
fn a_law_of_any_range_is_solved_up_to_the_limit() {
    let climb = |states: usize| {
        let moves = |i: usize| {
            [
                (i, i.saturating_sub(1), 0.01),
                (i, (i + 1).min(states - 1), 0.99),
            ]
        };
        MarkovChain::from_entries(states, (0..states).flat_map(moves)).unwrap()
    };
    let chain = climb(400);
    assert!((chain.log_density(399) - chain.log_density(299) - 100.0 * 99.0_f64.ln()).abs() < 1e-9);
    assert_eq!(chain.log_density(400), f64::NEG_INFINITY);
    assert!(Sampler::new(&chain, 1).fill().draw(0).unwrap() > 390);

    let large = climb(MarkovChain::MAX_SOLVED_STATES + 1);
    assert!(large.stationary_law().is_err());
    let error = Sampler::new(&large, 1).fill().draw(0).unwrap_err();
    assert!(error.to_string().contains("2001"), "{error}");
    assert!(Sampler::new(&large, 1).draw(0).unwrap() > 1990);
}

/// The Metropolis chain of a log law, which proposes each of `neighbours` with chance `each`.
fn metropolis(log_law: &[f64], each: f64, neighbours: impl Fn(usize) -> Vec<usize>) -> MarkovChain {
    let row = |from: usize| {
        let chance = |to: usize| each * (log_law[to] - log_law[from]).min(0.0).exp();
        let mut moves = Vec::from_iter(
            neighbours(from)
                .into_iter()
                .map(|to| (from, to, chance(to))),
        );
        let stay = 1.0 - moves.iter().map(|entry| entry.2).sum::<f64>();
        moves.push((from, from, stay.max(0.0)));
        moves
    };
    MarkovChain::from_entries(log_law.len(), (0..log_law.len()).flat_map(row)).unwrap()
}

/// The states on a ring that are up to `reach` from a state.
fn ring(states: usize, reach: usize) -> impl Fn(usize) -> Vec<usize> {
    move |state| {
        let both_ways = |step| [(state + step) % states, (state + states - step) % states];
        (1..=reach).flat_map(both_ways).collect()
    }
}

#[track_caller]
fn assert_solved(law: &[f64], log_law: &[f64]) {
    let top = log_law.iter().copied().fold(f64::MIN, f64::max);
    let total: f64 = log_law.iter().map(|log| (log - top).exp()).sum();
    for (found, log) in law.iter().zip(log_law) {
        let expected = (log - top).exp() / total;
        assert!(
            (found - expected).abs() <= 1e-9 * expected + 1e-300,
            "{found} is not {expected}"
        );
    }
}

#[test]
fn two_wells_are_drawn_directly() {
    // Births and deaths of 27 individuals, which drift down below 9 and up from there.
    let up = |i: f64| if i < 9.0 { 0.005 } else { 0.995 } * (27.0 - i) / 27.0;
    let down = |i: f64| if i <= 9.0 { 0.995 } else { 0.005 } * i / 27.0;
    let moves = (0..28_usize).flat_map(|state| {
        let (up, down) = (up(state as f64), down(state as f64));
        let ends = [(state + 1).min(27), state.saturating_sub(1)];
        [
            (state, ends[0], up),
            (state, ends[1], down),
            (state, state, 1.0 - up - down),
        ]
    });
    let chain = MarkovChain::from_entries(28, moves).unwrap();
    let direct = chain.solved_if_quicker().unwrap();
    let states = Sampler::new(&direct, 1).batch(0..100_000).unwrap();
    for (state, share) in [(25, 0.0077), (26, 0.1185), (27, 0.8734)] {
        assert_share(states.iter().map(|&drawn| drawn == state), share);
    }
    assert_draws_are_fixed(&direct, 1);
}

#[test]
fn direct_draws_have_the_law_of_an_irreversible_chain() {
    let transient = dmatrix![0.5, 0.2, 0.3; 0.0, 0.1, 0.9; 0.0, 0.4, 0.6];
    for matrix in [irreversible(), transient, random_matrix(40, 2)] {
        let direct = MarkovChain::new(&matrix).unwrap().solved().unwrap();
        assert_frequencies(
            Sampler::new(&direct, 1).batch(0..20_000).unwrap(),
            &solved(&matrix),
        );
    }
    // A cycle with a few shortcuts is sparse enough to be eliminated as such.
    let mut matrix = DMatrix::from_fn(150, 150, |i, j| f64::from(u8::from(j == (i + 1) % 150)));
    for from in (0..150).step_by(4) {
        matrix[(from, (from + 1) % 150)] = 0.3;
        matrix[(from, from * 7 % 150)] += 0.7;
    }
    let log_law = Vec::from_iter(solved(&matrix).iter().map(|p| p.ln()));
    assert_solved(
        MarkovChain::new(&matrix).unwrap().stationary_law().unwrap(),
        &log_law,
    );
}

#[test]
fn a_large_chain_is_solved_unless_its_paths_are_quicker() {
    let long = cycle(30_000).solved_if_quicker().unwrap();
    assert_solved(long.stationary_law(), &[0.0; 30_000]);

    let log_law = Vec::from_iter((0..2500).map(|site| f64::from(site % 7)));
    let torus = metropolis(&log_law, 0.25, |site| {
        let (row, column) = (site / 50, site % 50);
        let steps = [(1, 0), (49, 0), (0, 1), (0, 49)];
        steps
            .map(|(down, right)| (row + down) % 50 * 50 + (column + right) % 50)
            .into()
    });
    assert_solved(
        torus.solved_if_quicker().unwrap().stationary_law(),
        &log_law,
    );

    // Nearly every step restarts this chain, and eliminating it would fill the matrix.
    let restarts = (0..3900).flat_map(|from| {
        let scattered = (1..=360).map(move |k| (from, (from + k * 7) % 3900, 0.0001));
        scattered.chain([(from, 0, 0.964)])
    });
    let quick = MarkovChain::from_entries(3900, restarts).unwrap();
    assert!(quick.solved_if_quicker().is_none());
}

/// Queues in a ring, with so many customers: Gordon and Newell's law, of a chain that is not reversible.
fn closed_queues(customers: usize) -> (MarkovChain, Vec<f64>) {
    const RATES: [f64; 5] = [0.1, 0.15, 0.2, 0.25, 0.3];
    let side = customers + 1;
    let lengths = |code: usize| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|queue| code / side.pow(queue) % side);
        Some([a, b, c, d, customers.checked_sub(a + b + c + d)?])
    };
    let mut states = Vec::from_iter((0..side.pow(4)).filter_map(lengths));
    states.sort_unstable();
    let served = |from: usize, queue: usize| {
        let mut next = states[from];
        let moved = next[queue].min(1);
        next[queue] -= moved;
        next[(queue + 1) % 5] += moved;
        (from, states.binary_search(&next).unwrap(), RATES[queue])
    };
    let moves = (0..5 * states.len()).map(|each| served(each / 5, each % 5));
    let log_weight =
        |state: &[usize; 5]| -> f64 { (0..5).map(|i| -(state[i] as f64) * RATES[i].ln()).sum() };
    let chain = MarkovChain::from_entries(states.len(), moves).unwrap();
    (chain, states.iter().map(log_weight).collect())
}

#[test]
fn a_network_of_queues_is_solved_or_left_to_its_paths() {
    for customers in [1, 4, 16] {
        let (chain, log_law) = closed_queues(customers);
        assert_solved(chain.solved().unwrap().stationary_law(), &log_law);
    }
    assert!(closed_queues(36).0.solved_if_quicker().is_none());
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_chain_is_solved_bounded_and_fixed(seed: u64, size in 1_usize..12) {
        let matrix = random_matrix(size, seed);
        let chain = MarkovChain::new(&matrix).unwrap();
        for (found, expected) in chain.stationary_law().unwrap().iter().zip(solved(&matrix)) {
            prop_assert!((found - expected).abs() < 1e-12);
        }
        assert_sandwich(&chain, seed, |_, rng| rng.random_range(0..size));
        assert_draws_are_fixed(&chain, seed);
    }

    /// The passes between the wells are far below the smallest float, in a sparse or a full matrix.
    #[test]
    fn wells_share_the_mass_however_high_the_passes(
        log_slope in -3.0..1.8_f64,
        tilt in -3.0..3.0,
        reach in prop_oneof![Just(1_usize), Just(6)],
    ) {
        let height = |state: i32| {
            let from_well = (state % 60 - 30).abs();
            tilt * f64::from(state / 60) - 10_f64.powf(log_slope) * f64::from(from_well)
        };
        let log_law = Vec::from_iter((0..120).map(height));
        let chain = metropolis(&log_law, 0.5 / reach as f64, ring(120, reach));
        assert_solved(chain.stationary_law().unwrap(), &log_law);
    }
}
