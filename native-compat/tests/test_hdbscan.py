"""HDBSCAN against SciPy's single linkage, scikit-learn's DBSCAN, and its own path for given distances."""
import pickle

import numpy as np
import pytest
from scipy import sparse
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform
from sklearn import cluster
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score, pairwise_distances

import fastcluster_net as fc

CENTERS = [[0.5, 3], [-1, -1], [1.5, 0]]
ROWS, CLASSES = make_blobs(400, 2, centers=CENTERS, cluster_std=0.12, random_state=0)


def distances_under(metric):
    distances = pairwise_distances(ROWS, metric="minkowski" if metric == "euclidean" else metric)
    return np.minimum(distances, distances.T)


@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "chebyshev", "haversine", "cosine", "canberra"])
def test_the_tree_has_the_heights_of_single_linkage_on_mutual_reachability(metric):
    distances = distances_under(metric)
    cores = np.sort(distances)[:, 6]
    reach = np.maximum(distances, np.maximum.outer(cores, cores))
    model = fc.HDBSCAN(min_samples=7, metric=metric).fit(ROWS)
    np.testing.assert_allclose(model.core_distances_, cores, 1e-6)
    np.testing.assert_allclose(model.spanning_tree_[:, 2], linkage(squareform(reach, checks=False))[:, 2], 1e-6)


@pytest.mark.parametrize("options", [{}, {"cluster_selection_method": "leaf", "cluster_selection_epsilon": 0.05}])
@pytest.mark.parametrize("is_sparse", [False, True])
def test_given_distances_give_what_the_rows_do(options, is_sparse):
    distances = distances_under("cityblock")
    if is_sparse:
        distances = sparse.csr_matrix(distances + 1)
        distances.data -= 1
    ours, given = fc.HDBSCAN(metric="l1", **options).fit(ROWS), fc.HDBSCAN(metric="precomputed", **options).fit(
        distances
    )
    np.testing.assert_array_equal(ours.labels_, given.labels_)
    np.testing.assert_allclose(ours.probabilities_, given.probabilities_)
    np.testing.assert_allclose(ours.outlier_scores_, given.outlier_scores_, atol=1e-9)


@pytest.mark.parametrize("eps", [0.03, 0.1, 2])
def test_a_cut_has_the_core_rows_of_dbscan(eps):
    theirs = cluster.DBSCAN(eps).fit(ROWS)
    is_core = np.isin(np.arange(len(ROWS)), theirs.core_sample_indices_)
    np.testing.assert_array_equal(
        fc.HDBSCAN().fit(ROWS).dbscan_clustering(eps, 1), np.where(is_core, theirs.labels_, -1)
    )


@pytest.mark.parametrize("options, gap_label", [({}, 0), ({"missing": "drop"}, -3), ({"alpha": 1.5}, -3)])
def test_rows_that_are_not_finite_get_scikit_learns_labels_unless_they_can_be_clustered(options, gap_label):
    rows = np.r_[[CENTERS[0], [np.nan, 3], [np.nan, np.nan], [np.inf, 0], [np.inf, np.nan]], ROWS]
    model = fc.HDBSCAN(20, **options).fit(rows)
    assert list(model.labels_[:5]) == list(model.dbscan_clustering(0.5)[:5]) == [0, gap_label, -3, -2, -3]
    np.testing.assert_array_equal(model.probabilities_[2:5], [np.nan, 0, np.nan])
    assert adjusted_rand_score(CLASSES, model.labels_[5:]) == 1


def test_centres_and_predictions_survive_a_pickle():
    model = pickle.loads(pickle.dumps(fc.HDBSCAN(20, store_centers="both").fit(ROWS)))
    order = model.predict(CENTERS)
    np.testing.assert_allclose(model.centroids_[order], CENTERS, atol=0.05)
    np.testing.assert_allclose(model.medoids_[order], CENTERS, atol=0.05)
    assert np.isin(model.medoids_, ROWS).all()


def test_what_cannot_be_a_tree_is_refused():
    with pytest.raises(ValueError, match="2 connected components"):
        fc.HDBSCAN(metric="precomputed").fit(sparse.block_diag([np.ones((6, 6))] * 2))
    model = fc.HDBSCAN().fit(ROWS)
    model.spanning_tree_[1] = model.spanning_tree_[0]
    with pytest.raises(ValueError, match="Edge 1 does not join"):
        model.dbscan_clustering(1)
