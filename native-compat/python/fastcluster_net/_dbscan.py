import ctypes
from typing import Any, Optional

import numpy as np
from scipy import sparse
from sklearn.neighbors import NearestNeighbors
from sklearn.utils.validation import check_is_fitted

from . import _graph, _native
from ._base import MAX_INT
from ._clouds import CLOUD_FIELDS, CloudEstimator
from ._header import struct
from ._inputs import dense, weights_of
from ._metrics import engine_metric
from ._native import Array, Model

_Options = struct("fc_dbscan_options")


class DBSCAN(CloudEstimator):
    """Exact DBSCAN. On complete data it gives the labels of `sklearn.cluster.DBSCAN`, whose arguments it takes.

    The engine has the Euclidean, cosine, Manhattan, Chebyshev and haversine metrics, and chooses its own index. With
    any other, scikit-learn finds the neighbours, and there may be no gaps. `n_jobs=None` uses all processors. `missing`
    is auto, li, ci, mean, partial or drop.

    After `fit`: labels_, core_sample_indices_, components_, confidence_ and imputed_. `fit` finds only the labels, so
    the first use of `predict`, confidence_ or imputed_ takes as long again.
    """

    _Options = _Options

    def __init__(
        self,
        eps: float = 0.5,
        *,
        min_samples: int = 5,
        metric: Any = "euclidean",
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
        min_range: Optional[float] = None,
        max_range: Optional[float] = None,
        remove_ground: bool = False,
        planes: Optional[int] = None,
        plane_normal: Any = None,
        eps_growth: float = 0.0,
    ) -> None:
        self.eps, self.min_samples, self.metric, self.metric_params = eps, min_samples, metric, metric_params
        self.algorithm, self.leaf_size, self.p, self.n_jobs = algorithm, leaf_size, p, n_jobs
        self.missing, self.scaling, self.random_state = missing, scaling, random_state
        self.min_cluster_size, self.max_cluster_size = min_cluster_size, max_cluster_size
        self.plane_distance, self.voxel_size = plane_distance, voxel_size
        self.min_range, self.max_range, self.remove_ground = min_range, max_range, remove_ground
        self.planes, self.plane_normal, self.eps_growth = planes, plane_normal, eps_growth

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> "DBSCAN":
        self._choice("algorithm", ["auto", "ball_tree", "kd_tree", "brute"])
        self._count("leaf_size")
        options = self._engine_options()
        rows = self._numbers(X, reset=True, copy=True)
        weights = weights_of(sample_weight, rows.shape[0])
        self._fit: Any = (
            _GraphFit(rows, weights, options, self._neighbor_search())
            if options["metric"] is None
            else _EngineFit(rows, weights, options, self._threads())
        )
        self.labels_, self._is_core, self._fitted_rows = self._fit.labels.astype(np.intp), self._fit.is_core, rows
        return self

    def fit_predict(self, X: Any, y: Any = None, sample_weight: Any = None) -> Array:
        return np.asarray(self.fit(X, sample_weight=sample_weight).labels_)

    def predict(self, X: Any) -> Array:
        """The cluster that each row would join as a border row, or -1. One with gaps takes its nearest donors' vote."""
        check_is_fitted(self)
        return np.asarray(self._fit.predict(self._numbers(X, reset=False)), dtype=np.intp)

    @property
    def core_sample_indices_(self) -> Array:
        return np.flatnonzero(self._is_core)

    @property
    def components_(self) -> Any:
        """The core rows."""
        return self._fitted_rows[self._is_core]

    @property
    def confidence_(self) -> Array:
        """How sure each row's label is, from 0 to 1. It is 1 for a complete row."""
        return np.asarray(self._fit.details()[0])

    @property
    def imputed_(self) -> Any:
        """X with its gaps filled, where `missing` fills them."""
        return self._fit.details()[1]

    def _engine_options(self) -> dict[str, Any]:
        return {
            **self._shared_options(),
            "missing": self._choice("missing"),
            "eps": self._number("eps"),
            "min_points": self._count("min_samples"),
            "min_cluster_size": self._count("min_cluster_size"),
            "max_cluster_size": self._count("max_cluster_size", MAX_INT),
            **self._cloud_options(),
            "eps_growth": self._number("eps_growth", may_be_zero=True),
            "metric": engine_metric(_Options, self.metric, self.p, self.metric_params),
        }

    def _more_tags(self) -> dict[str, Any]:
        return {"pairwise": self.metric == "precomputed"}

    def _neighbor_search(self) -> Optional[NearestNeighbors]:
        """None where the input is the distances."""
        if self.metric == "precomputed":
            return None
        has_power = "p" in (self.metric_params or {})
        return NearestNeighbors(
            radius=self.eps,
            algorithm=self.algorithm,
            leaf_size=self.leaf_size,
            metric=self.metric,
            metric_params=self.metric_params,
            p=None if has_power else self.p or 2,
            n_jobs=self.n_jobs,
        )


class _EngineFit:
    def __init__(self, rows: Any, weights: Optional[Array], options: dict[str, Any], threads: int) -> None:
        self._rows, self._weights, self._options, self._threads = rows, weights, options, threads
        self._details: Optional[tuple[Array, Array, Model]] = None
        self.labels, self.is_core = np.empty(rows.shape[0], np.int32), np.empty(rows.shape[0], bool)
        self._run(labels=self.labels, is_core=self.is_core)

    def details(self) -> tuple[Array, Array, Model]:
        """The confidence, the filled rows and the model. A fit repeats exactly, so they are found when first wanted."""
        if self._details is None:
            confidence, imputed = np.empty(len(self.labels), np.float32), np.empty(self._rows.shape)
            labels, fitted = np.empty_like(self.labels), Model.new_handle()
            _native.warn(
                self._run(labels=labels, confidence=confidence, imputed=imputed, model=ctypes.addressof(fitted.handle))
            )
            self._details = confidence, imputed.astype(self._rows.dtype, copy=False), Model.of(fitted)
        return self._details

    def predict(self, rows: Any) -> Array:
        return self.details()[2].predict(dense(rows), self._threads)

    def _run(self, **buffers: Any) -> list[str]:
        data = _native.data_of(dense(self._rows), weights=self._weights)
        return _native.fit("fc_dbscan", self._threads, data, _Options(**self._options), _native.Output(**buffers))


class _GraphFit:
    def __init__(self, rows: Any, weights: Optional[Array], options: dict[str, Any], search: Any) -> None:
        usual = _Options()
        for name in ("scaling", "min_cluster_size", "max_cluster_size", "eps_growth", *CLOUD_FIELDS):
            if options[name] != getattr(usual, name):
                raise ValueError(f"{name} needs one of the engine's own metrics.")
        self._rows, self._eps, self._search = rows, options["eps"], search
        if search is not None:
            graph = search.fit(rows).radius_neighbors_graph(rows)
        else:
            graph = _graph.within(rows, self._eps)
            # A sparse matrix does not store a row's distance from itself.
            graph = graph + sparse.identity(rows.shape[0], bool) if sparse.issparse(rows) else graph
        self.labels, self.is_core = _graph.label(graph, options["min_points"], weights)

    def details(self) -> tuple[Array, Any]:
        return np.ones(len(self.labels), np.float32), self._rows

    def predict(self, rows: Any) -> Array:
        graph = _graph.links(rows, self._eps) if self._search is None else self._search.radius_neighbors_graph(rows)
        return _graph.label_new_rows(graph, self.labels, self.is_core)
