//! Each method against a list of all states.

use perfectsim::gibbs::Graph;
use perfectsim::models::SpinMethod::{self, Clusters, Elimination, Gibbs};
use perfectsim::models::{ColourSets, Potts, SpinSystem};
use perfectsim::rand::RngExt;
use perfectsim::{BoundingChain, Independent, Seed, StateSet, Stream};

use super::draws;
use super::oracles::{Edge, log_sum};
use crate::support::fit::{assert_frequencies, assert_share};
use crate::support::properties::assert_draws_are_fixed;

const ALL: &[SpinMethod] = &[Gibbs, Clusters, Elimination];
const HUGE: f64 = 1e100;

/// A system, and each of its states with the log weight that the definition gives it.
struct Case {
    system: SpinSystem,
    states: Vec<(Vec<f64>, f64)>,
}

impl Case {
    fn ising(fields: &[f64], edges: &[Edge]) -> Self {
        let system = SpinSystem::ising(fields, &graph(fields.len(), edges)).unwrap();
        let own = fields.iter().map(|&h| vec![(-1.0, -h), (1.0, h)]);
        Self::new(system, own.collect(), edges, |x, y| x * y)
    }

    fn binomial(trials: &[u64], fields: &[f64], edges: &[Edge]) -> Self {
        let system = SpinSystem::auto_binomial(trials, fields, &graph(fields.len(), edges));
        let ways = |n: u64, k: u64| (0..k).fold(1, |ways, i| ways * (n - i) / (i + 1)) as f64;
        let own = trials.iter().zip(fields).map(|(&n, h)| {
            Vec::from_iter((0..=n).map(|k| (k as f64, ways(n, k).ln() + h * k as f64)))
        });
        Self::new(system.unwrap(), own.collect(), edges, |x, y| x * y)
    }

    fn potts(colours: usize, nodes: usize, fields: &[f64], edges: &[Edge]) -> Self {
        let system = SpinSystem::potts(colours, fields, &graph(nodes, edges)).unwrap();
        let rows = fields.chunks(colours).cycle().take(nodes);
        let own = rows.map(|row| (1..).map(f64::from).zip(row.iter().copied()).collect());
        Self::new(system, own.collect(), edges, |x, y| f64::from(x == y))
    }

    fn new(
        system: SpinSystem,
        own: Vec<Vec<(f64, f64)>>,
        edges: &[Edge],
        pair: fn(f64, f64) -> f64,
    ) -> Self {
        let mut states = vec![(Vec::new(), 0.0)];
        for values in own {
            let extended = states.iter().flat_map(|(x, so_far): &(Vec<f64>, f64)| {
                let with = move |&(value, own): &_| ([&x[..], &[value]].concat(), so_far + own);
                values.iter().map(with)
            });
            states = extended.collect();
        }
        for (x, sum) in &mut states {
            *sum += edges
                .iter()
                .map(|e| e.2 * pair(x[e.0], x[e.1]))
                .sum::<f64>();
        }
        Self { system, states }
    }

    fn fix(mut self, fixed: &[(usize, f64)]) -> Self {
        self.system = self.system.with_fixed(fixed).unwrap();
        let agrees = |x: &[f64]| fixed.iter().all(|&(node, value)| x[node] == value);
        self.states.retain(|state| agrees(&state.0));
        self
    }

    /// Tests the law by each method, and the weights and their sum.
    #[track_caller]
    fn check(&self, methods: &[SpinMethod]) {
        self.check_law_of(&self.system, methods);
        for (x, log_weight) in &self.states {
            assert!((self.system.log_density(x) - log_weight).abs() < 1e-9);
        }
        let chain = self.system.clone().chain_by(Elimination).unwrap();
        assert!((chain.log_normaliser().unwrap() - self.log_normaliser()).abs() < 1e-9);
    }

    #[track_caller]
    fn check_law_of(&self, system: &SpinSystem, methods: &[SpinMethod]) {
        let total = self.log_normaliser();
        let weights = Vec::from_iter(self.states.iter().map(|state| (state.1 - total).exp()));
        for &method in methods {
            let chain = system.clone().chain_by(method).unwrap();
            assert_eq!(chain.method(), method);
            let index = |x: &[f64]| {
                let order = |state: &(Vec<f64>, f64)| state.0[..].partial_cmp(x).unwrap();
                self.states.binary_search_by(order).expect("no such state")
            };
            assert_frequencies(draws(&chain, 6000).iter().map(|x| index(x)), &weights);
        }
    }

    fn log_normaliser(&self) -> f64 {
        log_sum(self.states.iter().map(|state| state.1))
    }

