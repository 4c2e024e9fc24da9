"""Point patterns on regions, however Python holds them."""

import numpy as np
import pandas as pd
import pytest

import perfectsim as ps

RING = [(0.0, 0.0), (2.0, 0.0), (2.5, 1.0), (0.0, 1.5)]


class Shape:
    """What shapely and geopandas offer."""

    @property
    def __geo_interface__(self):
        return {"type": "Polygon", "coordinates": (tuple(RING + RING[:1]),)}


def draws(region):
    return np.concatenate(ps.Strauss(intensity=10, region=region).sample(3, seed=1))


def test_a_region_gives_the_same_draws_however_it_is_held(tmp_path):
    path = tmp_path / "plot.wkt"
    path.write_text("POLYGON ((0 0, 2 0, 2.5 1, 0 1.5))")
    frame = pd.DataFrame(RING, columns=["x", "y"])
    held = [Shape(), Shape().__geo_interface__, RING, np.array(RING), frame, frame.to_dict("list")]
    for region in held:
        np.testing.assert_array_equal(draws(region), draws(path))


def test_a_ring_that_crosses_itself_is_refused_with_the_place():
    with pytest.raises(ValueError, match=r"region.*\(1.0, 1.0\).*crosses itself"):
        draws([(0, 0), (2, 2), (2, 0), (0, 2)])


def test_types_are_a_third_column():
    model = ps.MultitypeStrauss(intensity=[20, 10], gamma=[[0.2, 0.9], [0.9, 0.5]], radius=0.05)
    (pattern,) = model.sample(1, seed=1)
    assert pattern.shape[1] == 3
    assert set(model.to_pandas(5, seed=1)["type"]) == {1, 2}
