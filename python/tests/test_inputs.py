"""The forms in which users hold their data, and the errors that bad data get."""

import copy
import fractions
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import perfectsim as ps

EDGES = [(0, 1, 0.5), (1, 2, -1.0), (0, 3, 2.0)]
MATRIX = np.array([[0, 0.5, 0, 2], [0.5, 0, -1, 0], [0, -1, 0, 0], [2, 0, 0, 0]])
SIGMA = np.array([[4, 1, 0], [1, 3, 1], [0, 1, 2]])
PLACES = ["oslo", "bern", "rome"]


def draws(model):
    return model.sample(50, seed=1).tolist()


def graph_of(labels):
    graph = nx.Graph()
    graph.add_nodes_from(labels)
    graph.add_weighted_edges_from((labels[i], labels[j], weight) for i, j, weight in EDGES)
    return graph


@pytest.mark.parametrize(
    "graph",
    [
        {"edges": EDGES},
        {"edges": iter(EDGES)},
        {"edges": np.asfortranarray(EDGES[::-1], dtype=">f4")},
        {"edges": EDGES + [(j, i, weight) for i, j, weight in EDGES]},
        {"edges": np.array(EDGES)[:, :2].astype("uint8"), "weight": [0.5, -1, 2]},
        {"edges": {(i, j): weight for i, j, weight in EDGES}},
        {"edges": [("wxyz"[i], "wxyz"[j], weight) for i, j, weight in EDGES]},
        {"edges": pd.DataFrame(EDGES)},
        {"edges": pd.DataFrame(EDGES, columns=["from", "to", "weight"], index=[7, 5, 6])},
        {"edges": graph_of(range(4))},
        {"edges": graph_of(range(4)).to_directed().edges(data=True), "node_ids": "numbers"},
        {"edges": scipy.sparse.triu(MATRIX)},
        {"matrix": graph_of("abcd")},
        {"matrix": MATRIX.tolist()},
        {"matrix": pd.DataFrame(MATRIX)},
        {"matrix": scipy.sparse.csc_array(MATRIX)},
        {"matrix": scipy.sparse.lil_matrix(MATRIX)},
    ],
)
def test_every_form_of_a_graph_gives_one_model(graph):
    assert draws(ps.Ising(**graph, interaction=0.3)) == draws(ps.Ising(matrix=0.3 * MATRIX))


@pytest.mark.parametrize(
    "labels", [[2, 0, 3, 1], [40, 1, 7, 2], [(0, 1), (0, 0), (1, 0), (1, 1)], [1, "1", 2.5, ""]]
)
def test_a_graphs_labels_name_its_nodes_in_its_order(labels):
    graph, field = graph_of(labels), [0.3, -2, 1, 0]
    by_label = dict(reversed(list(zip(labels, field, strict=True))))
    series = pd.Series(by_label.values(), pd.Index(list(by_label), tupleize_cols=False))
    expected = draws(ps.Ising(edges=EDGES, field=field, fix={1: 1}))
    for given in (field, by_label, series):
        model = ps.Ising(edges=graph, field=given, fix={labels[1]: 1})
        assert draws(model) == expected
    assert model.columns == labels
    assert list(model.to_pandas(3)[labels[1]]) == [1, 1, 1]


@pytest.mark.filterwarnings("ignore:nodes. no column is named")
def test_a_default_index_holds_labels_only_where_the_nodes_are_its_numbers():
    field = pd.Series([0.3, -2, 1, 0], name="field")
    for labels, order in [([2, 0, 3, 1], [2, 0, 3, 1]), ([4, 1, 2, 3], [0, 1, 2, 3])]:
        expected = draws(ps.Ising(edges=EDGES, field=field.to_numpy()[order]))
        assert draws(ps.Ising(edges=graph_of(labels), field=field)) == expected
        assert draws(ps.Ising(edges=graph_of(labels), nodes=field.to_frame())) == expected


def test_a_table_of_nodes_is_matched_by_its_index_or_its_key():
    graph, field = graph_of(["NA", "Total", "#1", "a,b"]), [0.3, -2, 1, 0]
    table = pd.DataFrame({"node": list(graph), "field": field}).sort_values("field")
    expected = draws(ps.Ising(edges=EDGES, field=field))
    for nodes in (table, table.set_index("node"), table.to_dict("list")):
        assert draws(ps.Ising(edges=graph, nodes=nodes)) == expected
    assert draws(ps.Ising(edges=EDGES, nodes=table[["field"]])) == expected


