import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from sklearn import cluster

from fastcluster_net import DBSCAN, KMeans, SlidingWindow, Tracker


def blobs(centers, rows, seed=0):
    rng = np.random.default_rng(seed)
    return np.asarray(centers, float)[np.arange(rows) % len(centers)] + 0.3 * rng.normal(size=(rows, 2))


def test_ids_follow_the_objects_and_not_the_order_of_rows():
    tracker = Tracker(max_missed=0)
    for frame in range(6):
        points = blobs([[frame, 0], [-frame, 9]], 400, frame)[:: -1 if frame % 2 else 1]
        ids = tracker.update(points, DBSCAN(1).fit_predict(points))
        assert np.array_equal(ids, points[:, 1] > 4)
    by_id = sorted(tracker.tracks_, key=lambda track: track.id)
    assert [(track.age, track.count) for track in by_id] == [(5, 200), (5, 200)]
    np.testing.assert_allclose([track.velocity for track in by_id], [[1, 0], [-1, 0]], atol=0.05)

    assert len(tracker.update(np.empty((0, 2)), [])) == 0
    assert sorted(tracker.events_) == [("death", 0, None), ("death", 1, None)]


def test_a_window_has_scikit_learns_labels():
    points = np.random.default_rng(0).uniform(0, 30, (3000, 2))
    window, tracker = SlidingWindow(DBSCAN(1), max_rows=900, duration=87.5), Tracker()
    for end in range(300, 3001, 300):
        window.add(points[end - 300 : end], times=np.arange(end - 300, end) / 8)
        expected = cluster.DBSCAN(1).fit_predict(points[max(end - 700, 0) : end])
        assert np.array_equal(window.cluster(), expected) and len(window) == len(expected)
        assert len(set(zip(window.cluster(tracker), expected))) == len(set(expected))


def test_partial_fit_takes_the_steps_of_mini_batch_kmeans_and_survives_a_pickle():
    start = np.array([[0.0, 0], [5, 5], [0, 9]])
    points = blobs(start, 900)
    ours, theirs = KMeans(3, init=start), cluster.MiniBatchKMeans(3, init=start, n_init=1, reassignment_ratio=0)
    for batch in np.split(points, [300, 302, 500]):
        ours = pickle.loads(pickle.dumps(ours.partial_fit(batch)))
        theirs.partial_fit(batch)
    np.testing.assert_allclose(ours.cluster_centers_, theirs.cluster_centers_, atol=1e-12)
    assert list(ours.partial_fit([[np.nan, 9], [5, np.nan]]).labels_) == [2, 1]


def test_bad_input_names_its_cause():
    with pytest.raises(ValueError, match="labels must be a whole number for each of the 2 rows"):
        Tracker().update([[0], [1]], [0])
    with pytest.raises(ValueError, match="max_step"):
        Tracker(max_step=0)
    with pytest.raises(ValueError, match="0 times for 1 rows"):
        SlidingWindow(DBSCAN(), 5, duration=1).add([[0.0]])
    with pytest.raises(TypeError, match="cannot be pickled"):
        pickle.dumps(Tracker())


def test_the_manual_s_example(capsys):
    page = (Path(__file__).parents[2] / "docs" / "tracking.md").read_text("utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", page, re.S)
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print.*# (.*)", example)