    #[track_caller]
    fn refuses_clusters(&self, reason: &str) {
        let error = self.system.clone().chain_by(Clusters).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}

fn graph(nodes: usize, edges: &[Edge]) -> Graph {
    Graph::from_edges(nodes, edges.iter().copied()).unwrap()
}

/// A square with one diagonal, from 0 to 2.
fn kite([a, b, c, d, diagonal]: [f64; 5]) -> [Edge; 5] {
    [(0, 1, a), (1, 2, b), (2, 3, c), (0, 3, d), (0, 2, diagonal)]
}

const FERROMAGNET: [f64; 5] = [0.3, 0.6, 0.2, 0.5, 0.4];
const FRUSTRATED: [f64; 5] = [0.3, -0.6, 0.2, 0.5, 0.4];

#[test]
fn ising_ferromagnets_in_any_disguise() {
    Case::ising(&[0.0; 5], &kite(FERROMAGNET)).check(ALL);
    Case::ising(&[-0.2, 0.0, -0.4, 0.0], &kite(FERROMAGNET)).check(ALL);
    let flipped = kite([-0.3, -0.6, 0.2, 0.5, 0.4]);
    Case::ising(&[0.1, -0.3, 0.0, 0.2, -0.5], &flipped).check(ALL);
    // The fixed node outweighs a field of the other sign, and breaks the frustrated cycle.
    let case = Case::ising(&[0.0, -0.4, 0.3, 0.0], &kite(FRUSTRATED));
    case.fix(&[(1, 1.0), (3, -1.0)]).check(ALL);
}

#[test]
fn frustrated_ising_models() {
    let case = Case::ising(&[0.0; 4], &kite(FRUSTRATED));
    case.check(&[Gibbs, Elimination]);
    case.refuses_clusters("odd number of negative");
    let case = Case::ising(&[0.3, 0.0, -0.2, 0.0], &kite(FERROMAGNET));
    case.check(&[Elimination]);
    case.refuses_clusters("frustrated");
}

#[test]
fn auto_binomials() {
    let edges = kite([1.2, 2.0, 0.8, 0.4, 1.0]);
    Case::binomial(&[1; 4], &[-1.0, -1.6, -1.5, 0.0], &edges).check(ALL);
    let case = Case::binomial(&[1, 7, 1, 1, 0], &[-4.0, 0.1, -5.5, -1.0, 2.0], &edges);
    case.fix(&[(1, 2.0)]).check(ALL);
    // These fields balance the interactions in decimals, and not in floats.
    let edges = kite([0.1, 0.2, 0.7, 1.1, 0.3]);
    Case::binomial(&[1; 4], &[-0.75, -0.15, -0.6, -0.9], &edges).check(&[Clusters]);

    let case = Case::binomial(&[2, 3, 1, 4], &[-0.5, 0.3, 0.0, -1.0], &kite(FRUSTRATED));
    case.check(&[Elimination]);
    case.refuses_clusters("one trial");
}

#[test]
fn potts_ferromagnets() {
    let edges = kite(FERROMAGNET.map(|weight| 2.0 * weight));
    Case::potts(3, 4, &[0.0; 3], &edges).check(ALL);
    Case::potts(4, 4, &[-0.3, -0.3, 0.4, -0.3], &edges)
        .fix(&[(1, 3.0)])
        .check(ALL);
    // Parts that no free path connects may favour different colours.
    let path = [
        (0, 1, 0.9),
        (1, 2, 0.5),
        (2, 3, 0.7),
        (3, 4, 1.1),
        (4, 5, 1.0),
    ];
    Case::potts(3, 6, &[0.0; 3], &path)
        .fix(&[(2, 2.0), (3, 3.0)])
        .check(ALL);
    Case::potts(2, 4, &[0.0; 2], &kite([-1.0, -0.5, -0.7, -1.2, 0.0])).check(ALL);
}

#[test]
fn potts_with_any_signs_and_fields() {
    let methods = &[Gibbs, Elimination];
    let fields = [0.5, 0.0, -0.4, 0.0, 0.9, 0.2, -1.0, 0.0, 0.0, 0.3, 0.3, 1.0];
    let case = Case::potts(3, 4, &fields, &kite(FERROMAGNET));
    case.check(methods);
    case.refuses_clusters("favour one colour");
    let case = Case::potts(3, 4, &fields, &kite([0.8, -1.2, -0.5, 0.5, -0.9]));
    case.fix(&[(3, 2.0)]).check(methods);

    let case = Case::potts(
        5,
        3,
        &[0.0; 5],
        &[(0, 1, -30.0), (1, 2, -30.0), (0, 2, -1.0)],
    );
    case.check(methods);
    case.refuses_clusters("no interaction may be negative");
    let path = [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0)];
    let case = Case::potts(3, 4, &[0.0; 3], &path).fix(&[(0, 1.0), (3, 2.0)]);
    case.refuses_clusters("the same colour");
}

#[test]
fn potts_with_more_colours_than_a_word_has_bits() {
    let fields = Vec::from_iter((0..70).map(|colour| if colour == 66 { 3.0 } else { 0.0 }));
    Case::potts(70, 2, &fields, &[(0, 1, 2.5)]).check(ALL);
}

