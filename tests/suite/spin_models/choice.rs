//! Which method is chosen, and how far elimination reaches.

use perfectsim::gibbs::Graph;
use perfectsim::models::SpinMethod::{Clusters, Elimination, Gibbs};
use perfectsim::models::SpinSystem;
use perfectsim::rand::RngExt;
use perfectsim::rand::seq::SliceRandom;
use perfectsim::{Cancel, Error, Stream};

use super::draws;
use super::oracles::transfer;
use crate::support::fit::assert_mean;

fn ising(graph: Result<Graph, Error>, field: impl Fn(usize) -> f64) -> SpinSystem {
    let graph = graph.unwrap();
    SpinSystem::ising(&Vec::from_iter((0..graph.nodes()).map(field)), &graph).unwrap()
}

#[test]
fn the_choice_follows_the_shape_and_the_strength() {
    let torus = |interaction| Graph::periodic_lattice(20, 20, interaction);
    let mixed = |size: f64| move |node| if node % 3 == 0 { size } else { -size };
    for (system, method) in [
        (ising(Graph::complete(6, 0.01), |_| 0.0), Elimination),
        (ising(Graph::lattice(5, 7, 0.1), |_| 0.0), Gibbs),
        (ising(Graph::lattice(3, 500, 1.0), mixed(0.1)), Elimination),
        (ising(torus(0.1), mixed(0.1)), Gibbs),
        (ising(torus(0.5), |_| 0.0), Clusters),
        (ising(torus(-0.5), |_| 0.0), Clusters),
        (ising(torus(0.8), |_| 1e-3), Clusters),
        (ising(torus(0.5), |_| 3.0), Gibbs),
        (ising(Graph::complete(200, 0.02), |_| 0.0), Clusters),
        // Tables would fit, but strong fields make Gibbs bounds meet at once.
        (ising(Graph::complete(23, 0.1), mixed(3.0)), Gibbs),
        // Nothing else applies.
        (ising(torus(2.0), mixed(0.1)), Gibbs),
    ] {
        assert_eq!(system.chain().unwrap().method(), method);
    }
}

#[test]
fn elimination_takes_large_trees_and_shuffled_strips() {
    let (nodes, mut rng) = (20_000, Stream::new(1));
    // Half of the nodes hang from one hub.
    let parent = |node: usize| rng.random_range(0..node) * (node % 2);
    let edges = (1..nodes).map(parent).zip(1..).map(|(a, b)| (a, b, -0.7));
    let tree = ising(Graph::from_edges(nodes, edges), |_| 0.0);
    let expected = 2_f64.ln() + (nodes - 1) as f64 * (2.0 * 0.7_f64.cosh()).ln();
    let chain = tree.clone().chain().unwrap();
    assert!((chain.log_normaliser().unwrap() - expected).abs() < 1e-8);
    let exponent = (nodes - 1) as f64 * 0.7 * 0.7_f64.tanh();
    for chain in [chain, tree.chain_by(Clusters).unwrap()] {
        assert_mean(
            draws(&chain, 30).iter().map(|x| chain.log_density(x)),
            exponent,
        );
    }

    let edges = Vec::from_iter(Graph::lattice(900, 6, -1.5).unwrap().edges());
    let mut labels = Vec::from_iter(0..5400);
    labels.shuffle(&mut rng);
    let shuffled = edges.iter().map(|e| (labels[e.0], labels[e.1], e.2));
    let strip = SpinSystem::potts(2, &[0.0; 2], &Graph::from_edges(5400, shuffled).unwrap());
    let chain = strip.unwrap().chain_by(Elimination).unwrap();
    assert!((chain.log_normaliser().unwrap() - transfer(2, 5400, 6, &edges)).abs() < 1e-8);
}

#[test]
fn elimination_refuses_what_does_not_fit() {
    let pair = Graph::complete(2, 1e-9).unwrap();
    for system in [
        ising(Graph::complete(27, 1.0), |_| 0.0),
        ising(Graph::periodic_lattice(16, 16, 1.0), |_| 0.0),
        ising(Graph::lattice(100, 100, 1.0), |_| 0.0),
        SpinSystem::auto_binomial(&[1_000_000_000_000; 2], &[0.0; 2], &pair).unwrap(),
    ] {
        let error = system.chain_by(Elimination).unwrap_err().to_string();
        assert!(error.contains("512 MiB"), "{error}");
    }
}

#[test]
fn a_long_set_up_can_be_cancelled() {
    let (system, cancel) = (ising(Graph::complete(24, -1.0), |_| 0.0), Cancel::new());
    cancel.cancel();
    let result = cancel.watching(|| system.chain());
    assert!(matches!(result, Err(Error::Cancelled { .. })));
}
