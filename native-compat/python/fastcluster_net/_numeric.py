"""The estimators for numeric columns whose clusters have centres."""
from typing import Any, Optional

import numpy as np
from sklearn.utils.validation import check_is_fitted

from . import _native
from ._base import CenteredEstimator, PartitionEstimator
from ._header import struct
from ._native import Array


class KMeans(PartitionEstimator):
    """k-means. `fit` also sets inertia_.

    `missing` is auto, mm, mde, mde-mar, mde-nmar, hist-mde, column-mean, column-mode, mean-row or drop. mde-nmar takes
    the mean of each column's missing values from `gap_means`.
    """

    _Options = struct("fc_kmeans_options")

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        init: Any = "k-means++",
        n_init: int = 10,
        max_iter: int = 300,
        tol: float = 1e-4,
        missing: str = "auto",
        bins: int = 10,
        gap_means: Any = None,
        gap_variances: Any = None,
        scaling: str = "none",
        random_state: Any = None,
        n_jobs: Optional[int] = None
    ) -> None:
        self.n_clusters, self.init, self.n_init, self.max_iter, self.tol = n_clusters, init, n_init, max_iter, tol
        self.missing, self.bins, self.gap_means, self.gap_variances = missing, bins, gap_means, gap_variances
        self.scaling, self.random_state, self.n_jobs = scaling, random_state, n_jobs

    def fit(self, X: Any, y: Any = None) -> "KMeans":
        rows = self._rows(X, reset=True)
        options = self._Options(
            **self._partition_options(rows),
            **self._gap_options(rows),
            missing=self._choice("missing"),
            bins=self._count("bins"),
        )
        self.inertia_ = self._fit("fc_kmeans", _native.data_of(rows), options)
        return self


class MeanShift(CenteredEstimator):
    """Mean shift. `assign` is nearest or climb. `fit` also sets bandwidth_.

    `missing` is mde, mde-mar, mde-nmar, column-mean, column-mode, mean-row or drop. mde-nmar takes the distribution of
    each column's missing values from `gap_means` and `gap_variances`.
    """

    _Options = struct("fc_meanshift_options")

    def __init__(
        self,
        *,
        bandwidth: Optional[float] = None,
        kernel: str = "flat",
        seeding: str = "auto",
        max_iter: int = 300,
        tol: float = 1e-3,
        assign: str = "nearest",
        missing: str = "mde",
        gap_means: Any = None,
        gap_variances: Any = None,
        scaling: str = "none",
        random_state: Any = None,
        n_jobs: Optional[int] = None
    ) -> None:
        self.bandwidth, self.kernel, self.seeding, self.max_iter, self.tol = bandwidth, kernel, seeding, max_iter, tol
        self.assign, self.missing, self.gap_means, self.gap_variances = assign, missing, gap_means, gap_variances
        self.scaling, self.random_state, self.n_jobs = scaling, random_state, n_jobs

    def fit(self, X: Any, y: Any = None) -> "MeanShift":
        rows = self._rows(X, reset=True)
        options = self._Options(
            **self._shared_options(),
            **self._gap_options(rows),
            assign=self._choice("assign"),
            missing=self._choice("missing"),
            bandwidth=self._number("bandwidth", 0),
            tolerance=self._number("tol", may_be_zero=True),
            kernel=self._choice("kernel"),
            seeding=self._choice("seeding"),
            max_iterations=self._count("max_iter")
        )
        self.bandwidth_ = self._fit("fc_meanshift", _native.data_of(rows), options)
        return self


class FuzzyCMeans(PartitionEstimator):
    """Fuzzy clustering. `model` is fcm, gk or fmle; `missing` is available, nearest-center, weighted-centers,
    class-specific or drop. `fit` also sets memberships_ and objective_."""

    _Options = struct("fc_fuzzy_options")

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        model: str = "fcm",
        fuzzifier: float = 2.0,
        init: Any = "k-means++",
        n_init: int = 10,
        max_iter: int = 300,
        tol: float = 1e-12,
        missing: str = "available",
        scaling: str = "none",
        random_state: Any = None,
        n_jobs: Optional[int] = None
    ) -> None:
        self.n_clusters, self.init, self.n_init, self.max_iter, self.tol = n_clusters, init, n_init, max_iter, tol
        self.model, self.fuzzifier, self.missing = model, fuzzifier, missing
        self.scaling, self.random_state, self.n_jobs = scaling, random_state, n_jobs

    def fit(self, X: Any, y: Any = None) -> "FuzzyCMeans":
        rows = self._rows(X, reset=True)
        options = self._Options(
            **self._partition_options(rows),
            model=self._choice("model"),
            missing=self._choice("missing"),
            fuzzifier=self._number("fuzzifier")
        )
        memberships = np.empty((len(rows), options.clusters))
        self.objective_ = self._fit("fc_fuzzy", _native.data_of(rows), options, memberships=memberships)
        self.memberships_ = memberships
        return self

    def predict_proba(self, X: Any) -> Array:
        """Each row's membership of each cluster."""
        check_is_fitted(self)
        rows = self._rows(X, reset=False)
        memberships = np.empty((len(rows), len(self.cluster_centers_)))
        self._model.predict(rows, memberships)
        return memberships
