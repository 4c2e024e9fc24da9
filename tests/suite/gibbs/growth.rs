//! Bounds that grow from the user's start are refused by `build`, and no others are.

use perfectsim::gibbs::family::{Bernoulli, Normal, Poisson};
use perfectsim::gibbs::{Conditional, Formula, Gibbs, Parameter};
use perfectsim::nalgebra::{DMatrix, dmatrix};
use perfectsim::{Bounds, Error, Sampler, Trend};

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
fn growing_bounds_fail_the_build() {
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
        let error = model.unwrap_err();
        let diagnosis = error.diagnosis().unwrap();
        assert!(matches!(error, Error::Growing { .. }));
        assert!(diagnosis.trend == Trend::Growing && diagnosis.is_hopeless);
    }
    let message = by_formulas(0.9).unwrap_err().to_string();
    assert!(message.contains("The widest is a,"), "{message}");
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
fn closures_that_a_rare_value_could_bring_back_are_built() {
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
    assert!(builder.bound(1, WIDE).bound(2, WIDE).build().is_ok());
}
