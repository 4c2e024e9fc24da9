//! Strong interaction on graphs too large to list, by the method that is chosen for them.

use perfectsim::Stream;
use perfectsim::gibbs::Graph;
use perfectsim::models::{SpinMethod, SpinState, SpinSystem};
use perfectsim::rand::RngExt;

use super::draws;
use super::oracles::{Edge, gray_code, kaufman, slope, torus_transfer, transfer};
use crate::support::fit::{assert_frequencies, assert_mean, assert_share};

const HEATS: [f64; 3] = [0.5, 1.0, 1.4];

/// The critical Potts interaction, which for two colours is twice Ising's.
fn critical(colours: usize) -> f64 {
    (colours as f64).sqrt().ln_1p()
}

fn agreeing(graph: &Graph, x: &SpinState) -> f64 {
    graph.edges().filter(|edge| x[edge.0] == x[edge.1]).count() as f64
}

fn check_ising_torus(side: usize, count: u64) {
    for interaction in HEATS.map(|heat| heat * critical(2) / 2.0) {
        let graph = Graph::periodic_lattice(side, side, interaction).unwrap();
        let system = SpinSystem::ising(&vec![0.0; side * side], &graph).unwrap();
        let draws = draws(&system.chain().unwrap(), count);
        let expected = slope(|interaction| kaufman(side, interaction), interaction);
        assert_mean(
            draws.iter().map(|x| graph.pair_sum(x) / interaction),
            expected,
        );
        let sums = draws.iter().map(|x| x.iter().sum::<f64>());
        assert_share(sums.filter(|&sum| sum != 0.0).map(|sum| sum > 0.0), 0.5);
    }
}

/// No formula gives the energy of a large Potts torus, but each node must follow its conditional
/// law, and each colour must lead equally often.
fn check_potts_torus(side: usize, count: u64) {
    for interaction in HEATS.map(|heat| heat * critical(3)) {
        let graph = Graph::periodic_lattice(side, side, interaction).unwrap();
        let system = SpinSystem::potts(3, &[0.0; 3], &graph).unwrap();
        let draws = draws(&system.chain().unwrap(), count);
        let surplus = |x: &SpinState| {
            let mut around = vec![[0.0; 3]; x.len()];
            for (from, to, _) in graph.edges() {
                around[from][x[to] as usize - 1] += 1.0;
                around[to][x[from] as usize - 1] += 1.0;
            }
            let expected = around.iter().map(|counts| {
                let log_sum = |k: f64| counts.iter().map(|n| (k * n).exp()).sum::<f64>().ln();
                slope(log_sum, interaction)
            });
            2.0 * agreeing(&graph, x) - expected.sum::<f64>()
        };
        assert_mean(draws.iter().map(surplus), 0.0);
        assert_frequencies(draws.iter().map(|x| x[0] as usize - 1), &[1.0; 3]);
    }
}

#[test]
fn ising_tori_follow_kaufmans_formula() {
    check_ising_torus(16, 500);
    check_ising_torus(64, 30);
}

#[test]
fn potts_tori_follow_their_conditionals() {
    check_potts_torus(16, 200);
}

#[test]
#[ignore = "it takes minutes"]
fn large_tori_over_many_draws() {
    for (side, count) in [(16, 100_000), (64, 3000)] {
        check_ising_torus(side, count);
        check_potts_torus(side, count / 2);
    }
}

#[test]
fn potts_clusters_follow_a_transfer_matrix() {
    for interaction in HEATS.map(|heat| heat * critical(3)) {
        let torus = Graph::periodic_lattice(4, 4, interaction).unwrap();
        let strip = Graph::lattice(16, 5, interaction).unwrap();
        let on_strip = |k| {
            transfer(
                3,
                80,
                5,
                &Vec::from_iter(strip.edges().map(|e| (e.0, e.1, k))),
            )
        };
        let cases: [(_, &dyn Fn(f64) -> f64); 2] =
            [(&torus, &|k| torus_transfer(3, 4, k)), (&strip, &on_strip)];
        for (graph, log_normaliser) in cases {
            let system = SpinSystem::potts(3, &[0.0; 3], graph).unwrap();
            let draws = draws(&system.chain_by(SpinMethod::Clusters).unwrap(), 1000);
            let expected = slope(log_normaliser, interaction);
            assert_mean(draws.iter().map(|x| agreeing(graph, x)), expected);
        }
    }
}

#[test]
fn elimination_gives_kaufmans_partition_function() {
    for interaction in [0.2, 0.6] {
        let graph = Graph::periodic_lattice(6, 6, interaction).unwrap();
        let system = SpinSystem::ising(&[0.0; 36], &graph).unwrap();
        let chain = system.chain_by(SpinMethod::Elimination).unwrap();
        assert!((chain.log_normaliser().unwrap() - kaufman(6, interaction)).abs() < 1e-10);
    }
}

/// Gives each edge the weight ±2, and tests the energy and ln Z against `oracle` on the edges.
fn check_glass(graph: &Graph, oracle: impl Fn(&[Edge]) -> f64) {
    let mut rng = Stream::new(1);
    let signed = graph
        .edges()
        .map(|(a, b, _)| (a, b, if rng.random() { 2.0 } else { -2.0 }));
    let glass = Graph::from_edges(graph.nodes(), signed).unwrap();
    let scaled = |by: f64| oracle(&Vec::from_iter(glass.edges().map(|e| (e.0, e.1, by * e.2))));
    let system = SpinSystem::ising(&vec![0.0; glass.nodes()], &glass).unwrap();
    let chain = system.chain().unwrap();
    assert!((chain.log_normaliser().unwrap() - scaled(1.0)).abs() < 1e-8);
    let draws = draws(&chain, 20_000);
    assert_share(draws.iter().map(|x| x[0] > 0.0), 0.5);
    // Excited states are rare, so the error comes from the exact variance and not the draws'.
    let [below, at, above] = [0.999, 1.0, 1.001].map(scaled);
    let (mean, variance) = ((above - below) / 2e-3, (above - 2.0 * at + below) / 1e-6);
    let found = draws.iter().map(|x| glass.pair_sum(x)).sum::<f64>() / 2e4;
    let limit = 5.0 * (variance / 2e4).sqrt() + 40.0 / 2e4;
    assert!((found - mean).abs() < limit, "{found} is not {mean}");
}

#[test]
fn a_cold_spin_glass_follows_a_transfer_matrix() {
    check_glass(&Graph::lattice(12, 12, 1.0).unwrap(), |edges| {
        // x·y = 2·[x = y] − 1.
        let doubled = Vec::from_iter(edges.iter().map(|e| (e.0, e.1, 2.0 * e.2)));
        transfer(2, 144, 12, &doubled) - edges.iter().map(|e| e.2).sum::<f64>()
    });
}

#[test]
fn twenty_nodes_with_mixed_signs_follow_enumeration() {
    check_glass(&Graph::complete(20, 1.0).unwrap(), |edges| {
        gray_code(20, edges)
    });
}
