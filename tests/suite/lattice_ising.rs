//! The bit-packed Ising lattice against enumeration, the general model and Onsager's energy.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

use perfectsim::gibbs::Graph;
use perfectsim::models::{Ising, LatticeIsing, Spins};
use perfectsim::rand::RngExt;
use perfectsim::{BoundingChain, Bounds, Independent, Sampler, Stream};
use proptest::prelude::*;

use crate::support::enumeration::{Enumeration, spin};
use crate::support::fit::assert_mean;
use crate::support::properties::{assert_draws_are_fixed, assert_sandwich, seeded};
use crate::support::quadrature::integrate;

/// Rows, columns, whether it is periodic, interaction and field.
type Case = (usize, usize, bool, f64, f64);

fn fast((rows, columns, periodic, interaction, field): Case) -> LatticeIsing {
    let new = if periodic {
        LatticeIsing::periodic
    } else {
        LatticeIsing::new
    };
    new(rows, columns, interaction, field).unwrap()
}

fn graph((rows, columns, periodic, interaction, _): Case) -> Graph {
    let new = if periodic {
        Graph::periodic_lattice
    } else {
        Graph::lattice
    };
    new(rows, columns, interaction).unwrap()
}

/// Draws of the fast model, and of the general one.
fn draws_of_both(case: Case, count: u64) -> [Vec<Vec<f64>>; 2] {
    let general = Ising::new(&vec![case.4; case.0 * case.1], &graph(case)).unwrap();
    let packed = Sampler::new(&fast(case), 1).batch(0..count).unwrap();
    [
        packed.iter().map(Spins::to_vec).collect(),
        Sampler::new(&general, 2).batch(0..count).unwrap(),
    ]
}

/// The pairs of sites at distance 1, found without `Graph`.
fn edges((rows, columns, periodic, interaction, _): Case) -> Vec<(usize, usize, f64)> {
    let apart = |a: usize, b: usize, side: usize| match a.abs_diff(b) {
        gap if periodic => gap.min(side - gap),
        gap => gap,
    };
    let pairs = (0..rows * columns).flat_map(|i| (0..i).map(move |j| (j, i, interaction)));
    let distance =
        |i, j| apart(i / columns, j / columns, rows) + apart(i % columns, j % columns, columns);
    pairs.filter(|&(i, j, _)| distance(i, j) == 1).collect()
}

fn random_spins(bounds: &Bounds<Spins>, rng: &mut Stream) -> Spins {
    let mut spins = bounds.lower.clone();
    for site in 0..spins.rows() * spins.columns() {
        spins
            .set(site, if rng.random() { 1.0 } else { -1.0 })
            .unwrap();
    }
    spins
}

#[test]
fn both_models_match_enumeration() {
    let cases = [
        (1, 1, true, 0.5, 0.4),
        (2, 2, true, 0.4, 0.0),
        (3, 3, false, 0.4, -0.1),
        (2, 4, false, -0.5, 0.3),
        (3, 3, true, 0.25, 0.1),
        (3, 3, true, -0.25, 0.2),
        (1, 3, true, -0.8, 0.0),
        (5, 1, true, 0.6, -0.2),
        (4, 2, true, 0.3, 0.1),
        (3, 4, true, -0.2, 0.0),
    ];
    for case in cases {
        let sites = case.0 * case.1;
        let law = Enumeration::new(vec![spin(); sites], &vec![case.4; sites], &edges(case));
        for draws in draws_of_both(case, 15_000) {
            law.assert_law(draws);
        }
        let model = fast(case);
        let mut spins = model.start().lower;
        law.assert_log_density(|x| {
            (0..sites).for_each(|site| spins.set(site, x[site]).unwrap());
            model.log_density(&spins)
        });
    }
}

#[test]
fn shapes_that_cross_words_agree_with_the_general_model() {
    let cases = [
        (3, 130, false, 0.3, 0.1),
        (3, 131, true, -0.2, 0.2),
        (1, 300, true, 0.6, -0.1),
        (300, 1, false, -0.6, 0.3),
        (2, 129, false, 0.4, 0.0),
        (65, 4, true, 0.25, 0.05),
        (17, 15, true, 0.25, -0.1),
    ];
    for case in cases {
        let ([packed, general], edges) = (draws_of_both(case, 300), edges(case));
        let gaps = |statistic: &dyn Fn(&[f64]) -> f64| -> Vec<f64> {
            packed
                .iter()
                .zip(&general)
                .map(|(a, b)| statistic(a) - statistic(b))
                .collect()
        };
        assert_mean(gaps(&|x| x.iter().sum()), 0.0);
        assert_mean(
            gaps(&|x| edges.iter().map(|&(i, j, _)| x[i] * x[j]).sum()),
            0.0,
        );
    }
}

