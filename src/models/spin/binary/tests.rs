use rand::seq::SliceRandom;

use super::sweep::{THRESHOLD_ERROR, rough_threshold};
use super::*;
use crate::Stream;
use crate::gibbs::Graph;
use crate::lanes::{Streams, tests::assert_portable};
use crate::models::SpinSystem;

fn chain_of(model: Reduced) -> Binary {
    let layout = Layout::new(&model).unwrap().unwrap();
    Binary::new(model, layout).unwrap()
}

/// Lattices, which read runs, and shuffled ones with a hub, which gather. Terms have this size.
fn chains(size: f64) -> Vec<Binary> {
    let (nodes, mut rng) = (17 * 23, Stream::new(1));
    let mut labels = Vec::from_iter(0..nodes);
    labels.shuffle(&mut rng);
    let mut term = || size * f64::from(rng.random_range(-3..=3)) + rng.random_range(-0.3..0.3);
    let fields = Vec::from_iter((0..nodes).map(|_| term()));
    let lattice = Graph::periodic_lattice(17, 23, 1.0).unwrap();
    let plain = Vec::from_iter(lattice.edges().map(|(a, b, _)| (a, b, term())));
    let spokes = Vec::from_iter((30..90).map(|other| (0, other, term())));
    let shuffled = plain.iter().chain(&spokes);
    let shuffled = shuffled.map(|&(a, b, weight)| (labels[a], labels[b], weight));
    let graphs = [
        Graph::from_edges(nodes, shuffled).unwrap(),
        Graph::from_edges(nodes, plain).unwrap(),
    ];
    let systems = graphs.iter().flat_map(|graph| {
        [
            SpinSystem::ising(&fields, graph),
            SpinSystem::auto_binomial(&vec![1; nodes], &fields, graph),
            SpinSystem::potts(2, &fields[..2], graph),
        ]
    });
    let fixed = Vec::from_iter((0..nodes).step_by(11).map(|node| (node, 1.0)));
    let reduced = systems.map(|system| Reduced::new(system.unwrap().with_fixed(&fixed).unwrap()));
    Vec::from_iter(reduced.map(chain_of))
}

fn assert_quick_pass_is_right(sweeps: u64) {
    // With large terms that cancel, single precision is often wrong, and has to know it.
    for chain in [0.0, 0.2, 300.0, 1e5, 1e32, 1e99]
        .into_iter()
        .flat_map(chains)
    {
        let mut quick = chain.start().spins;
        for sweep in 0..sweeps {
            if sweep % 5 == 0 {
                quick = chain.start().spins;
            }
            let (seed, mut full) = (Seed::new(&mut Stream::new(sweep)), quick.clone());
            let mut streams = Streams::<STREAMS>::branches(&seed);
            for first in (WIDTH..full.len() - WIDTH).step_by(WIDTH) {
                let digits: [u32; WIDTH] = pulp::cast(streams.next_words());
                for (place, digits) in (first..).zip(digits) {
                    full[place] = chain.in_full(&full, place, digits, &seed);
                }
            }
            chain.update(&mut quick, &seed).unwrap();
            assert_eq!(quick, full);
        }
    }
}

#[test]
fn the_quick_pass_gives_what_updates_in_full_give() {
    assert_quick_pass_is_right(20);
}

#[test]
#[ignore = "takes 10⁷ updates in full"]
fn the_quick_pass_gives_what_updates_in_full_give_in_a_long_run() {
    assert_quick_pass_is_right(1000);
}

#[test]
fn the_rough_threshold_keeps_within_its_error() {
    let tail = (0..200_000).flat_map(|i| [5 * i, !(5 * i)]);
    for digits in (0..=u32::MAX).step_by(4099).chain(tail) {
        let rough = rough_threshold(digits);
        let (below, above) = (f64::from(digits), f64::from(!digits));
        for end in [below / (above + 1.0), (below + 1.0) / above] {
            let error = (f64::from(rough) - end.ln()).abs();
            assert!(rough.is_nan() || error < 0.6 * THRESHOLD_ERROR);
        }
    }
}

#[test]
fn later_digits_decide_a_chance_below_the_first_ones() {
    // With 32 zeros the uniform is below 2⁻³², and the chance is a quarter of that.
    let field = -17.0 * 2_f64.ln();
    let system = SpinSystem::ising(&[field], &Graph::complete(1, 0.0).unwrap()).unwrap();
    let chain = chain_of(Reduced::new(system));
    let seeds = (0..10_000).map(|seed| Seed::new(&mut Stream::new(seed)));
    let ups = seeds.filter(|seed| chain.in_full(&[], WIDTH, 0, seed) > 0.0);
    assert!(ups.count().abs_diff(2500) < 220);
}

#[test]
fn vector_instructions_give_the_same_bounds_as_the_portable_code() {
    for chain in chains(0.1) {
        assert_portable(|| {
            let (mut bounds, mut rng) = (chain.start(), Stream::new(1));
            let mut step = |_| {
                let seed = Seed::new(&mut rng);
                chain.step_bounds(&mut bounds, &seed).unwrap();
                bounds.ends()
            };
            Vec::from_iter((0..30).map(&mut step))
        });
    }
}
