//! A mistake in a formula or a name is an error that says where it lies.

use perfectsim::gibbs::family::Poisson;
use perfectsim::gibbs::{Conditional, Formula, Gibbs, GibbsBuilder, Parameter};
use perfectsim::{BoundingChain, Bounds, Error, Independent, Sampler};

use super::mistakes::assert_refused;

/// A fair coin z, and then y.
fn with_coin(law: Conditional) -> GibbsBuilder {
    let coin = Gibbs::builder().conditional("z", Conditional::bernoulli(0.5));
    coin.conditional("y", law)
}

fn draws(builder: GibbsBuilder) -> Result<Vec<Vec<f64>>, Error> {
    Sampler::new(&builder.build()?, 1).batch(0..50)
}

#[test]
fn a_wrong_conditional_is_refused_when_the_model_is_built() {
    let [y, z, w] = ["y", "z", "w"].map(Formula::coordinate);
    let nested = (0..100_000).fold(z.clone(), |inner, _| inner.abs());
    let doubled = (0..80).fold(z.clone(), |half, _| half.max(&half));
    let cases = [
        (Conditional::poisson(&w), "\"w\", and no coordinate has"),
        (Conditional::poisson(&y), "the other coordinates only"),
        (Conditional::poisson(f64::NAN * &z), "it holds NaN"),
        (Conditional::poisson(&z / 0.0), "must be finite"),
        (
            Conditional::poisson(&z - 2.0),
            "mean of coordinate 1 (y), -1.0",
        ),
        (Conditional::poisson((&z - 2.0).ln()), "(y), NaN"),
        (Conditional::poisson(nested), "may nest 256 deep"),
        (Conditional::poisson(doubled), "have 10000000 terms"),
        (
            Conditional::normal(&z, 0),
            "precision of coordinate 1 (y), 0.0",
        ),
        (Conditional::normal(&z, -1), "must be positive"),
        (Conditional::gamma(0, &z), "shape of coordinate 1 (y), 0.0"),
        (Conditional::gamma(1, 0), "rate of coordinate 1 (y), 0.0"),
        (Conditional::beta(&z, 0), "second shape of"),
        (
            Conditional::binomial(2.5, &z),
            "trials of coordinate 1 (y), 2.5",
        ),
        (Conditional::bernoulli(1.5), "its family takes 0.0 to 1.0"),
        (Conditional::categorical([0.0; 0]), "at least one"),
        (Conditional::categorical([1, -1]), "weight of coordinate 1"),
    ];
    for (law, words) in cases {
        assert_refused(with_coin(law).build(), words);
    }
}

#[test]
fn parameters_that_give_no_law_fail_the_draw() {
    let z = Formula::coordinate("z");
    let cases = [
        (Conditional::bernoulli(2.0 * &z), "(y) has probability 2.0"),
        (Conditional::normal((&z - 0.5).sqrt(), 1), "has mean NaN"),
        (Conditional::normal(z.select([1.0]), 1), "has mean NaN"),
        (
            Conditional::binomial(&z / 2.0, 0.25),
            "no law at trials 0.5, probability 0.25",
        ),
        (Conditional::categorical([&z, &z]), "no law at weight 0.0"),
        (Conditional::beta(&z, &z), "coordinate 1 (y) has no law"),
    ];
    for (law, words) in cases {
        assert_refused(draws(with_coin(law)), words);
    }
}

#[test]
fn names_are_checked_and_reach_errors() {
    let closure = || Gibbs::builder().coordinate(Poisson::new(), Parameter::new(|_| -1.0));
    assert_refused(
        draws(closure().names(["n"])),
        "coordinate 0 (n) has parameter",
    );
    assert_refused(closure().names(["n", "m"]).build(), "number of names 2");
    let reversed = Parameter::new(|v| 1.0 + v[1]).falls_with([1]);
    let count = Gibbs::builder()
        .coordinate(Poisson::new(), reversed)
        .names(["n"]);
    let builder = count.conditional("z", Conditional::bernoulli(0.5));
    assert_refused(draws(builder), "failed at n: the lower bound");
    let coins = || with_coin(Conditional::bernoulli(0.5));
    let twice = coins().conditional("z", Conditional::poisson(1));
    assert_refused(twice.build(), "\"z\": coordinates 0 and 2 both");
    assert_refused(coins().fix(1, 3.0).build(), "coordinate 1 (y)");
    let model = coins().build().unwrap();
    assert_eq!(model.coordinate_name(1).as_deref(), Some("y"));
    assert_eq!(model.coordinate_name(2), None);
}

#[test]
fn one_call_bounds_the_infinite_ends_and_no_others() {
    let pair = || {
        let [u, v] = ["u", "v"].map(Formula::coordinate);
        with_coin(Conditional::gamma(1, 1))
            .conditional("u", Conditional::normal(v / 2.0, 1))
            .conditional("v", Conditional::normal(u / 2.0, 1))
    };
    assert_refused(pair().build(), "coordinate 2 (u) unbounded");
    let bounded = |lower, upper| pair().bound_unbounded(Bounds::new(lower, upper));
    let own = Bounds::new(-1e4, f64::INFINITY);
    let start = bounded(-50.0, 60.0).bound(3, own).build().unwrap().start();
    assert_eq!(start.lower, [0.0, 0.0, -50.0, -1e4]);
    assert_eq!(start.upper, [1.0, 60.0, 60.0, 60.0]);
    assert_refused(bounded(1.0, -1.0).build(), "least first");
    assert_refused(bounded(f64::NAN, 1.0).build(), "least first");
    assert_refused(bounded(-2.0, -1.0).build(), "coordinate 1 (y)");
    assert_refused(bounded(0.0, f64::INFINITY).build(), "unbounded");
}
