"""Models in the BUGS language."""

import pickle

import numpy as np
import pandas as pd
import pytest

import perfectsim as ps

TREND = "model { for (i in 1:length(y)) { y[i] ~ dnorm(mu * i, 1) }; mu ~ dnorm(0, 1) }"
COUNTS = """model {
  rate ~ dgamma(2, prior)
  for (i in 1:length(y)) {
    y[i] ~ dpois(rate * t[i])
  }
}"""


def test_every_form_of_text_and_data_gives_the_same_draws(tmp_path):
    (tmp_path / "counts.bug").write_text(COUNTS)
    (tmp_path / "counts.R").write_text("y <- c(3L, NA, 5L)\nt <- c(0.1, 2, 3)\nprior <- 1")
    frame = pd.DataFrame({"site": list("abc"), "y": [3, None, 5], "t": [0.1, 2, 3]})
    masked = np.ma.masked_equal([3, -1, 5], -1)
    first = ps.Model(COUNTS, data={"y": [3, None, 5], "t": (0.1, 2, 3), "prior": 1})
    assert (first.columns, first.method) == (["rate", "y[2]"], "gibbs")
    with pytest.warns(ps.InputWarning, match="took as missing 1 value"):
        from_frame = ps.Model(COUNTS, data=[frame, {"prior": np.int64(1)}])
    for other in (
        from_frame,
        ps.Model(COUNTS, data={"y": masked, "t": frame["t"], "prior": 9}, set={"prior": 1}),
        ps.Model(file=tmp_path / "counts.bug", data=tmp_path / "counts.R"),
    ):
        np.testing.assert_array_equal(other.sample(20, seed=1), first.sample(20, seed=1))
    # The posterior is Gamma(10, 4.1).
    error = first.sample(10_000, seed=1)[:, 0].mean() - 10 / 4.1
    assert abs(error) < 5 * 10**0.5 / 4.1 / 100


def test_arviz_gets_each_array_in_its_shape():
    text = """model {
      for (i in 1:2) { for (j in 1:3) { near[i, j] ~ dnorm(A[i, j], 1e20) } }
      for (j in 1:4) { coin[j] ~ dbern(0.5) }
      heads <- sum(coin)
    }"""
    matrix = np.asfortranarray(np.arange(6.0).reshape(2, 3))
    with pytest.warns(ps.InputWarning, match="nothing is observed"):
        posterior = ps.Model(text, data={"A": matrix}).to_arviz(5, seed=1).posterior
    np.testing.assert_allclose(posterior["near"][0, 4], matrix, atol=1e-8)
    assert list(posterior["coin_unit"]) == [1, 2, 3, 4]
    np.testing.assert_array_equal(posterior["heads"], posterior["coin"].sum("coin_unit"))


def test_a_mistake_shows_its_line_or_its_name():
    with pytest.raises(ValueError, match=r"line 2: prior is neither.*\n +rate ~ .*\n +\^"):
        ps.Model(COUNTS, data={"y": [1], "t": [1]})
    with pytest.raises(ValueError, match="y in the data cannot be used: its rows differ"):
        ps.Model(COUNTS, data={"y": [[1, 2], [3]]})


MEAN = "model { for (i in 1:length(y)) { y[i] ~ dnorm(mu * i, 1) }; mu ~ dnorm(0, 0.01) }"


def draws(text, data):
    model = ps.Model(text, data=data)
    return model.columns, pickle.loads(pickle.dumps(model)).sample(3, seed=1).tolist()


def test_a_frame_keeps_its_rows_and_its_header_whatever_the_cells_say():
    frame = pd.DataFrame(
        {
            "y": [10, 2, 3],
            "outlier": ["y", None, "Total"],
            "lists": [[1], [2, 3], {}],
            "when": pd.to_datetime(["2020-01-01", None, "2020-01-03"]),
            "mixed": [1j, "a", object()],
        }
    )
    right = draws(MEAN, {"y": [10, 2, 3]})
    assert draws(MEAN, frame) == right
    assert draws(MEAN, {"y": [10, 2, 3], "meta": {"a": 1}, "ragged": [[1], [2, 3]]}) == right
    assert draws(MEAN, [{"y": 10}, {"y": 2}, {"y": 3}]) == right
    assert draws(MEAN, pd.DataFrame({" y": ["10", "2,0", "3.0"]})) == right
    assert '"outlier"' in ps.Model(MEAN, data=frame).notes[-1]
    for dtype in ("float64", "Int64", "object", "string"):
        with pytest.warns(ps.InputWarning, match="took as missing 1 value"):
            gapped = draws(MEAN, pd.DataFrame({"y": pd.Series([3, None, 5], dtype=dtype)}))
        assert gapped == draws(MEAN, {"y": [3, None, 5]})


