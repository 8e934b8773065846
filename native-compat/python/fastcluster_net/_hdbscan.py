import ctypes
from ctypes import byref
from typing import Any, Optional

import numpy as np
from scipy import sparse
from sklearn.metrics import pairwise_distances_chunked
from sklearn.utils.validation import check_is_fitted

from . import _native, _spanning
from ._base import MAX_INT
from ._clouds import CLOUD_FIELDS, CloudEstimator
from ._header import Sized, struct
from ._inputs import dense
from ._metrics import engine_metric
from ._native import Array, Model

_Options, _Tree = struct("fc_hdbscan_options"), struct("fc_tree")
# scikit-learn's labels for rows that it leaves out.
_INFINITE, _MISSING = -2, -3


class HDBSCAN(CloudEstimator):
    """Exact HDBSCAN*, with the arguments and defaults of `sklearn.cluster.HDBSCAN`.

    The engine has the Euclidean, cosine, Manhattan, Chebyshev and haversine metrics. With any other, or an alpha other
    than 1, every pair is measured by scikit-learn. `missing` is auto, which clusters rows with gaps, or drop, which
    labels them -3 as scikit-learn does.

    After `fit`: labels_, probabilities_, outlier_scores_, confidence_, imputed_, core_distances_, spanning_tree_ (rows
    of from, to and distance), and centroids_ and medoids_ if `store_centers` asks for them.
    """

    _Options = _Options

    def __init__(
        self,
        min_cluster_size: int = 5,
        min_samples: Optional[int] = None,
        cluster_selection_epsilon: float = 0.0,
        max_cluster_size: Optional[int] = None,
        metric: Any = "euclidean",
        metric_params: Any = None,
        alpha: float = 1.0,
        algorithm: str = "auto",
        leaf_size: int = 40,
        n_jobs: Optional[int] = None,
        cluster_selection_method: str = "eom",
        allow_single_cluster: bool = False,
        store_centers: Optional[str] = None,
        copy: bool = False,
        *,
        missing: str = "auto",
        scaling: str = "none",
        plane_distance: Optional[float] = None,
        voxel_size: Optional[float] = None,
        random_state: Any = None,
        min_range: Optional[float] = None,
        max_range: Optional[float] = None,
        remove_ground: bool = False,
        planes: Optional[int] = None,
        plane_normal: Any = None,
    ) -> None:
        self.min_cluster_size, self.min_samples, self.max_cluster_size = min_cluster_size, min_samples, max_cluster_size
        self.cluster_selection_epsilon, self.allow_single_cluster = cluster_selection_epsilon, allow_single_cluster
        self.metric, self.metric_params, self.alpha = metric, metric_params, alpha
        self.algorithm, self.leaf_size, self.n_jobs, self.copy = algorithm, leaf_size, n_jobs, copy
        self.cluster_selection_method, self.store_centers = cluster_selection_method, store_centers
        self.missing, self.scaling, self.random_state = missing, scaling, random_state
        self.plane_distance, self.voxel_size = plane_distance, voxel_size
        self.min_range, self.max_range, self.remove_ground = min_range, max_range, remove_ground
        self.planes, self.plane_normal = planes, plane_normal

    def fit(self, X: Any, y: Any = None) -> "HDBSCAN":
        options, alpha = self._options(), self._number("alpha")
        given = self._numbers(X, reset=True)
        if given.shape[0] == 1:
            raise ValueError("n_samples=1, but HDBSCAN needs at least two rows.")
        is_precomputed = self.metric == "precomputed"
        is_measured = options["metric"] is not None and alpha == 1
        rows = given if is_precomputed else dense(given)
        self._left_out = np.zeros(rows.shape[0], int) if is_precomputed else self._unusable(rows, is_measured)
        usable = np.flatnonzero(self._left_out == 0)
        if options["min_points"] > len(usable):
            raise ValueError(f"min_samples ({options['min_points']}) must be at most the {len(usable)} usable rows.")

        fit = self._fit_in_engine if is_measured else self._fit_every_pair
        labels = fit(rows, usable, options)
        self.labels_ = np.where(self._left_out, self._left_out, labels).astype(np.intp)
        self.probabilities_[self._left_out == _MISSING] = np.nan
        self._store_centers()
        return self

    def predict(self, X: Any) -> Array:
        """The cluster of the fitted row that each reaches soonest, if that is soon enough, or -1."""
        check_is_fitted(self)
        if self._model is None:
            raise ValueError("predict needs one of the engine's own metrics, and an alpha of 1.")
        return np.asarray(self._model.predict(self._rows(X, reset=False), self._threads()), dtype=np.intp)

    def dbscan_clustering(self, cut_distance: float, min_cluster_size: int = 5) -> Array:
        """The labels of DBSCAN*, where rows nearer than `cut_distance` are neighbours, without fitting again."""
        check_is_fitted(self)
        labels, below = np.empty(len(self.labels_), np.int32), np.nextafter(float(cut_distance), 0)
        output = _native.Output(labels=labels)
        _native.call("fc_tree_cut", byref(self._tree()), ctypes.c_double(below), int(min_cluster_size), byref(output))
        return np.where(self.labels_ < -1, self.labels_, labels)

    def _more_tags(self) -> dict[str, Any]:
        return {"pairwise": self.metric == "precomputed", "allow_nan": self.metric != "precomputed"}

    def _options(self) -> dict[str, Any]:
        self._choice("algorithm", ["auto", "brute", "kd_tree", "ball_tree", "kdtree", "balltree"])
        self._count("leaf_size")
        self._flag("copy")
        if self.store_centers is not None:
            self._choice("store_centers", ["centroid", "medoid", "both"])
            if self.metric == "precomputed":
                raise ValueError("Cannot store centers when using a precomputed distance matrix.")
        size, most = self._count("min_cluster_size", least=2), self._count("max_cluster_size", MAX_INT, least=2)
        return {
            **self._shared_options(),
            "missing": self._choice("missing"),
            "min_cluster_size": size,
            "min_points": self._count("min_samples", size),
            "metric": engine_metric(_Options, self.metric, None, self.metric_params),
            "selection": self._choice("cluster_selection_method", _Options.choices("selection")),
            "selection_eps": self._number("cluster_selection_epsilon", may_be_zero=True),
            "max_cluster_size": most if self.cluster_selection_method == "eom" else MAX_INT,
            "allow_single_cluster": self._flag("allow_single_cluster"),
            **self._cloud_options(),
        }

    def _unusable(self, rows: Array, is_measured: bool) -> Array:
        """The label of each row that takes no part, and 0 for the others."""
        if np.isfinite(rows).all():
            return np.zeros(len(rows), int)
        gaps, is_infinite = np.isnan(rows), np.isinf(rows).any(axis=1)
        is_missing = gaps.all(axis=1) | gaps.any(axis=1) & (is_infinite | (self.missing == "drop" or not is_measured))
        return np.where(is_missing, _MISSING, np.where(is_infinite, _INFINITE, 0))

    def _fit_in_engine(self, rows: Array, usable: Array, options: dict[str, Any]) -> Array:
        count, fitted = len(rows), Model.new_handle()
        taken = rows if len(usable) == count else np.where(self._left_out[:, None], np.nan, rows)
        self.spanning_tree_, self.core_distances_ = np.empty((count - 1, 3)), np.empty(count)
        self.confidence_, imputed, tree = np.empty(count, np.float32), np.empty(rows.shape), self._tree()
        output = self._new_output(
            confidence=self.confidence_,
            imputed=imputed,
            tree=ctypes.addressof(tree),
            model=ctypes.addressof(fitted.handle),
        )
        _native.warn(_native.fit("fc_hdbscan", self._threads(), _native.data_of(taken), _Options(**options), output))
        imputed[self._left_out != 0] = rows[self._left_out != 0]
        self.spanning_tree_ = self.spanning_tree_[: tree.edge_count]
        self.imputed_: Any = imputed.astype(rows.dtype, copy=False)
        self._model: Optional[Model] = Model.of(fitted)
        return np.asarray(output.arrays["labels"])

    def _fit_every_pair(self, rows: Any, usable: Array, options: dict[str, Any]) -> Array:
        for name in ("scaling", *CLOUD_FIELDS):
            if options[name]:
                raise ValueError(f"{name} needs one of the engine's own metrics, and an alpha of 1.")
        parameters, min_samples = dict(self.metric_params or {}), options["min_points"]
        edges, cores = (
            _spanning.of_matrix(rows, min_samples, self.alpha, parameters.get("max_distance", 0))
            if self.metric == "precomputed"
            else _spanning.of_rows(rows[usable], min_samples, self.alpha, self.metric, parameters)
        )
        self.spanning_tree_ = np.c_[usable[edges[:, :2].astype(int)], edges[:, 2]][
            np.argsort(edges[:, 2], kind="stable")
        ]
        self.core_distances_ = np.full(rows.shape[0], np.nan)
        self.core_distances_[usable] = cores
        self.confidence_, self._model = (self._left_out == 0).astype(np.float32), None
        self.imputed_ = None if self.metric == "precomputed" or sparse.issparse(rows) else rows.copy()
        output = self._new_output()
        _native.call("fc_tree_select", byref(self._tree()), byref(_Options(**{**options, "metric": 0})), byref(output))
        return np.asarray(output.arrays["labels"])

    def _new_output(self, **others: Any) -> Sized:
        count = len(self._left_out)
        self.probabilities_, self.outlier_scores_ = np.empty(count), np.empty(count)
        labels = np.empty(count, np.int32)
        return _native.Output(
            labels=labels, strengths=self.probabilities_, outlier_scores=self.outlier_scores_, **others
        )

    def _tree(self) -> Sized:
        edges = np.ascontiguousarray(self.spanning_tree_, float)
        cores = np.ascontiguousarray(self.core_distances_, float)
        return _Tree(rows=len(cores), edge_count=len(edges), edges=edges, core_distances=cores)

    def _store_centers(self) -> None:
        if self.store_centers is None:
            return
        members = [np.flatnonzero(self.labels_ == label) for label in range(self.labels_.max() + 1)]
        clusters = [(self.imputed_[own], self.probabilities_[own]) for own in members]
        shape = len(clusters), self.n_features_in_
        if self.store_centers != "medoid":
            self.centroids_ = np.reshape([np.average(rows, 0, strengths) for rows, strengths in clusters], shape)
        if self.store_centers != "centroid":
            self.medoids_ = np.reshape([self._medoid(rows, strengths) for rows, strengths in clusters], shape)

    def _medoid(self, rows: Array, strengths: Array) -> Array:
        costs = pairwise_distances_chunked(
            rows, reduce_func=lambda distances, _: distances @ strengths, metric=self.metric, **self.metric_params or {}
        )
        return np.asarray(rows[np.concatenate(list(costs)).argmin()])
