//! Gibbs sweeps of two-valued models with a field for each node and fixed nodes.

use perfectsim::gibbs::Graph;
use perfectsim::models::{Ising, LatticeIsing, SpinMethod, SpinSystem};
use perfectsim::rand::RngExt;
use perfectsim::rand::seq::SliceRandom;
use perfectsim::{Cancel, Independent, Stream};

use super::draws;
use super::oracles::{Edge, slope};
use crate::support::fit::assert_mean;

const WIDTH: usize = 5;
const NODES: usize = 20 * WIDTH;

/// Weight exp(Σ fieldᵢ·xᵢ + Σ weight·xᵢ·xⱼ) on a strip, with every ninth node fixed.
#[derive(Clone)]
struct Strip {
    values: [f64; 2],
    fields: Vec<f64>,
    edges: Vec<Edge>,
}

impl Strip {
    fn fixed(&self, node: usize) -> Option<f64> {
        (node % 9 == 4).then(|| self.values[node % 2])
    }

    /// Adds a node at a time to the weights of the settings of the last row.
    fn log_normaliser(&self) -> f64 {
        let mut weights = [0.0; 1 << WIDTH];
        weights[0] = 1.0;
        for node in 0..NODES {
            let mut next = [0.0; 1 << WIDTH];
            for (row, new) in (0..1 << WIDTH).flat_map(|row| [(row, 0), (row, 1)]) {
                let earlier = self.edges.iter().filter(|edge| edge.1 == node);
                let pulls = earlier.map(|e| e.2 * self.values[row >> (node - e.0 - 1) & 1]);
                let exponent = self.values[new] * (self.fields[node] + pulls.sum::<f64>());
                if self.fixed(node).is_none_or(|x| x == self.values[new]) {
                    next[(2 * row + new) % (1 << WIDTH)] += weights[row] * exponent.exp();
                }
            }
            weights = next;
        }
        weights.iter().sum::<f64>().ln()
    }

    /// Tests the mean of every node and of the sum over edges, with nodes renamed by `labels`.
    fn check(&self, labels: &[usize], count: u64) {
        let edges = self.edges.iter().map(|e| (labels[e.0], labels[e.1], e.2));
        let (graph, mut fields) = (Graph::from_edges(NODES, edges).unwrap(), [0.0; NODES]);
        (0..NODES).for_each(|node| fields[labels[node]] = self.fields[node]);
        let system = match self.values {
            [0.0, _] => SpinSystem::auto_binomial(&[1; NODES], &fields, &graph),
            _ => SpinSystem::ising(&fields, &graph),
        };
        let fixed = (0..NODES).filter_map(|node| Some((labels[node], self.fixed(node)?)));
        let system = system.unwrap().with_fixed(&Vec::from_iter(fixed)).unwrap();
        let draws = draws(&system.chain_by(SpinMethod::Gibbs).unwrap(), count);
        let mean = |change: &dyn Fn(&mut Self, f64)| {
            let changed = |by| {
                let mut strip = self.clone();
                change(&mut strip, by);
                strip.log_normaliser()
            };
            slope(changed, 0.0)
        };
        for node in (0..NODES).step_by(3).chain([4, 13]) {
            let mut values = draws.iter().map(|x| x[labels[node]]);
            match self.fixed(node) {
                Some(value) => assert!(values.all(|x| x == value)),
                None => assert_mean(values, mean(&|strip, by| strip.fields[node] += by)),
            }
        }
        let pairs = mean(&|strip, by| strip.edges.iter_mut().for_each(|e| e.2 *= 1.0 + by));
        assert_mean(draws.iter().map(|x| graph.pair_sum(x)), pairs);
    }
}

fn check_strips(count: u64) {
    let (mut rng, lattice) = (Stream::new(1), Graph::lattice(20, WIDTH, 1.0).unwrap());
    for (values, weights) in [([-1.0, 1.0], -0.4..0.5), ([0.0, 1.0], -0.5..1.2)] {
        let fields = Vec::from_iter((0..NODES).map(|_| rng.random_range(-0.6..0.4)));
        let weighted = |(a, b, _)| (a, b, rng.random_range(weights.clone()));
        let edges = Vec::from_iter(lattice.edges().map(weighted));
        let strip = Strip {
            values,
            fields,
            edges,
        };
        let mut labels = Vec::from_iter(0..NODES);
        strip.check(&labels, count);
        labels.shuffle(&mut rng);
        strip.check(&labels, count);
    }
}

#[test]
fn strips_in_any_order_follow_a_transfer_matrix() {
    check_strips(4000);
}

#[test]
#[ignore = "takes 2·10⁶ draws"]
fn strips_in_any_order_follow_a_transfer_matrix_in_a_long_run() {
    check_strips(500_000);
}

#[test]
fn a_long_sweep_can_be_cancelled() {
    fn assert_stops(chain: &impl Independent) {
        let (cancel, noise) = (Cancel::new(), chain.noise(&mut Stream::new(1)));
        let step = || chain.step_bounds(&mut chain.start(), &noise);
        assert!(cancel.watching(step).is_ok());
        cancel.cancel();
        assert!(cancel.watching(step).is_err());
    }
    let (fields, path) = (vec![0.1; 40_000], Graph::lattice(1, 40_000, 0.1).unwrap());
    assert_stops(&Ising::new(&fields, &path).unwrap());
    let system = SpinSystem::ising(&fields, &path).unwrap();
    assert_stops(&system.chain_by(SpinMethod::Gibbs).unwrap());
    assert_stops(&LatticeIsing::new(1500, 1500, 0.1, 0.0).unwrap());
}
