"""Models in the BUGS language."""

import numpy as np
import pandas as pd
import pytest

import perfectsim as ps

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
    posterior = ps.Model(text, data={"A": matrix}).to_arviz(5, seed=1).posterior
    np.testing.assert_allclose(posterior["near"][0, 4], matrix, atol=1e-8)
    assert list(posterior["coin_unit"]) == [1, 2, 3, 4]
    np.testing.assert_array_equal(posterior["heads"], posterior["coin"].sum("coin_unit"))


def test_a_mistake_shows_its_line_or_its_name():
    with pytest.raises(ValueError, match=r"line 2: prior is neither.*\n +rate ~ .*\n +\^"):
        ps.Model(COUNTS, data={"y": [1], "t": [1]})
    with pytest.raises(ValueError, match="data: 'y'"):
        ps.Model(COUNTS, data={"y": [[1, 2], [3]]})
