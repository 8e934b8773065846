from typing import Any, Optional

import numpy as np

from . import _native
from ._base import MAX_INT, Estimator
from ._header import struct
from ._native import Array


class DBSCAN(Estimator):
    """Exact DBSCAN. On complete data it gives the labels of `sklearn.cluster.DBSCAN`, whose arguments it takes.

    Only the Euclidean metric is supported. `algorithm` and `leaf_size` never change the labels, and the
    engine chooses its own index. `n_jobs=None` uses all processors. `missing` is auto, li, ci, mean, partial or drop.
    After `fit`: labels_, core_sample_indices_ and components_.
    """

    _Options = struct("fc_dbscan_options")

    def __init__(
        self,
        eps: float = 0.5,
        *,
        min_samples: int = 5,
        metric: str = "euclidean",
        metric_params: Any = None,
        algorithm: str = "auto",
        leaf_size: int = 30,
        p: Optional[float] = None,
        n_jobs: Optional[int] = None,
        missing: str = "auto",
        scaling: str = "none",
        min_cluster_size: int = 1,
        max_cluster_size: Optional[int] = None,
        plane_distance: Optional[float] = None,
        voxel_size: Optional[float] = None,
        random_state: Any = None,
    ) -> None:
        self.eps, self.min_samples, self.metric, self.metric_params = eps, min_samples, metric, metric_params
        self.algorithm, self.leaf_size, self.p, self.n_jobs = algorithm, leaf_size, p, n_jobs
        self.missing, self.scaling, self.random_state = missing, scaling, random_state
        self.min_cluster_size, self.max_cluster_size = min_cluster_size, max_cluster_size
        self.plane_distance, self.voxel_size = plane_distance, voxel_size

    def fit(self, X: Any, y: Any = None, **unsupported: Any) -> "DBSCAN":
        if any(name != "sample_weight" or value is not None for name, value in unsupported.items()):
            raise ValueError(f"{', '.join(unsupported)} is not supported.")
        self._choice("metric", ["euclidean", "l2", "minkowski"])
        self._choice("algorithm", ["auto", "ball_tree", "kd_tree", "brute"])
        self._count("leaf_size")
        if self.metric_params or self.p not in (None, 2):
            raise ValueError("Only the Euclidean metric is supported, so p must be 2 and metric_params empty.")
        options = self._Options(
            **self._shared_options(),
            missing=self._choice("missing"),
            eps=self._number("eps"),
            min_points=self._count("min_samples"),
            min_cluster_size=self._count("min_cluster_size"),
            max_cluster_size=self._count("max_cluster_size", MAX_INT),
            plane_distance=self._number("plane_distance", 0),
            voxel_size=self._number("voxel_size", 0),
        )
        rows = self._rows(X, reset=True)
        labels, is_core = np.empty(len(rows), np.int32), np.empty(len(rows), bool)
        _native.fit(
            "fc_dbscan", self._threads(), _native.data_of(rows), options, _native.Output(labels=labels, is_core=is_core)
        )
        self.labels_, self._is_core, self._fitted_rows = labels.astype(np.intp), is_core, rows
        return self

    def fit_predict(self, X: Any, y: Any = None, **unsupported: Any) -> Array:
        return self.fit(X, **unsupported).labels_

    @property
    def core_sample_indices_(self) -> Array:
        return np.flatnonzero(self._is_core)

    @property
    def components_(self) -> Array:
        """The core rows. Gathering them takes as long as clustering, so they are read from X only when asked for."""
        return np.asarray(self._fitted_rows[self._is_core])