/// With these parameters a site turns up exactly when all its neighbours are, whatever the noise.
/// A lone down spin then shows its neighbours one by one, which no average would.
#[test]
fn every_site_has_the_right_neighbours() {
    for (rows, columns) in [(3, 131), (4, 130), (67, 3), (66, 4), (11, 13)] {
        let case = (rows, columns, true, 100.0, -300.0);
        let (model, edges) = (fast(case), edges(case));
        let noise = model.noise(&mut Stream::new(1));
        let after_a_sweep = |site| {
            let mut spins = model.start().upper;
            spins.set(site, -1.0).unwrap();
            model.step(&mut spins, &noise).unwrap();
            spins
        };
        let swept: Vec<Spins> = (0..rows * columns).map(after_a_sweep).collect();
        // Whichever end of an edge is updated first sees the other still down.
        for (i, j, _) in edges {
            assert!(
                swept[i].get(j) == Some(-1.0) || swept[j].get(i) == Some(-1.0),
                "{i} and {j}"
            );
        }
        let mut all_up = model.start().upper;
        model.step(&mut all_up, &noise).unwrap();
        assert!(all_up.iter().all(|spin| spin == 1.0));
    }
}

/// The mean of xᵢ·xⱼ over an edge of the infinite lattice.
fn onsager(interaction: f64) -> f64 {
    let twice = 2.0 * interaction;
    let modulus = 2.0 * twice.sinh() / twice.cosh().powi(2);
    let elliptic = integrate(
        |t| (1.0 - (modulus * t.sin()).powi(2)).powf(-0.5),
        0.0,
        FRAC_PI_2,
    );
    (1.0 + FRAC_2_PI * (2.0 * twice.tanh().powi(2) - 1.0) * elliptic) / (2.0 * twice.tanh())
}

#[test]
fn large_lattices_have_onsagers_energy() {
    // The sides exceed 15 correlation lengths, so the torus differs from the plane by below 10⁻⁶.
    for (rows, columns, interaction) in [(128, 128, 0.3), (101, 99, 0.38), (90, 75, -0.25)] {
        let model = LatticeIsing::periodic(rows, columns, interaction, 0.0).unwrap();
        let draws = Sampler::new(&model, 3).batch(0..120).unwrap();
        let per_edge = |spins| model.log_density(spins) / interaction / (2 * rows * columns) as f64;
        assert_mean(draws.iter().map(per_edge), onsager(interaction));
    }
    let torus = Graph::periodic_lattice(32, 32, 0.25).unwrap();
    let general = Ising::new(&[0.0; 1024], &torus).unwrap();
    let draws = Sampler::new(&general, 4).batch(0..200).unwrap();
    assert_mean(
        draws.iter().map(|x| torus.pair_sum(x) / 512.0),
        onsager(0.25),
    );
}

#[test]
fn refuses_bad_shapes_parameters_and_states() {
    for (rows, columns) in [(0, 3), (3, 0), (20_000, 20_000), (usize::MAX, 2)] {
        let message = LatticeIsing::new(rows, columns, 0.1, 0.0)
            .unwrap_err()
            .to_string();
        assert!(message.contains("100 million"));
    }
    assert!(LatticeIsing::new(2, 2, f64::NAN, 0.0).is_err());
    assert!(LatticeIsing::periodic(2, 2, 0.1, f64::INFINITY).is_err());

    let (model, mut other) = (
        fast((2, 3, false, 0.1, 0.0)),
        fast((3, 2, false, 0.1, 0.0)).start().lower,
    );
    assert!(
        model
            .step(&mut other, &model.noise(&mut Stream::new(1)))
            .is_err()
    );
    assert_eq!(model.log_density(&other), f64::NEG_INFINITY);
    assert!(other.set(6, 1.0).is_err() && other.set(0, 0.0).is_err() && other.get(6).is_none());
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn paths_stay_inside_and_draws_are_fixed(
        seed: u64,
        (short, long, is_wide) in (1..7_usize, 1..200_usize, any::<bool>()),
        periodic: bool,
        interaction in -0.3..0.3,
        field in -0.5..0.5,
    ) {
        let (rows, columns) = if is_wide { (short, long) } else { (long, short) };
        let model = fast((rows, columns, periodic, interaction, field));
        assert_sandwich(&model, seed, random_spins);
        assert_draws_are_fixed(&model, seed);

        let mut rng = Stream::new(seed);
        let (mut path, noise) = (random_spins(&model.start(), &mut rng), model.noise(&mut rng));
        let mut bounds = Bounds::point(path.clone());
        model.step(&mut path, &noise).unwrap();
        model.step_bounds(&mut bounds, &noise).unwrap();
        prop_assert!(path.iter().eq(path.to_vec()));
        prop_assert_eq!(bounds, Bounds::point(path));
    }
}