def test_a_frames_dict_gives_the_frames_draws():
    frame = pd.DataFrame({"y": [10, 2, 3], "id": list("abc")}, index=[7, 1, 4])
    shuffled = {"id": {1: "b", 4: "c", 7: "a"}, "y": frame.y.to_dict()}
    for data in frame.to_dict(), frame.to_dict("index"), frame.set_index("id").to_dict():
        assert draws(TREND, data) == draws(TREND, frame)
    assert draws(TREND, shuffled) == draws(TREND, frame.sort_index())


def test_a_mask_at_any_depth_is_a_missing_value():
    text = "model { for (j in 1:2) { y[1, j] ~ dnorm(mu, 1) }; mu ~ dnorm(0, 1) }"
    row = np.ma.array([1, 99], mask=[0, 1])
    words = np.ma.array(["1", "junk"], mask=[0, 1])
    for masked in ([row], (row,), [list(row)], iter([row]), row[None], [words]):
        assert draws(text, {"y": masked}) == draws(text, {"y": [[1, None]]})


def test_text_is_an_index_and_labels_the_columns():
    text = """model {
      for (i in 1:length(y)) { y[i] ~ dnorm(a[g[i]], 1) }
      for (j in 1:max(g)) { a[j] ~ dnorm(0, 1) }
    }"""
    y, g = [1.0, 5.0, 9.0], ["west", "NA", "west"]
    right = ["a[NA]", "a[west]"], draws(text, {"y": y, "g": [2, 1, 2]})[1]
    for data in ({"y": y, "g": g}, {"y": y, "g": np.array(g, "S")}, pd.DataFrame({"y": y, "g": g})):
        assert draws(text, data) == right
    assert draws(text, pd.DataFrame({"y": y, "g": g}).set_index("g")) == right
    ordered = pd.DataFrame({"y": y, "g": pd.Categorical(g, ["west", "NA"])})
    assert ps.Model(text, data=ordered).columns == ["a[west]", "a[NA]"]
    assert ps.Model(text, data={"y": y, "g": ["07", "12", "07"]}).columns == ["a[07]", "a[12]"]
    with pytest.raises(ValueError, match='y in the data holds text, such as "west"'):
        ps.Model(text, data={"y": g, "g": g})


def test_arviz_gets_levels_as_coordinates():
    text = """model {
      for (i in 1:2) { y[i] ~ dnorm(a[g[i], 1], 1) }
      for (j in 1:2) { for (k in 1:3) { a[j, k] ~ dnorm(0, 1) } }
    }"""
    model = ps.Model(text, data={"y": [1, 2], "g": ["Ulm", "Paris, TX"]})
    posterior = model.to_arviz(2, seed=1).posterior
    assert list(posterior["a_dim_0"]) == ["Paris, TX", "Ulm"]
    assert list(posterior["a_dim_1"]) == [1, 2, 3]


def test_doubtful_data_give_a_warning_and_no_data_give_none():
    text = "model { for (i in 1:4) { y[i] ~ dnorm(mu, 1) }; mu ~ dnorm(0, 1) }"
    with pytest.warns(ps.InputWarning, match='^nothing is observed.* of y, .* use "response"'):
        ps.Model(text, data=pd.DataFrame({"response": [3, 4, 5, 8]}))
    with pytest.warns(ps.InputWarning, match="row 4 .* is the sum"):
        ps.Model(text, data=pd.DataFrame({"id": ["a", "b", "c", "All"], "y": [3, 4, 5, 12]}))
    assert ps.Model(text).notes == []
