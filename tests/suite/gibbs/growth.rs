//! Bounds that grow from the user's start are refused by the sampler, and no others are.

use perfectsim::audit::Audit;
use perfectsim::gibbs::family::{Bernoulli, Normal, Poisson};
use perfectsim::gibbs::{Conditional, Formula, Gibbs, Parameter};
use perfectsim::nalgebra::{DMatrix, dmatrix};
use perfectsim::{BoundingChain, Bounds, Error, Independent, Sampler, Stream, Trend};

const WIDE: Bounds<f64> = Bounds::new(-1e9, 1e9);

/// Three normals with this entry everywhere off the diagonal of their precision.
fn by_formulas(link: f64) -> Result<Gibbs, Error> {
    let names = ["a", "b", "c"];
    let builder = (0..3).fold(Gibbs::builder(), |builder, i| {
        let [y, z] = [1, 2].map(|step| Formula::coordinate(names[(i + step) % 3]));
        builder.conditional(names[i], Conditional::normal(-link * (y + z), 1.0))
    });
    builder.bound_unbounded(WIDE).build()
}

fn by_matrix(link: f64) -> Result<Gibbs, Error> {
    let weights = DMatrix::from_fn(3, 3, |i, j| if i == j { 0.0 } else { -link });
    let builder = Gibbs::builder().linear([Normal::new(1.0)?; 3], &[0.0; 3], &weights);
    (0..3).fold(builder, |all, i| all.bound(i, WIDE)).build()
}

#[test]
fn growing_bounds_fail_every_way_of_drawing() {
    let attracting_counts = Gibbs::builder()
        .linear(
            [Poisson::new(); 2],
            &[1.0; 2],
            &dmatrix![0.0, 2.0; 2.0, 0.0],
        )
        .bound_unbounded(WIDE);
    let normals = [0.501, 0.9].map(|link| [by_formulas(link), by_matrix(link)]);
    for model in normals
        .into_iter()
        .flatten()
        .chain([attracting_counts.build()])
    {
        let model = model.unwrap();
        let sampler = || Sampler::new(&model, 1);
        let error = sampler().draw(0).unwrap_err();
        let others = [
            sampler().draws(5..).next().unwrap().err(),
            sampler().draws(5..).timed().next().unwrap().err(),
            sampler().batch(0..100).err(),
            sampler().timed_batch(0..100).err(),
            sampler().read_once().draw(0).err(),
            sampler().approximate(0.1).unwrap().draw(0).err(),
        ];
        assert!(others.iter().all(|other| other.as_ref() == Some(&error)));
        let diagnosis = error.diagnosis().unwrap();
        assert!(matches!(error, Error::Growing { .. }));
        assert!(diagnosis.trend == Trend::Growing && diagnosis.is_hopeless);
    }
    let model = by_formulas(0.9).unwrap();
    let message = Sampler::new(&model, 1).draw(0).unwrap_err().to_string();
    assert!(message.contains("The widest is a,"), "{message}");
    let report = Audit::new(&model).effort(0.01).run();
    assert!(report.to_string().contains(&message), "{report}");
    assert!(!report.passed_and_tested_law(), "{report}");
}

#[test]
fn a_chain_whose_bounds_grow_is_stepped_by_hand() {
    // The precision has eigenvalues 2.8, 0.1 and 0.1, so each variance is (1/2.8 + 20)/3.
    let model = by_matrix(0.9).unwrap();
    let (mut state, mut rng, mut squares) = (vec![0.0; 3], Stream::new(1), 0.0);
    for _ in 0..200_000 {
        model.step(&mut state, &model.noise(&mut rng)).unwrap();
        squares += state[0] * state[0] / 200_000.0;
    }
    assert!((squares - 6.786).abs() < 0.5, "{squares}");
}

#[test]
fn bounds_that_close_slowly_or_grow_for_a_while_give_draws() {
    // The bounds widen in each sweep, until a rare coin resets them.
    let carried =
        |from: usize| Parameter::new(move |x| if x[0] == 1.0 { 0.0 } else { 1.2 * x[from] });
    let resetting = Gibbs::builder()
        .coordinate(Bernoulli::new(), Parameter::new(|_| 1e-3))
        .coordinate(Poisson::new(), carried(2).rises_with([2]).falls_with([0]))
        .coordinate(Poisson::new(), carried(1).rises_with([1]).falls_with([0]))
        .bound_unbounded(WIDE);
    for model in [by_formulas(0.499), by_matrix(0.499), resetting.build()] {
        assert!(Sampler::new(&model.unwrap(), 1).draw(0).is_ok());
    }
}

#[test]
fn closures_that_a_rare_value_could_bring_back_are_tried() {
    // The counts grow until a coin resets them, which no default budget would see.
    let carried = |from: usize| {
        Parameter::new(move |x| if x[0] == 1.0 { 0.0 } else { 2.0 * x[from] })
            .rises_with([from])
            .falls_with([0])
    };
    let builder = Gibbs::builder()
        .coordinate(Bernoulli::new(), Parameter::new(|_| 1e-12))
        .coordinate(Poisson::new(), carried(2))
        .coordinate(Poisson::new(), carried(1));
    let model = builder.bound(1, WIDE).bound(2, WIDE).build().unwrap();
    let error = Sampler::new(&model, 1).max_steps(9).draw(0).unwrap_err();
    assert!(matches!(error, Error::StepsExhausted { .. }), "{error}");
}
