import warnings
from typing import Any, Optional

import numpy as np
from sklearn.base import ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.exceptions import ConvergenceWarning

from . import _native
from ._centered import PartitionEstimator, Run
from ._header import struct
from ._inputs import weights_of
from ._native import Array


class KMeans(ClassNamePrefixFeaturesOutMixin, TransformerMixin, PartitionEstimator):  # type: ignore[misc]
    """k-means, with the arguments and methods of `sklearn.cluster.KMeans`. `fit` also sets inertia_.

    `metric` is euclidean, or cosine for spherical k-means. `algorithm` and `copy_x` change nothing: the steps are
    Lloyd's, and X is never modified. `missing` is auto, mm, mde, mde-mar, mde-nmar, hist-mde, column-mean, column-mode,
    mean-row or drop. mde-nmar takes the mean of each column's missing values from `gap_means`.
    """

    _Options = struct("fc_kmeans_options")

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        init: Any = "k-means++",
        n_init: Any = 10,
        max_iter: int = 300,
        tol: float = 1e-4,
        verbose: int = 0,
        copy_x: bool = True,
        algorithm: str = "lloyd",
        metric: str = "euclidean",
        missing: str = "auto",
        bins: int = 10,
        gap_means: Any = None,
        gap_variances: Any = None,
        scaling: str = "none",
        random_state: Any = None,
        n_jobs: Optional[int] = None,
    ) -> None:
        self.n_clusters, self.init, self.n_init, self.max_iter, self.tol = n_clusters, init, n_init, max_iter, tol
        self.verbose, self.copy_x, self.algorithm, self.metric = verbose, copy_x, algorithm, metric
        self.missing, self.bins, self.gap_means, self.gap_variances = missing, bins, gap_means, gap_variances
        self.scaling, self.random_state, self.n_jobs = scaling, random_state, n_jobs

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> "KMeans":
        self._check_algorithm()
        self._flag("copy_x")
        is_verbose = self._count("verbose", least=0) > 0
        rows = self._rows(X, reset=True)
        options = self._own_options(rows)
        data = _native.data_of(rows, weights=weights_of(sample_weight, len(rows)))
        run = self._best_run("fc_kmeans", rows, data, options)
        if (found := run.model.shape()[0]) < self.n_clusters:
            # The engine's first warning says the same, but programs filter on scikit-learn's class and words.
            warnings.warn(
                f"Number of distinct clusters ({found}) found smaller than n_clusters ({self.n_clusters}). "
                f"Possibly due to duplicate points in X. {run.warnings.pop(0)}",
                ConvergenceWarning,
                stacklevel=2,
            )
        self._keep(run)
        self.inertia_ = run.objective
        if is_verbose:
            ending = "Converged" if run.converged else "Stopped"
            print(f"{ending} after {run.iterations} steps, inertia {run.objective}.")
        return self

    def partial_fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> "KMeans":
        """Takes one more batch of rows; the first is a whole fit. labels_ and inertia_ are those of the batch.

        Each centre moves to the mean of all the known values that it has been given so far, and keeps its number.
        """
        if not hasattr(self, "cluster_centers_"):
            return self.fit(X, sample_weight=sample_weight)
        earlier, rows = self._current_model().in_engine(), self._rows(X, reset=False)
        options = self._Options(
            **self._own_options(rows), clusters=len(self.cluster_centers_), earlier_model=earlier.handle
        )
        run = Run(
            "fc_kmeans", self._threads(), _native.data_of(rows, weights=weights_of(sample_weight, len(rows))), options
        )
        self._keep(run)
        self.inertia_ = run.objective
        return self

    def fit_predict(self, X: Any, y: Any = None, sample_weight: Any = None) -> Array:
        return self.fit(X, sample_weight=sample_weight).labels_

    def fit_transform(self, X: Any, y: Any = None, sample_weight: Any = None) -> Array:
        return self.fit(X, sample_weight=sample_weight).transform(X)

    def predict(self, X: Any, sample_weight: Any = None) -> Array:
        """The cluster of each row, or -1 for a row with no value. Weights make no difference to it."""
        return super().predict(X)

    def transform(self, X: Any) -> Array:
        """Each row's distance from each centre, in scaled units. Unless `missing` fills a gap, it is passed over."""
        model = self._current_model()
        rows = self._rows(X, reset=False)
        return self._distances(model, rows)[1].astype(rows.dtype, copy=False)

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """The inertia of these rows, negated so that higher is better."""
        model = self._current_model()
        distances = self._own_distances(model, self._rows(X, reset=False))
        costs = np.nan_to_num(2 * distances if self.metric == "cosine" else distances**2, nan=0, posinf=np.inf)
        weights = weights_of(sample_weight, len(costs))
        if weights is not None and not (np.isfinite(weights) & (weights >= 0)).all():
            raise ValueError("sample_weight must be finite and at least 0.")
        return -float(costs.sum() if weights is None else costs @ weights)

    @property
    def _n_features_out(self) -> int:
        return len(self.cluster_centers_)

    def _own_options(self, rows: Array) -> dict[str, Any]:
        return {
            **self._gap_options(rows),
            "missing": self._choice("missing"),
            "bins": self._count("bins"),
            "metric": self._choice("metric", ["euclidean", "cosine"]),
        }

    def _check_algorithm(self) -> None:
        is_former_name = self._choice("algorithm", ["lloyd", "elkan", "auto", "full"]) >= 2
        self._algorithm = "lloyd"  # scikit-learn's own tests read it
        if is_former_name:
            warnings.warn(
                f"algorithm='{self.algorithm}' is a name that scikit-learn has dropped. Write 'lloyd'.",
                FutureWarning,
                stacklevel=3,
            )