def test_unlabelled_nodes_count_from_0_in_files_and_tables_too(tmp_path):
    np.savetxt(tmp_path / "matrix.csv", MATRIX, delimiter=",")
    table = pd.DataFrame({"field": [0.0, 0.1, 0.2]})
    for given in ({"matrix": tmp_path / "matrix.csv"}, {"nodes": table}):
        means = ps.Ising(**given, interaction=0.1, fix={1: -1}).sample(200, seed=1).mean(axis=0)
        assert list(np.flatnonzero(means == -1)) == [1]


def test_weights_can_be_chosen_or_dropped():
    graph = nx.Graph((i, j, {"weight": 9, "cost": weight}) for i, j, weight in EDGES)
    plain = draws(ps.Ising(edges=[edge[:2] for edge in EDGES]))
    assert draws(ps.Ising(edges=graph, weight="cost")) == draws(ps.Ising(edges=EDGES))
    for edges in (graph, EDGES, np.array(EDGES)):
        assert draws(ps.Ising(edges=edges, weight=None)) == plain
        assert draws(ps.Ising(edges=edges, weight="none")) == plain


def test_nodes_in_no_edge_are_kept():
    graph = graph_of("abcd")
    graph.add_node("alone")
    assert ps.Ising(edges=graph).columns[-1] == "alone"
    assert ps.Ising(edges=np.array(EDGES), dimension=6).sample(1).shape == (1, 6)
    assert ps.Ising(edges=nx.empty_graph(3)).sample(1).shape == (1, 3)


def test_a_lattice_takes_pictures_and_sites():
    field, seen = np.arange(6).reshape(2, 3) / 10, np.full((2, 3), np.nan)
    seen[1, 0] = -1
    lattice = {"lattice": (2, 3), "interaction": 0.2}
    expected = draws(ps.Ising(**lattice, field=field.ravel(), fix={3: -1}))
    for fix in ({(1, 0): -1}, seen, np.ma.masked_equal(np.nan_to_num(seen), 0)):
        assert draws(ps.Ising(**lattice, field=np.asfortranarray(field), fix=fix)) == expected


def test_potts_fields_have_the_colours_along_their_last_axis():
    field, lattice = (
        np.arange(18).reshape(2, 3, 3) ** 2 % 5,
        {"lattice": (2, 3), "interaction": 0.3},
    )
    table = pd.DataFrame(field.reshape(6, 3), columns=["field1", "field2", "field3"])
    expected = draws(ps.Potts(colours=3, **lattice, nodes=table[::-1]))
    for given in (field, field.reshape(6, 3), table):
        assert draws(ps.Potts(colors=3, **lattice, field=given)) == expected
    for misplaced in (table.T.to_numpy(), field.transpose(1, 0, 2), table[::-1]):
        with pytest.raises(ValueError, match=r"field: .*nodes"):
            ps.Potts(colours=3, **lattice, field=misplaced)
    with pytest.raises(ValueError, match="two names"):
        ps.Potts(colours=3, colors=3, **lattice)


@pytest.mark.parametrize(
    "sigma",
    [
        *(SIGMA.astype(kind) for kind in ("i1", "u8", "f2", ">f8", np.longdouble, object)),
        np.repeat(SIGMA[::-1], 2, axis=1)[::-1, ::2],
        [[fractions.Fraction(int(entry)) for entry in row] for row in SIGMA],
        pd.DataFrame(SIGMA).astype("Int64"),
        scipy.sparse.coo_array(SIGMA),
    ],
)
def test_a_matrix_may_have_any_layout_and_type(sigma):
    expected = draws(ps.TruncatedNormal(covariance=SIGMA.astype(float), upper=3.0))
    assert draws(ps.TruncatedNormal(covariance=sigma, upper=np.int8(3))) == expected


def test_single_precision_may_be_asymmetric_by_its_own_rounding():
    sigma = SIGMA.astype("f4")
    sigma[0, 1] = np.nextafter(sigma[0, 1], np.float32(2))
    assert np.allclose(
        *(draws(ps.TruncatedNormal(covariance=each)) for each in (sigma, SIGMA)), 1e-3
    )
    for asymmetric in (sigma.astype(float), np.triu(sigma)):
        with pytest.raises(ValueError, match="not symmetric"):
            ps.TruncatedNormal(covariance=asymmetric)


