"""scikit-learn's further arguments, methods and attributes, against its own results."""
import pickle

import numpy as np
import pytest
from scipy import sparse
from sklearn import cluster
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score, pairwise_distances
from sklearn.neighbors import kneighbors_graph

import fastcluster_net as fc

ROWS, CLASSES = make_blobs(1500, 2, centers=[[0.5, 3], [-1, -1], [1.5, 0]], cluster_std=0.15, random_state=0)
WEIGHTS = np.random.default_rng(0).choice([0, 0.5, 1, 3], len(ROWS))


@pytest.mark.parametrize("weights", [None, WEIGHTS, WEIGHTS - 0.25], ids=["plain", "weighted", "negative"])
@pytest.mark.parametrize(
    "options",
    [
        {"metric": "cosine", "eps": 2e-6},
        {"metric": "haversine"},
        {"metric": "cityblock"},
        {"metric": "chebyshev"},
        {"metric": "minkowski", "p": 3},
        {"metric": "canberra"},
    ],
    ids=lambda options: options["metric"],
)
def test_dbscan_has_the_same_labels_under_each_metric(options, weights):
    ours, theirs = (module.DBSCAN(**{"eps": 0.03, **options}).fit(ROWS, None, weights) for module in (fc, cluster))
    assert 0 < len(theirs.core_sample_indices_) < len(ROWS)
    np.testing.assert_array_equal(ours.labels_, theirs.labels_)
    np.testing.assert_array_equal(ours.core_sample_indices_, theirs.core_sample_indices_)
    np.testing.assert_array_equal(ours.predict(ROWS), theirs.labels_)


@pytest.mark.parametrize("distances", [pairwise_distances(ROWS), kneighbors_graph(ROWS, 5, mode="distance")])
def test_precomputed_distances_may_be_dense_or_sparse_and_one_sided(distances):
    ours, theirs = (module.DBSCAN(0.03, metric="precomputed").fit_predict(distances.copy()) for module in (fc, cluster))
    np.testing.assert_array_equal(ours, theirs)


def test_dbscan_keeps_its_own_rows_and_fills_their_gaps():
    rows = np.where(np.random.default_rng(0).random(ROWS.shape) < 0.1, np.nan, ROWS)
    given, complete, blank = rows.copy(), ~np.isnan(rows).any(axis=1), np.isnan(rows).all(axis=1)
    model = fc.DBSCAN(0.2).fit(rows)
    rows[:] = 0
    model = pickle.loads(pickle.dumps(model))
    np.testing.assert_array_equal(model.components_, given[model.core_sample_indices_])
    np.testing.assert_array_equal(model.imputed_[~np.isnan(given)], given[~np.isnan(given)])
    assert not np.isnan(model.imputed_[~blank]).any()
    assert (model.confidence_[complete] == 1).all() and (model.confidence_[~complete] < 1).all()
    assert adjusted_rand_score(CLASSES[~blank], model.predict(given[~blank])) > 0.95


def test_kmeans_weighs_transforms_and_scores_alike():
    start = ROWS[WEIGHTS > 0][:5]
    ours, theirs = (module.KMeans(5, init=start, n_init=1, tol=0).fit(ROWS, None, WEIGHTS) for module in (fc, cluster))
    np.testing.assert_array_equal(ours.labels_, theirs.labels_)
    np.testing.assert_allclose(ours.transform(sparse.csr_matrix(ROWS)), theirs.transform(ROWS), atol=1e-7)
    assert ours.score(ROWS, sample_weight=WEIGHTS) == pytest.approx(theirs.score(ROWS, sample_weight=WEIGHTS))


@pytest.mark.parametrize("options", [{}, {"metric": "cosine"}, {"scaling": "zscore", "init": "random"}])
def test_the_score_of_the_fitted_rows_is_their_inertia(options):
    model = fc.KMeans(3, **options).fit(ROWS, sample_weight=WEIGHTS)
    assert model.score(ROWS, sample_weight=WEIGHTS) == pytest.approx(-model.inertia_)


@pytest.mark.parametrize("model", [fc.KMeans(3, scaling="zscore"), fc.MeanShift(bandwidth=1)])
def test_predict_follows_centres_that_are_replaced_or_edited(model):
    model.cluster_centers_ = model.fit(ROWS).cluster_centers_[[1, 2, 0]]
    assert list(model.predict(model.cluster_centers_)) == [0, 1, 2]
    model.cluster_centers_[0] = 99
    assert list(model.predict([[90, 90]])) == [0]


def test_centres_alone_make_a_model_but_not_a_fuzzy_one():
    model, fuzzy = fc.KMeans(2), fc.FuzzyCMeans(2).fit(ROWS)
    model.cluster_centers_ = fuzzy.cluster_centers_ = np.array([[0, 0], [5, 5]])
    assert list(model.predict([[4, np.nan]])) == [1]
    with pytest.raises(ValueError, match="cluster_centers_ has been changed"):
        fuzzy.predict(ROWS)


@pytest.mark.parametrize(
    "options", [{"cluster_all": False}, {"seeds": [[0.4, 3], [9, 9]]}, {"bin_seeding": True, "min_bin_freq": 30}]
)
def test_mean_shift_takes_seeds_and_leaves_orphans(options):
    ours, theirs = (module.MeanShift(bandwidth=0.3, **options).fit(ROWS[:900]) for module in (fc, cluster))
    np.testing.assert_array_equal(ours.labels_, theirs.labels_)


def test_sparse_input_that_would_not_fit_is_refused():
    with pytest.raises(MemoryError, match="Sparse input is made dense"):
        fc.KMeans(2).fit(sparse.identity(1_000_000, format="csr"))