#[test]
fn small_fields_decide_where_huge_terms_cancel() {
    // At 40, states that break more edges than they must have no weight in floats.
    let fields = [0.3, -0.2, 0.5];
    let triangle = |weight| [(0, 1, weight), (1, 2, weight), (0, 2, weight)];
    for strength in [1e5, 1e17, HUGE] {
        let system = Case::ising(&fields, &triangle(-strength)).system;
        Case::ising(&fields, &triangle(-40.0)).check_law_of(&system, &[Elimination]);

        let torn = |weight| {
            let edges = [(0, 1, weight), (1, 2, weight), (1, 3, 0.5)];
            Case::ising(&[0.0, 0.3, 0.0, 0.1], &edges).fix(&[(0, 1.0), (2, -1.0)])
        };
        torn(1.0).check_law_of(&torn(strength).system, &[Clusters, Elimination]);

        let rigid = |weight| Case::potts(3, 3, &[0.4, 0.0, 0.0], &triangle(weight));
        rigid(40.0).check_law_of(&rigid(strength).system, &[Clusters, Elimination]);

        let tied = |field| {
            let edges = [(0, 1, -0.7), (1, 2, field), (0, 2, 0.3)];
            let fields = [field, field, 0.0, field, 0.0, 0.2, 0.0, 0.0, 0.0];
            Case::potts(3, 3, &fields, &edges).fix(&[(2, 3.0)])
        };
        tied(40.0).check_law_of(&tied(strength).system, &[Gibbs, Elimination]);
    }
}

#[test]
fn a_fixed_count_may_be_huge() {
    let (trials, edges) = ([1_000_000_000_000, 1], graph(2, &[(0, 1, 0.25)]));
    let system = SpinSystem::auto_binomial(&trials, &[0.0, -0.5], &edges).unwrap();
    let chain = system.with_fixed(&[(0, 2.0)]).unwrap().chain().unwrap();
    let expected = (1e12 * (1e12 - 1.0_f64)).ln();
    assert!((chain.log_normaliser().unwrap() - expected).abs() < 1e-12);
    assert_share(draws(&chain, 1000).iter().map(|x| x[1] == 1.0), 0.5);
}

#[test]
fn elimination_sums_random_graphs_as_enumeration_does() {
    let mut rng = Stream::new(1);
    for _ in 0..60 {
        let (nodes, density) = (rng.random_range(1..8), rng.random());
        let pairs = (0..nodes).flat_map(|to| (0..to).map(move |from| (from, to)));
        let mut edges = Vec::from_iter(pairs.map(|(a, b)| (a, b, rng.random_range(-2.0..2.0))));
        edges.retain(|_| rng.random_bool(density));
        let trials = Vec::from_iter((0..nodes).map(|_| rng.random_range(0..4)));
        let fields = Vec::from_iter((0..nodes).map(|_| rng.random_range(-2.0..2.0)));
        Case::binomial(&trials, &fields, &edges).check(&[]);
    }
}

#[test]
fn threads_and_budgets_never_change_a_draw() {
    let system = SpinSystem::potts(3, &[0.2, 0.0, 0.0], &Graph::lattice(5, 9, 0.5).unwrap());
    for &method in ALL {
        assert_draws_are_fixed(&system.clone().unwrap().chain_by(method).unwrap(), 1);
    }
}

#[test]
fn bad_input_is_refused_by_name() {
    let pair = Graph::complete(2, 1.0).unwrap();
    let potts = |colours, fields: &[f64]| SpinSystem::potts(colours, fields, &pair);
    let fixed = |fixed: &[_]| potts(2, &[0.0; 2]).unwrap().with_fixed(fixed);
    for (result, words) in [
        (potts(0, &[]), "number of colours 0"),
        (potts(usize::MAX, &[]), "1 to 65536"),
        (potts(3, &[0.0; 4]), "number of fields 4"),
        (potts(2, &[0.0, f64::NAN]), "field NaN"),
        (potts(2, &[0.0, 1e101]), "1e100"),
        (fixed(&[(2, 1.0)]), "fixed node 2"),
        (fixed(&[(0, 0.0)]), "from 1 to 2"),
        (fixed(&[(0, 1.0), (0, 2.0)]), "also fixed"),
        (SpinSystem::ising(&[0.0], &pair), "number of fields 1"),
        (
            SpinSystem::auto_binomial(&[1, u64::MAX], &[0.0; 2], &pair),
            "trials",
        ),
    ] {
        let error = result.unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }

    let model = Potts::new(2, &[0.0; 2], &pair).unwrap();
    let seed = Seed::new(&mut Stream::new(1));
    assert!(model.step(&mut vec![1.0, 3.0], &seed).is_err());
    assert!(
        model
            .step_bounds(&mut ColourSets::all(2, 3).unwrap(), &seed)
            .is_err()
    );
    let mut sets = model.start();
    assert!(sets.set(2, [1]).is_err() && sets.set(0, [3]).is_err() && sets.set(0, []).is_err());
    assert!(!sets.contains(&vec![1.0]) && sets.possible(usize::MAX).next().is_none());
}