def test_a_model_keeps_its_own_copy_of_the_data():
    sigma = SIGMA.astype(float)
    model = ps.TruncatedNormal(covariance=sigma)
    before = draws(model)
    sigma *= 2
    assert draws(model) == draws(copy.deepcopy(model)) == before


def test_a_frames_columns_are_matched_to_its_rows():
    frame = pd.DataFrame(SIGMA, PLACES, PLACES)[sorted(PLACES)]
    model = ps.TruncatedNormal(covariance=frame, mean=pd.Series({"rome": 3, "oslo": 1, "bern": 2}))
    assert model.columns == PLACES
    assert draws(model) == draws(ps.TruncatedNormal(covariance=SIGMA, mean=[1, 2, 3]))


def test_states_are_labels_or_else_positions():
    moves = np.array([[0.5, 0.5], [0.25, 0.75]])
    positions = draws(ps.MarkovChain(moves))
    assert set(positions) == {0, 1}
    for labels in (["dry", "wet"], [10, -5], [(0, 0), (0, 1)]):
        chain = ps.MarkovChain(pd.DataFrame(moves, labels, labels))
        assert draws(chain) == [labels[position] for position in positions]


def test_counts_come_as_a_frame_a_dict_or_arrays():
    # The last row is the sum of those above, as a row of totals in a file would be.
    count, exposure = [1, 2, 4, 7], [0.1 + 0.2, 1.7, 2.0, 4.0]
    frame = pd.DataFrame({"site": ["a", "NA", "c", "Total"], "n": count, "t": exposure})
    expected = draws(ps.PoissonGamma(count=count, exposure=np.array(exposure)))
    for data in ({"count": count, "exposure": exposure}, np.column_stack([count, exposure])):
        assert draws(ps.PoissonGamma(data)) == expected
    indexed = frame.set_index("site")
    for model in (
        ps.PoissonGamma(frame, count="n", exposure="t", names="site"),
        ps.PoissonGamma(frame.to_records(), count="n", exposure="t", names=list(frame.site)),
        ps.PoissonGamma(indexed, count="n", exposure="t"),
        ps.PoissonGamma(count=indexed.n, exposure=indexed.t),
    ):
        assert draws(model) == expected
        assert model.columns == ["beta", *(f"lambda[{site}]" for site in frame.site)]


def test_a_regression_comes_as_a_frame_or_arrays():
    x = np.array([[-1, 0.5], [0, 0.1], [0.5, -2], [2, 1 / 3]])
    frame = pd.DataFrame({"dose": x[:, 0], "age": x[:, 1], "died": [False, True, False, True]})
    frame["note"] = ["", None, 'said "no",\nleft', pd.Timestamp(0)]
    named = ps.Probit(frame, response="died", covariates=["dose", "age"], prior_sd=2)
    parts = ps.Probit(response=frame.died, covariates=frame[["dose", "age"]], prior_sd=2)
    arrays = ps.Probit(response=[0, 1, 0, 1], covariates=x, prior_sd=2)
    assert draws(named) == draws(parts) == draws(arrays)
    assert named.columns == parts.columns == ["intercept", "dose", "age"]
    assert named.facts["marginal likelihood"].standard_error > 0
    lone = ps.Probit(response=frame.died, covariates=frame.dose, prior_sd=2, no_intercept=True)
    assert (lone.columns, lone.sample(3).shape) == (["dose"], (3, 1))
    with pytest.raises(ValueError, match="different indexes"):
        ps.Probit(response=frame.died[::-1], covariates=frame[["age"]], prior_sd=2)


def test_constraints_are_matched_to_the_coordinates_by_label():
    gap = pd.DataFrame({"rome": [1], "oslo": [-1], "bern": [0]}, index=["gap"])
    sigma = pd.DataFrame(SIGMA, PLACES, PLACES)
    labelled = ps.TruncatedNormal(covariance=sigma, constraints=gap, lower={"gap": 2})
    plain = ps.TruncatedNormal(covariance=SIGMA, constraints=[-1, 0, 1], lower=2)
    assert draws(labelled) == draws(plain)


