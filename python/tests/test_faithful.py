"""No count, variable or edge changes on its way in or out."""

import networkx as nx
import numpy as np
import pytest

import perfectsim as ps


def test_counts_beyond_int64_come_as_floats():
    huge = ps.Model("model { k ~ dpois(1e19) }").sample(5, seed=1)
    assert huge.dtype == np.float64
    np.testing.assert_allclose(huge, 1e19, rtol=1e-8)

    model = ps.Model("model { b ~ dnorm(0, 0.001); k ~ dpois(exp(b)); j <- -k; n ~ dpois(3) }")
    draws = dict(zip(model.columns, model.sample(200, seed=1).T, strict=True))
    assert draws["k"].max() > 2.0**63
    table, posterior = model.to_pandas(200, seed=1), model.to_arviz(200, seed=1).posterior
    for name, values in draws.items():
        np.testing.assert_array_equal(table[name], values)
        np.testing.assert_array_equal(posterior[name][0], values)
    assert table["n"].dtype == posterior["n"].dtype == np.int64


def test_counts_that_fit_are_int64():
    model = ps.Model("model { k ~ dpois(1e18); n ~ dpois(3) }")
    draws = model.sample(40_000, seed=1)
    assert draws.dtype == model.sample(0).dtype == np.int64
    np.testing.assert_allclose(draws.mean(axis=0), [1e18, 3], rtol=0.02)
    np.testing.assert_array_equal(draws[-1:], model.sample(1, seed=1, start=39_999))


def test_a_variable_named_like_a_dimension_is_kept():
    model = ps.Model("""model {
      draw ~ dexp(1); chain ~ dexp(2); draw_ ~ dexp(3); x_unit ~ dexp(4)
      for (i in 1:2) { x[i] ~ dexp(5) }
    }""")
    with pytest.warns(ps.InputWarning, match="is taken in ArviZ"):
        posterior = model.to_arviz(5, seed=1).posterior
    table = model.to_pandas(5, seed=1)
    names = {"draw": "draw__", "chain": "chain_", "draw_": "draw_", "x_unit": "x_unit"}
    for column, variable in names.items():
        np.testing.assert_array_equal(posterior[variable][0], table[column])
    np.testing.assert_array_equal(posterior["x"][0], table[["x[1]", "x[2]"]])


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_the_key_of_a_multigraph_is_no_weight(kind):
    def draws(edges, **keywords):
        return ps.Ising(edges=edges, interaction=1, **keywords).sample(50, seed=1)

    graph = kind([(0, 1), (1, 2)])
    expected = draws([(0, 1), (1, 2)])
    for edges in list(graph.edges), iter(graph.edges), np.array(list(graph.edges)):
        with pytest.raises(ValueError, match="multigraph"):
            draws(edges)
    with pytest.raises(ValueError, match="multigraph"):
        draws(list(kind([("a", "b"), ("a", "b")]).edges))
    views = graph.edges, graph.edges([0, 1], keys=True), graph.edges(keys=True, data=True)
    for edges in graph, *views, list(graph.edges(data=True)):
        np.testing.assert_array_equal(draws(edges), expected)
    np.testing.assert_array_equal(draws(list(graph.edges), weight=None), expected)
    for unlinked in [(0, 1, 0.0)], {(0, 1): 0}:
        np.testing.assert_array_equal(draws(unlinked), draws(np.array([[0, 1, 0.0]])))
