//! The Ising, auto-binomial and auto-Poisson models against full enumeration.

use perfectsim::gibbs::Graph;
use perfectsim::models::{AutoBinomial, AutoPoisson, Ising};
use perfectsim::{Bounds, Dominated, Error, Sampler, Stream};
use proptest::prelude::*;

use crate::support::enumeration::{Enumeration, Values, spin};
use crate::support::fit::assert_mean;
use crate::support::properties::{
    assert_draws_are_fixed, assert_sandwich, between, seeded, within_box,
};

type Edges<'a> = &'a [(usize, usize, f64)];
type Fixed<'a> = &'a [(usize, f64)];

const FRUSTRATED: Edges = &[(0, 1, -0.8), (1, 2, -0.8), (0, 2, -0.8)];
const MIXED: Edges = &[
    (0, 1, 0.4),
    (1, 2, -0.5),
    (2, 3, 0.3),
    (0, 3, 0.2),
    (0, 2, -0.3),
];

fn graph(nodes: usize, edges: Edges) -> Graph {
    Graph::from_edges(nodes, edges.iter().copied()).unwrap()
}

fn draws(model: &(impl Dominated<State = Vec<f64>> + Sync)) -> Vec<Vec<f64>> {
    Sampler::new(model, 1).batch(0..40_000).unwrap()
}

/// The counts from 0 to `most`, whose own weights grow by `ratio(k)` from k − 1 to k.
fn counts(most: u64, ratio: impl Fn(f64) -> f64) -> Values {
    let mut values = vec![(0.0, 0.0)];
    for k in (1..=most).map(|k| k as f64) {
        values.push((k, values[values.len() - 1].1 + ratio(k).ln()));
    }
    values
}

fn enumerate(mut values: Vec<Values>, fields: &[f64], edges: Edges, fixed: Fixed) -> Enumeration {
    for &(node, observed) in fixed {
        values[node].retain(|&(value, _)| value == observed);
    }
    Enumeration::new(values, fields, edges)
}

#[test]
fn ising_matches_enumeration() {
    let cases: [(&[f64], Edges, Fixed); 4] = [
        (&[0.0; 3], FRUSTRATED, &[]),
        (&[0.3, -0.2, 0.0, 0.7], MIXED, &[]),
        (
            &[0.3, -0.2, 0.0, 0.7],
            MIXED,
            &[(2, -1.0), (0, 1.0), (2, -1.0)],
        ),
        (&[-1.0], &[], &[]),
    ];
    for (fields, edges, fixed) in cases {
        let model = Ising::new(fields, &graph(fields.len(), edges))
            .unwrap()
            .with_fixed(fixed)
            .unwrap();
        let law = enumerate(vec![spin(); fields.len()], fields, edges, fixed);
        law.assert_law(draws(&model));
        law.assert_log_density(|x| model.log_density(x));
    }
}

#[test]
fn auto_binomial_matches_enumeration() {
    let cases: [(&[u64], &[f64], Edges, Fixed); 5] = [
        (&[1; 3], &[0.5; 3], FRUSTRATED, &[]),
        (&[3, 1, 4, 2], &[-0.5, 0.2, 0.6, -1.0], MIXED, &[]),
        (&[3, 0, 4, 2], &[-0.5, 0.2, 0.6, -1.0], MIXED, &[(2, 3.0)]),
        (&[60, 45], &[-0.5, -1.0], &[(0, 1, 0.03)], &[]),
        (&[60, 45], &[0.5, 1.0], &[(0, 1, -0.03)], &[]),
    ];
    for (trials, fields, edges, fixed) in cases {
        let graph = graph(fields.len(), edges);
        let model = AutoBinomial::new(trials, fields, &graph)
            .unwrap()
            .with_fixed(fixed)
            .unwrap();
        let values = trials
            .iter()
            .map(|&n| counts(n, |k| (n as f64 - k + 1.0) / k));
        let law = enumerate(values.collect(), fields, edges, fixed);
        law.assert_law(draws(&model));
        law.assert_log_density(|x| model.log_density(x));
    }
}

#[test]
fn auto_poisson_matches_enumeration() {
    let path: Edges = &[(0, 1, -0.1), (1, 2, -0.4)];
    // Counts above the first number of a case have probability below 10⁻¹⁴.
    let cases: [(u64, &[f64], Edges, Fixed); 4] = [
        (22, &[0.5; 3], FRUSTRATED, &[]),
        (30, &[1.5, 1.0, -0.5], path, &[]),
        (30, &[1.5, 1.0, 0.5], path, &[(1, 2.0)]),
        (130, &[4.0, 3.5], &[(0, 1, -0.01)], &[]),
    ];
    for (most, fields, edges, fixed) in cases {
        let model = AutoPoisson::new(fields, &graph(fields.len(), edges))
            .unwrap()
            .with_fixed(fixed)
            .unwrap();
        let law = enumerate(
            vec![counts(most, f64::recip); fields.len()],
            fields,
            edges,
            fixed,
        );
        law.assert_law(draws(&model));
        law.assert_log_density(|x| model.log_density(x));
    }
}

#[test]
fn large_counts_have_their_conditional_means() {
    let pair = Graph::complete(2, -5e-7).unwrap();
    let poisson = AutoPoisson::new(&[14.0; 2], &pair).unwrap();
    let draws = Sampler::new(&poisson, 2).batch(0..1000).unwrap();
    assert_mean(draws.iter().map(|x| x[0] - (14.0 - 5e-7 * x[1]).exp()), 0.0);

    let binomial = AutoBinomial::new(&[1_000_000; 2], &[0.0; 2], &pair).unwrap();
    let draws = Sampler::new(&binomial, 2).batch(0..1000).unwrap();
    assert_mean(
        draws
            .iter()
            .map(|x| x[0] - 1e6 / (1.0 + (5e-7 * x[1]).exp())),
        0.0,
    );
}

