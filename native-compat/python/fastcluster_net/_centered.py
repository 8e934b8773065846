"""What the estimators with centres share."""
import ctypes
from typing import Any, Iterator, Optional

import numpy as np
from sklearn.utils import check_random_state, gen_batches
from sklearn.utils.validation import check_is_fitted

from . import _native
from ._base import Estimator
from ._header import Sized
from ._native import Array, Model

# The distances that are held at once where only each row's least is wanted.
_BATCH_VALUES = 1 << 22


class Run:
    """One fit by the engine."""

    def __init__(self, function: str, threads: int, data: Sized, options: Sized, wants_memberships: bool = False):
        self.labels, fitted = np.empty(data.rows, np.int32), Model.new_handle()
        self.memberships = np.empty((data.rows, options.clusters)) if wants_memberships else None
        output = _native.Output(labels=self.labels, memberships=self.memberships, model=ctypes.addressof(fitted.handle))
        self.warnings = _native.fit(function, threads, data, options, output)
        self.model, self.objective = Model.of(fitted), float(output.objective)
        self.iterations, self.converged = max(1, output.iterations), bool(output.converged)


class CenteredEstimator(Estimator):
    """After `fit`: labels_, cluster_centers_, n_iter_ and converged_."""

    def predict(self, X: Any) -> Array:
        """The cluster of each row, or -1 for a row with no value."""
        return self._current_model().predict(self._rows(X, reset=False), self._threads())

    def _current_model(self) -> Model:
        """The fitted model, unless the caller has changed cluster_centers_ since."""
        check_is_fitted(self)
        model: Optional[Model] = getattr(self, "_model", None)
        if model is None or not np.array_equal(self.cluster_centers_, model.centers()):
            centers = np.ascontiguousarray(self.cluster_centers_, dtype=float)
            if centers.ndim != 2:
                raise ValueError(f"cluster_centers_ must have two dimensions, not the shape {centers.shape}.")
            try:
                return Model.from_centers(model, centers)
            except ValueError as failure:
                raise ValueError(f"cluster_centers_ has been changed, and cannot be followed. {failure}") from None
        return model

    def _distances(self, model: Model, rows: Array) -> tuple[Array, Array]:
        """Each row's label, and its distance from every centre."""
        distances = np.empty((len(rows), model.shape()[0]))
        return model.predict(rows, self._threads(), distances=distances), distances

    def _own_distances(self, model: Model, rows: Array) -> Array:
        """Each row's distance from its cluster's centre, or NaN if it has no cluster."""
        own = np.empty(len(rows))
        for batch in gen_batches(len(rows), max(1, _BATCH_VALUES // max(1, model.shape()[0]))):
            labels, distances = self._distances(model, rows[batch])
            own[batch] = distances[np.arange(len(labels)), labels]
        return own

    def _gap_options(self, rows: Array) -> dict[str, Optional[Array]]:
        options = {name: getattr(self, name) for name in ("gap_means", "gap_variances")}
        for name, values in options.items():
            if values is not None and np.shape(values) != rows.shape[1:]:
                raise ValueError(f"{name} must have a number for each of the {rows.shape[1]} columns, not {values!r}.")
            options[name] = None if values is None else np.ascontiguousarray(values, dtype=float)
        return options

    def _keep(self, run: Run) -> None:
        self._model, self.labels_, self.cluster_centers_ = run.model, run.labels, run.model.centers()
        self.n_iter_, self.converged_ = run.iterations, run.converged
        _native.warn(run.warnings)


class PartitionEstimator(CenteredEstimator):
    init: Any
    n_init: Any

    def _more_tags(self) -> dict[str, Any]:
        """scikit-learn's own KMeans has this tag too."""
        return {"_xfail_checks": {"check_sample_weights_invariance": "seeds depend on the order of the rows"}}

    def _best_run(self, function: str, rows: Array, data: Sized, own: dict[str, Any], **wanted: bool) -> Run:
        """The engine restarts from its own seedings. Any other start is a fit of its own."""
        clusters = self._count("n_clusters")
        if clusters > len(rows):
            raise ValueError(f"n_samples={len(rows)} should be >= n_clusters={clusters}.")
        is_random = isinstance(self.init, str) and self._choice("init", ["k-means++", "random"]) == 1
        draws = is_random or callable(self.init)
        # "warn" is what scikit-learn 1.2 and 1.3 pass for their default.
        named = {"auto": 10 if draws else 1, "warn": 10}.get(self.n_init) if isinstance(self.n_init, str) else None
        self._n_init = named or self._count("n_init")
        options = {
            **self._shared_options(),
            **own,
            "clusters": clusters,
            "restarts": self._n_init,
            "max_iterations": self._count("max_iter"),
            "tolerance": self._number("tol", may_be_zero=True),
        }
        starts = (
            self._drawn_starts(rows, data.arrays["weights"], clusters, check_random_state(options["seed"]))
            if draws
            else [None if isinstance(self.init, str) else checked_centers(self.init, clusters, rows.shape[1])]
        )
        runs = (
            Run(function, self._threads(), data, self._Options(**options, initial_centers=start), **wanted)
            for start in starts
        )
        return min(runs, key=lambda run: run.objective)

    def _drawn_starts(self, rows: Array, weights: Optional[Array], clusters: int, random: Any) -> Iterator[Array]:
        for _ in range(self._n_init):
            centers = (
                self.init(rows, clusters, random_state=random)
                if callable(self.init)
                else _random_rows(rows, weights, clusters, random)
            )
            yield checked_centers(centers, clusters, rows.shape[1])


def checked_centers(given: Any, clusters: int, columns: int) -> Array:
    centers = np.ascontiguousarray(given.toarray() if hasattr(given, "toarray") else given, dtype=float)
    if centers.shape != (clusters, columns):
        what = f"clusters, {clusters}" if len(centers) != clusters else f"features of the data, {columns}"
        raise ValueError(
            f"The shape of the initial centers {centers.shape} does not match the number of {what}: "
            f"init must have the shape {(clusters, columns)}."
        )
    return centers


def _random_rows(rows: Array, weights: Optional[Array], count: int, random: Any) -> Array:
    """Distinct rows, drawn by weight. A gap gets one of its column's values."""
    # Exponential keys over the weights give a weighted draw without replacement (Efraimidis and Spirakis 2006).
    keys = random.exponential(size=len(rows))
    if weights is not None:
        keys = np.divide(keys, weights, out=np.full(len(rows), np.inf), where=weights > 0)
    centers = rows[np.argpartition(keys, count - 1)[:count]].astype(float)
    for column in np.flatnonzero(np.isnan(centers).any(axis=0)):
        gaps, known = np.isnan(centers[:, column]), rows[~np.isnan(rows[:, column]), column]
        centers[gaps, column] = random.choice(known, gaps.sum()) if len(known) else 0
    return np.asarray(centers)
