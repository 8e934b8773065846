"""The installed Python package, against scikit-learn."""
import pickle
import threading
import time

import numpy as np
import pandas as pd
import pytest
from sklearn import cluster
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score
from sklearn.utils.estimator_checks import parametrize_with_checks

import fastcluster_net as fc


@parametrize_with_checks(
    [
        fc.DBSCAN(),
        fc.HDBSCAN(),
        fc.KMeans(),
        fc.MeanShift(),
        fc.FuzzyCMeans(),
        fc.KCMM(),
        fc.GaussianMixture(),
        fc.AutoCluster(),
    ]
)
def test_scikit_learns_own_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    "columns, eps, dtype", [(2, 0.2, float), (3, 0.5, np.float32), (8, 2.0, float), (40, 7.5, float)]
)
def test_dbscan_is_a_drop_in(columns, eps, dtype):
    rows = make_blobs(4000, columns, centers=9, random_state=columns)[0].astype(dtype)
    ours, theirs = fc.DBSCAN(eps, min_samples=6, n_jobs=3).fit(rows), cluster.DBSCAN(eps, min_samples=6).fit(rows)
    assert 0 < len(theirs.core_sample_indices_) < len(rows)
    for name in ("labels_", "core_sample_indices_", "components_"):
        np.testing.assert_array_equal(getattr(ours, name), getattr(theirs, name))


@pytest.mark.parametrize("steps", [1, 4, 300])
def test_kmeans_takes_the_same_steps(steps):
    rows = np.random.default_rng(0).random((5000, 7))
    ours, theirs = (module.KMeans(20, init=rows[:20], n_init=1, max_iter=steps).fit(rows) for module in (fc, cluster))
    np.testing.assert_array_equal(ours.labels_, theirs.labels_)
    np.testing.assert_allclose(ours.cluster_centers_, theirs.cluster_centers_)
    assert (ours.n_iter_, ours.inertia_) == (theirs.n_iter_, pytest.approx(theirs.inertia_))


@pytest.mark.parametrize("seeding", ["all", "bins"])
def test_mean_shift_finds_the_same_partition(seeding):
    rows = make_blobs(600, 2, centers=6, random_state=1)[0]
    theirs = cluster.MeanShift(bandwidth=1.5, bin_seeding=seeding == "bins").fit_predict(rows)
    assert adjusted_rand_score(theirs, fc.MeanShift(bandwidth=1.5, seeding=seeding).fit_predict(rows)) >= 0.99


@pytest.mark.parametrize(
    "estimator", [fc.DBSCAN(3), fc.KMeans(3), fc.MeanShift(bandwidth=5, missing="drop"), fc.FuzzyCMeans(3)]
)
def test_frames_with_missing_values(estimator):
    rows, classes = make_blobs(600, 6, centers=3, random_state=2)
    frame = (
        pd.DataFrame(rows, columns=list("abcdef"))
        .astype("Float64")
        .mask(np.random.default_rng(0).random(rows.shape) < 0.01)
    )
    assert adjusted_rand_score(classes, estimator.fit_predict(frame)) > 0.9
    assert list(estimator.feature_names_in_) == list("abcdef")


@pytest.mark.parametrize("kind, options", [(fc.KMeans, {"n_clusters": 2}), (fc.MeanShift, {"bandwidth": 3})])
def test_the_distribution_of_the_gaps_reaches_the_engine(kind, options):
    rows, classes = make_blobs(400, centers=[[0, 0], [0, 10]], random_state=0)
    rows[rows > 8] = np.nan
    estimator = kind(**options, missing="mde-nmar", gap_means=[0, 10], gap_variances=[0, 1])
    assert adjusted_rand_score(classes, estimator.fit_predict(rows)) == 1
    with pytest.warns(UserWarning, match="was given no mean"):
        kind(**options, missing="mde-nmar").fit(rows)


def test_a_pickled_model_climbs_as_its_fit_did():
    rows = np.random.default_rng(0).random((500, 2))
    model = pickle.loads(pickle.dumps(fc.MeanShift(bandwidth=0.12, assign="climb").fit(rows)))
    np.testing.assert_array_equal(model.predict(rows), model.labels_)
    assert (model.labels_ != fc.MeanShift(bandwidth=0.12).fit_predict(rows)).any()


def test_kcmm_reads_categories_from_a_frame_and_survives_pickling():
    frame = pd.DataFrame(
        {
            "size": [1, 1.1, None, 9, 9.1, 9.2],
            "color": ["red", "red", "red", "blue", None, "blue"],
            "grade": pd.Categorical([1, 1, 1, 2, 2, None]),
        }
    )
    model = pickle.loads(pickle.dumps(fc.KCMM(2).fit(frame)))
    assert model.categories_ == {1: ["red", "blue"], 2: [1, 2]}
    assert adjusted_rand_score([0, 0, 0, 1, 1, 1], model.labels_) == 1
    new = pd.DataFrame({"size": [9, None], "color": ["green", "red"], "grade": [None, 7]})
    assert list(model.predict(new)) == [model.labels_[3], model.labels_[0]]


def test_kcmm_reads_a_tuple_of_rows_and_a_mask():
    rows = ((0.5, 1, "u"), (0.6, 1, "u"), (9.5, 2, "v"), (9.6, 2, "v"))
    assert list(fc.KCMM(2).fit(rows).categories_) == [2]
    assert list(fc.KCMM(2, categorical=[False, True, True]).fit(rows).categories_) == [1, 2]
    with pytest.raises(ValueError, match="each of 3 columns"):
        fc.KCMM(2, categorical=[False, True]).fit(rows)


@pytest.mark.parametrize(
    "arguments, fit_arguments, cause",
    [
        ({"metric": "nearness"}, {}, "metric"),
        ({"metric": "canberra", "scaling": "range"}, {}, "scaling needs"),
        ({"metric": "precomputed"}, {}, "square"),
        ({"eps": -1}, {}, "eps"),
        ({"min_samples": 2**32 + 1}, {}, "min_samples"),
        ({}, {"sample_weight": [1, 2, 3]}, "sample_weight"),
        ({}, {"sample_weight": [1, np.nan]}, "row 2 is missing"),
    ],
)
def test_what_cannot_be_honoured_raises(arguments, fit_arguments, cause):
    with pytest.raises(ValueError, match=cause):
        fc.DBSCAN(**arguments).fit([[0.0], [1.0]], **fit_arguments)


def test_the_engines_errors_and_warnings_arrive():
    with pytest.raises(ValueError, match="infinite in row 2"):
        fc.DBSCAN().fit([[0.0], [np.inf]])
    with pytest.warns(UserWarning, match="fewer distinct rows"):
        fc.KMeans(2).fit([[1.0], [1.0]])


def test_other_threads_run_during_a_fit():
    rows, ticks = np.random.default_rng(0).random((100_000, 16)), 0
    worker = threading.Thread(target=fc.KMeans(64, n_init=2, max_iter=50, tol=0, n_jobs=1).fit, args=[rows])
    worker.start()
    while worker.is_alive():
        ticks += 1
        time.sleep(0.001)
    assert ticks > 20