#[test]
fn extreme_fields_and_wholly_fixed_models_give_the_only_state() {
    let (pair, fields) = (Graph::complete(2, -1.0).unwrap(), [1e100, -1e100]);
    let ising = Ising::new(&fields, &pair).unwrap();
    assert_eq!(Sampler::new(&ising, 3).draw(0).unwrap(), [1.0, -1.0]);
    let binomial = AutoBinomial::new(&[50; 2], &fields, &pair).unwrap();
    assert_eq!(Sampler::new(&binomial, 3).draw(0).unwrap(), [50.0, 0.0]);
    let poisson = AutoPoisson::new(&[0.0; 2], &pair)
        .unwrap()
        .with_fixed(&[(0, 4.0), (1, 0.0)])
        .unwrap();
    assert_eq!(Sampler::new(&poisson, 3).draw(0).unwrap(), [4.0, 0.0]);

    let impossible = [
        ising.log_density(&[1.0, 0.0]),
        ising.log_density(&[1.0]),
        binomial.log_density(&[51.0, 0.0]),
        binomial.log_density(&[0.5, 0.0]),
        poisson.log_density(&[3.0, 0.0]),
    ];
    assert_eq!(impossible, [f64::NEG_INFINITY; 5]);
}

#[test]
fn refuses_what_is_no_law() {
    #[track_caller]
    fn refused<T: std::fmt::Debug>(model: Result<T, Error>, words: &str) {
        let message = model.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let [repelling, attracting, huge] = [-1.0, 0.1, 1e200].map(|w| Graph::complete(2, w).unwrap());
    let ising = |fixed| Ising::new(&[0.0; 2], &repelling)?.with_fixed(fixed);
    refused(ising(&[(0, 0.0)]), "-1 or 1");
    refused(ising(&[(0, f64::NAN)]), "-1 or 1");
    refused(ising(&[(2, 1.0)]), "nodes are 0 to 1");
    refused(ising(&[(1, 1.0), (1, -1.0)]), "also fixed to 1");
    refused(Ising::new(&[0.0], &repelling), "number of fields 1");
    refused(Ising::new(&[0.0, f64::NAN], &repelling), "field NaN");
    refused(Ising::new(&[0.0; 2], &huge), "interaction 1e200");

    let binomial =
        |trials, fixed| AutoBinomial::new(trials, &[0.0; 2], &attracting)?.with_fixed(fixed);
    refused(binomial(&[3, 5], &[(0, 4.0)]), "from 0 to 3");
    refused(binomial(&[3, 5], &[(1, 1.5)]), "whole number");
    refused(binomial(&[3], &[]), "number of trial counts 1");
    refused(binomial(&[3, u64::MAX], &[]), "at most 1e12");

    refused(
        AutoPoisson::new(&[0.0; 2], &attracting),
        "cannot be normalised",
    );
    refused(AutoPoisson::new(&[0.0, 35.0], &repelling), "field 35");
    for value in [-1.0, 0.5, f64::INFINITY] {
        refused(
            AutoPoisson::new(&[0.0; 2], &repelling)
                .unwrap()
                .with_fixed(&[(0, value)]),
            "whole number",
        );
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn paths_stay_inside_and_draws_are_fixed(
        seed: u64,
        fields in proptest::array::uniform3(-1.0..1.0),
        [a, b, c] in proptest::array::uniform3(-0.5..0.5_f64),
        trials in proptest::array::uniform3(0..5_u64),
    ) {
        let whole = |bounds: &Bounds<Vec<f64>>, rng: &mut Stream| {
            within_box(bounds, rng).into_iter().map(f64::round).collect()
        };
        let mixed = graph(3, &[(0, 1, a), (1, 2, b), (0, 2, c)]);
        let ising = Ising::new(&fields, &mixed).unwrap();
        assert_sandwich(&ising, seed, |_, rng| {
            (0..3).map(|_| between(&Bounds::new(-1.0, 1.0), rng).signum()).collect()
        });
        assert_draws_are_fixed(&ising, seed);

        let binomial = AutoBinomial::new(&trials, &fields, &mixed).unwrap();
        assert_sandwich(&binomial, seed, whole);
        assert_draws_are_fixed(&binomial, seed);

        let repelling = graph(3, &[(0, 1, -a.abs()), (1, 2, -b.abs()), (0, 2, -c.abs())]);
        let poisson = AutoPoisson::new(&fields, &repelling).unwrap();
        assert_sandwich(&poisson, seed, whole);
        assert_draws_are_fixed(&poisson, seed);
    }
}

#[test]
fn read_once_serves_families_whose_noise_is_a_seed() {
    // Each sweep's seed comes from one long stream, and each coordinate's from the sweep's.
    let model = AutoPoisson::new(&[1.0; 2], &Graph::complete(2, -0.3).unwrap()).unwrap();
    let draws = Sampler::new(&model, 1)
        .read_once()
        .batch(0..50_000)
        .unwrap();
    let weight = |code: u32| {
        let (x, y) = (code / 20, code % 20);
        let factorials: f64 = (1..=x).chain(1..=y).map(f64::from).product();
        (f64::from(x + y) - 0.3 * f64::from(x * y)).exp() / factorials
    };
    let weights: Vec<f64> = (0..400).map(weight).collect();
    crate::support::fit::assert_frequencies(
        draws.iter().map(|x| (20.0 * x[0] + x[1]) as usize),
        &weights,
    );
}