def test_what_was_skipped_or_is_approximate_gives_a_warning(tmp_path):
    (tmp_path / "edges.csv").write_text("from,to\n1,2\n2,3\n1,2\n")
    for make, words in [
        (lambda: ps.Ising(edges=tmp_path / "edges.csv"), "repeated edge on line 4"),
        (lambda: ps.Ising(edges=[(0, 1), (0, 1)]), "1 repeated edge"),
        (lambda: ps.Ising(edges=[(1, 2)]), "node 0 is in no edge"),
        (lambda: ps.AutoGamma(epsilon=0.01), "with `epsilon` the draws are approximate"),
    ]:
        with pytest.warns(ps.InputWarning, match=words) as caught:
            model = make()
        assert caught[0].filename == __file__
        assert any(words in note for note in model.notes)


@pytest.mark.parametrize(
    ("model", "keywords", "message"),
    [
        (ps.AutoGamma, {"rate": [1, -2]}, "rate, node 1: invalid rate -2"),
        (ps.AutoGamma, {"rate": [1, "b"]}, "rate: 'b' at position 1 is not a number"),
        (ps.AutoGamma, {"rate": np.ma.array([1, 2], mask=[0, 1])}, "rate, node 1"),
        (ps.AutoGamma, {"rate": np.array([1j, 1])}, "rate: expected real numbers"),
        (ps.AutoGamma, {"coupler": "glue"}, 'coupler: "glue" is not one of'),
        (ps.Ising, {"lattice": (3, 3)}, "`interaction` is needed, unless `edges`"),
        (ps.Ising, {"lattice": (3, 0.5)}, "lattice: expected (rows, columns)"),
        (ps.Ising, {"lattice": (2, 3), "field": np.ones((3, 2))}, "the lattice's shape (2, 3)"),
        (ps.Ising, {"edges": EDGES, "lattice": (2, 2)}, "only one of `lattice` and `edges`"),
        (ps.Ising, {"edges": [(0, 1), (2, -1)]}, "edges: row 1 has the node -1"),
        (ps.Ising, {"edges": [(0, 1.5)]}, "edges: row 0 has the node 1.5"),
        (ps.Ising, {"edges": [(0, 1), (1, 1)]}, "from 1 to 1 with weight 1 is a self-loop"),
        (ps.Ising, {"edges": [(0, 1, 1), (1, 0, 2)]}, "has the weights 1 and 2"),
        (ps.Ising, {"edges": MATRIX}, "a matrix of weights goes in `matrix`"),
        (ps.Ising, {"edges": graph_of("abcd"), "weight": "cost"}, "no edge has the attribute"),
        (ps.Ising, {"edges": graph_of("abcd"), "fix": {"e": 1}}, 'there is no node "e"'),
        (ps.Ising, {"edges": graph_of("abcd"), "field": {"a": 1}}, 'field, node "b": it has no'),
        (ps.Ising, {"edges": pd.DataFrame({"from": [0, 1], "to": [1, None]})}, "edges, row 1: "),
        (ps.Ising, {"edges": "absent.csv"}, "edges: cannot read 'absent.csv'"),
        (ps.PoissonGamma, {"count": [1, -2], "exposure": [1, 1]}, "data, row 1: "),
        (ps.PoissonGamma, {"count": [1, 2], "exposure": [1]}, "'exposure' has 1 rows"),
        (ps.PoissonGamma, {"data": {"n": [1]}}, 'there is no column "count"'),
        (ps.TruncatedNormal, {"covariance": np.triu(SIGMA)}, "entry (0, 1) is 1.0"),
        (ps.TruncatedNormal, {"covariance": SIGMA[:2]}, "covariance: the matrix has 2 rows"),
        (ps.MarkovChain, {"matrix": [[0.5, 0.5], [0.5, 0.6]]}, "matrix: the row of state 1"),
        (ps.MarkovChain, {"matrix": pd.DataFrame(SIGMA, PLACES, list("abc"))}, "row 'oslo' has no"),
    ],
)
def test_an_error_names_the_keyword_the_place_and_the_cause(model, keywords, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        model(**keywords)


def test_an_error_in_a_file_gives_its_line(tmp_path):
    (tmp_path / "counts.csv").write_text("count,exposure\n1,1\nmany,1\n")
    with pytest.raises(ValueError, match=r"data='.*counts\.csv', line 3: .*many"):
        ps.PoissonGamma(tmp_path / "counts.csv")


def test_a_wrong_call_is_a_type_error():
    with pytest.raises(TypeError, match="did you mean 'interaction'"):
        ps.Ising(interactoin=1)
    with pytest.raises(TypeError, match="only keywords"):
        ps.TruncatedNormal(SIGMA)
