"""The steps for clouds, and boxes."""
import numpy as np
import pytest

import fastcluster_net as fc

RNG = np.random.default_rng(0)
FLOOR = np.c_[RNG.uniform(-15, 15, (3000, 2)), RNG.normal(0, 0.01, 3000)]
CAR = RNG.uniform([4, 2, 0.7], [8, 4, 1.7], (500, 3))
SCAN = np.vstack([FLOOR, CAR])


@pytest.mark.parametrize("steps", [{"remove_ground": True}, {"plane_distance": 0.1, "plane_normal": (0, 0, 1)}])
@pytest.mark.parametrize("kind, options", [(fc.DBSCAN, {"eps": 0.6}), (fc.HDBSCAN, {"min_cluster_size": 20})])
def test_the_floor_is_removed_within_the_range(kind, options, steps):
    labels = kind(**options, **steps, max_range=12).fit_predict(SCAN)
    assert labels[:3000].tolist() == np.where(np.linalg.norm(FLOOR, axis=1) > 12, -1, -2).tolist()
    assert labels[3000:].min() > -2


def test_eps_grows_with_the_range():
    pairs = [[1, 0, 0], [1, 0.9, 0], [100, 0, 0], [100, 0.9, 0]]
    assert fc.DBSCAN(eps=0.5, min_samples=2, eps_growth=0.01).fit_predict(pairs).tolist() == [-1, -1, 0, 0]


def test_a_box_is_measured_for_each_cluster():
    boxes = fc.oriented_boxes(SCAN, np.repeat([-2, 0], [3000, 500]), up=(0, 0, 1))
    np.testing.assert_allclose(boxes, [[6, 3, 1.2, 4, 2, 1, 0, 0, 0]], atol=0.05)
    with pytest.raises(ValueError, match="label for each row"):
        fc.oriented_boxes(SCAN, [0])
