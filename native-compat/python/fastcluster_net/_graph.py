"""DBSCAN over a graph of neighbours, for distances that are given or that only scikit-learn can measure."""
from typing import Any, Optional

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ._native import Array


def within(distances: Any, eps: float) -> Any:
    """Which entries are at most eps. A sparse matrix's missing entries are farther, and so is NaN."""
    if distances.shape[0] != distances.shape[1]:
        raise ValueError(f"A precomputed matrix must be square, not of the shape {distances.shape}.")
    return links(distances, eps)


def links(distances: Any, eps: float) -> Any:
    """The same for any rows against the fitted ones."""
    if ((distances.data if sparse.issparse(distances) else distances) < 0).any():
        raise ValueError("Negative values in data passed as precomputed distances.")
    if not sparse.issparse(distances):
        return sparse.csr_matrix(distances <= eps)
    graph = sparse.csr_matrix((distances.data <= eps, distances.indices, distances.indptr), distances.shape, copy=True)
    graph.eliminate_zeros()
    return graph


def label(graph: Any, min_samples: int, weights: Optional[Array]) -> tuple[Array, Array]:
    """Returns the labels and which rows are core. The graph need not be symmetric.

    A row belongs to the first core row that reaches it through core rows. One search for shortest paths finds that for
    all: a step costs 1, and starting from a core row costs its number times more steps than any path has.
    """
    rows = graph.shape[0]
    if weights is not None and not np.isfinite(weights).all():
        raise ValueError(f"The weight of row {np.flatnonzero(~np.isfinite(weights))[0] + 1} is missing or infinite.")
    is_core = graph @ (np.ones(rows) if weights is None else weights) >= min_samples * (1 - 1e-12)
    cores, span = np.flatnonzero(is_core), rows + 1.0
    steps = sparse.diags(is_core.astype(float)) @ graph
    starts = sparse.csr_matrix((1 + cores * span, cores, [0, len(cores)]), (1, rows))
    paths = sparse.bmat([[steps, sparse.csr_matrix((rows, 1))], [starts, None]], "csr")
    paths.eliminate_zeros()
    costs = csgraph.dijkstra(paths, indices=rows)[:rows]
    labels = np.full(rows, -1)
    labels[np.isfinite(costs)] = np.unique(costs[np.isfinite(costs)] // span, return_inverse=True)[1]
    return labels, is_core


def label_new_rows(graph: Any, labels: Array, is_core: Array) -> Array:
    """The lowest label among each new row's core neighbours."""
    above = labels.max() + 1
    reversed_labels = graph.multiply(np.where(is_core & (labels >= 0), above - labels, 0)).tocsr()
    best = reversed_labels.max(axis=1).toarray().ravel()
    return np.where(best > 0, above - best, -1)
