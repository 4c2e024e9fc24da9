//! A mistake in a model is an error that names it, and never a draw.

use std::fmt::Debug;

use perfectsim::gibbs::family::{Bernoulli, Exponential, Poisson, TruncatedExponential};
use perfectsim::gibbs::{Gibbs, GibbsBuilder, Graph, Others, Parameter};
use perfectsim::nalgebra::{DMatrix, dmatrix};
use perfectsim::{Bounds, Error, Sampler};

#[track_caller]
pub fn assert_refused<T: Debug>(result: Result<T, Error>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

/// A fair coin, as coordinate 0.
fn coin() -> GibbsBuilder {
    Gibbs::builder().coordinate(Bernoulli::new(), Parameter::new(|_| 0.5))
}

/// A draw of a count with this mean, as coordinate 0, and a coin as coordinate 1.
fn count_and_coin(
    mean: Parameter<impl Fn(&Others<'_>) -> f64 + Send + Sync + 'static>,
) -> Result<Vec<f64>, Error> {
    let model = Gibbs::builder()
        .coordinate(Poisson::new(), mean)
        .coordinate(Bernoulli::new(), Parameter::new(|_| 0.5))
        .build()?;
    Sampler::new(&model, 1).draw(0)
}

#[test]
fn a_wrong_parameter_fails_the_draw() {
    let rising = || Parameter::new(|x| 1.0 + x[1]);
    assert!(count_and_coin(rising().rises_with([1])).is_ok());
    assert_refused(
        count_and_coin(rising()),
        "coordinate 0 reads coordinate 1 without saying",
    );
    assert_refused(
        count_and_coin(Parameter::new(|x| x[9].max(1.0))),
        "reads coordinate 9",
    );
    assert_refused(count_and_coin(rising().falls_with([1])), "direction");
    assert_refused(
        count_and_coin(Parameter::new(|_| f64::NAN)),
        "NaN at coordinate 0",
    );
    let negative = Parameter::new(|x| x[1] - 0.5).rises_with([1]);
    assert_refused(count_and_coin(negative), "coordinate 0 has parameter -0.5");

    let model = coin()
        .coordinate(Bernoulli::new(), Parameter::new(|_| 1.5))
        .build()
        .unwrap();
    assert_refused(
        Sampler::new(&model, 1).draw(0),
        "coordinate 1 has parameter 1.5",
    );
}

#[test]
fn a_wrong_direction_is_caught_while_a_bound_is_infinite() {
    // The rate falls to −∞ with a coordinate that it is claimed to rise with.
    let falling = Parameter::new(|x| -0.5 * x[1]).rises_with([1]);
    let model = Gibbs::builder()
        .coordinate(TruncatedExponential::new(0.0, 1.0).unwrap(), falling)
        .coordinate(Exponential::new(), Parameter::new(|_| 1.0))
        .build()
        .unwrap();
    let sampler = Sampler::new(&model, 1);
    (0..20).for_each(|index| assert_refused(sampler.draw(index), "direction"));
}

#[test]
fn impossible_dependences_fail_the_build() {
    let constant = || Parameter::new(|_| 1.0);
    assert_refused(
        count_and_coin(constant().rises_with([0])),
        "other coordinates only",
    );
    assert_refused(
        count_and_coin(constant().rises_with([2])),
        "coordinates are 0 to 1",
    );
    assert_refused(
        count_and_coin(constant().rises_with([1]).falls_with([1])),
        "both rise and fall",
    );
    assert_refused(Gibbs::builder().build(), "at least one");

    let linear = |intercepts: &[f64], weights: DMatrix<f64>| {
        coin()
            .linear([Poisson::new()], intercepts, &weights)
            .build()
    };
    assert!(linear(&[1.0], dmatrix![1.0, 0.0]).is_ok());
    assert_refused(
        linear(&[1.0], dmatrix![0.0, 1.0]),
        "coordinate 1 cannot depend on itself",
    );
    assert_refused(
        linear(&[1.0], dmatrix![0.0, 0.0, 1.0]),
        "coordinates are 0 to 1",
    );
    assert_refused(linear(&[1.0], dmatrix![f64::NAN, 0.0]), "weight NaN");
    assert_refused(
        linear(&[f64::INFINITY], dmatrix![1.0, 0.0]),
        "intercept inf",
    );
    assert_refused(
        linear(&[1.0; 2], dmatrix![1.0, 0.0]),
        "number of intercepts 2",
    );
    assert_refused(
        linear(&[1.0], DMatrix::zeros(2, 2)),
        "number of rows of weights 2",
    );
    assert_refused(
        linear(&[1.0], dmatrix![1.0]),
        "number of columns of weights 1",
    );
}

#[test]
fn impossible_restrictions_fail_the_build() {
    assert_refused(coin().fix(1, 0.0).build(), "coordinates are 0 to 0");
    assert_refused(coin().fix(0, 2.0).build(), "from 0.0 to 1.0");
    assert_refused(coin().fix(0, f64::NAN).build(), "NaN");
    assert_refused(coin().fix(0, 0.0).fix(0, 1.0).build(), "from 0.0 to 0.0");
    assert_refused(
        coin().bound(0, Bounds::new(1.0, 0.0)).build(),
        "restriction of coordinate 0",
    );
    let count = Gibbs::builder().coordinate(Poisson::new(), Parameter::new(|_| 1.0));
    assert_refused(count.fix(0, f64::INFINITY).build(), "inf");
}

#[test]
fn an_unbounded_coordinate_is_named() {
    let weights = dmatrix![0.0, 0.0, 0.5; 0.0, 0.5, 0.0];
    let error = coin()
        .linear([Poisson::new(); 2], &[1.0; 2], &weights)
        .build()
        .unwrap_err();
    assert!(matches!(error, Error::Unbounded { coordinate: 1, .. }));
    assert!(error.to_string().contains("coordinate 1 unbounded"));
}

#[test]
fn graphs_refuse_what_is_no_graph() {
    assert_refused(Graph::from_edges(0, []), "number of nodes 0");
    assert_refused(Graph::from_edges(2, [(1, 1, 1.0)]), "with itself");
    assert_refused(Graph::from_edges(2, [(0, 2, 1.0)]), "nodes are 0 to 1");
    assert_refused(Graph::from_edges(2, [(0, 1, f64::NAN)]), "interaction NaN");
    assert_refused(
        Graph::from_edges(2, [(0, 1, 1.0), (1, 0, 2.0)]),
        "listed with weights",
    );
    assert_refused(
        Graph::from_matrix(&dmatrix![0.0, 1.0; 0.0, 0.0]),
        "symmetric",
    );
    assert_refused(
        Graph::from_matrix(&dmatrix![1.0, 0.0; 0.0, 0.0]),
        "with itself",
    );
    assert_refused(Graph::from_matrix(&dmatrix![0.0, 1.0]), "square");
    assert_refused(Graph::complete(100_000, 1.0), "50 million");
    assert_refused(Graph::lattice(usize::MAX, 2, 1.0), "25 million");
    assert_refused(Graph::periodic_lattice(3, 0, 1.0), "number of nodes 0");

    let twice = Graph::from_edges(2, [(0, 1, 1.0), (1, 0, 1.0)]).unwrap();
    assert!(twice.edges().eq([(0, 1, 1.0)]));
}
