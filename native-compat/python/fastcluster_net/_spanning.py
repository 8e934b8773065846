"""Spanning trees of mutual reachability, for distances that are given or that only scikit-learn can measure.

Each function returns the edges, as rows of from, to and distance, and the core distances.
"""
from typing import Any, Callable

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from sklearn.metrics import pairwise_distances

from ._native import Array

# Stands for an infinite distance, which the engine does not take.
_FAR = 1e300


def of_rows(
    rows: Array, min_samples: int, alpha: float, metric: Any, parameters: dict[str, Any]
) -> tuple[Array, Array]:
    parameters = {**_estimated(rows, metric, parameters), **parameters}

    def distances_from(row: int) -> Array:
        distances: Array = pairwise_distances(rows[row : row + 1], rows, metric, **parameters)[0].astype(float)
        distances[row] = 0
        return distances

    return _prim(len(rows), distances_from, min_samples, alpha)


def of_matrix(distances: Any, min_samples: int, alpha: float, max_distance: float) -> tuple[Array, Array]:
    """Programs match scikit-learn's errors, so these start as its do."""
    values = distances.data if sparse.issparse(distances) else distances
    if np.isnan(values).any():
        raise ValueError("np.nan values found in precomputed-dense or sparse distances.")
    if distances.shape[0] != distances.shape[1]:
        raise ValueError(f"The precomputed distance matrix must be square, but has shape {distances.shape}.")
    if (values < 0).any():
        raise ValueError("Negative values in data passed as precomputed distances.")
    if sparse.issparse(distances):
        return _of_graph(distances / alpha, min_samples, max_distance)
    if not np.allclose(distances, distances.T, rtol=1e-7, atol=1e-9):
        raise ValueError("The precomputed distance matrix must have the same values on both sides of its diagonal.")
    return _prim(len(distances), lambda row: np.asarray(distances[row] / alpha), min_samples, 1)


def _estimated(rows: Array, metric: Any, given: dict[str, Any]) -> dict[str, Array]:
    """The parameters that SciPy would otherwise estimate afresh for each row."""
    if metric == "seuclidean" and "V" not in given:
        return {"V": np.var(rows, axis=0, ddof=1)}
    if metric == "mahalanobis" and "VI" not in given:
        return {"VI": np.linalg.inv(given.pop("V") if "V" in given else np.atleast_2d(np.cov(rows.T)))}
    return {}


def _prim(rows: int, distances_from: Callable[[int], Array], min_samples: int, alpha: float) -> tuple[Array, Array]:
    cores = np.array([np.partition(distances_from(row), min_samples - 1)[min_samples - 1] for row in range(rows)])
    edges, is_outside = np.empty((rows - 1, 3)), np.ones(rows, bool)
    lightest, partners, latest = np.full(rows, np.inf), np.zeros(rows, int), 0
    for edge in edges:
        is_outside[latest], lightest[latest] = False, np.inf
        weights = np.fmin(np.maximum(np.maximum(distances_from(latest) / alpha, cores), cores[latest]), _FAR)
        is_lighter = is_outside & (weights < lightest)
        lightest[is_lighter], partners[is_lighter] = weights[is_lighter], latest
        latest = int(lightest.argmin())
        edge[:] = partners[latest], latest, lightest[latest]
    return edges, np.fmin(cores, _FAR, dtype=float)


def _of_graph(graph: Any, min_samples: int, max_distance: float) -> tuple[Array, Array]:
    """A row's distance from itself counts only where it is stored."""
    stored = np.split(graph.data, graph.indptr[1:-1])
    cores = np.array([np.sort(own)[min_samples - 1] if len(own) >= min_samples else np.inf for own in stored], float)
    if np.isinf(cores).any() and not max_distance:
        raise ValueError(
            f"There exists points with fewer than {min_samples} stored distances. Store more, or give "
            "metric_params a max_distance."
        )
    pairs = graph.tocoo()
    weights = np.maximum(np.maximum(cores[pairs.row], cores[pairs.col]), pairs.data)
    # SciPy takes a zero for no edge, so it is given ranks.
    levels, ranks = np.unique(np.where(np.isinf(weights), max_distance or _FAR, weights), return_inverse=True)
    tree = csgraph.minimum_spanning_tree(sparse.csr_matrix((ranks + 1.0, (pairs.row, pairs.col)), graph.shape)).tocoo()
    if tree.nnz < len(cores) - 1:
        raise ValueError(
            f"Sparse mutual reachability matrix has {len(cores) - tree.nnz} connected components. Store distances "
            "that join them, or cluster each by itself."
        )
    return np.c_[tree.row, tree.col, levels[tree.data.astype(int) - 1]], np.where(np.isinf(cores), max_distance, cores)
