from typing import Any, Optional

import numpy as np

from . import _native
from ._centered import PartitionEstimator
from ._header import struct
from ._inputs import weights_of
from ._native import Array


class FuzzyCMeans(PartitionEstimator):
    """Fuzzy clustering. `model` is fcm, gk or fmle; `missing` is available, nearest-center, weighted-centers,
    class-specific or drop. `fit` also sets memberships_ and objective_."""

    _Options = struct("fc_fuzzy_options")
    _takes_sparse = False

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        model: str = "fcm",
        fuzzifier: float = 2.0,
        init: Any = "k-means++",
        n_init: Any = 10,
        max_iter: int = 300,
        tol: float = 1e-12,
        missing: str = "available",
        scaling: str = "none",
        random_state: Any = None,
        n_jobs: Optional[int] = None,
    ) -> None:
        self.n_clusters, self.init, self.n_init, self.max_iter, self.tol = n_clusters, init, n_init, max_iter, tol
        self.model, self.fuzzifier, self.missing = model, fuzzifier, missing
        self.scaling, self.random_state, self.n_jobs = scaling, random_state, n_jobs

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> "FuzzyCMeans":
        rows = self._rows(X, reset=True)
        options = {
            "model": self._choice("model"),
            "missing": self._choice("missing"),
            "fuzzifier": self._number("fuzzifier"),
        }
        data = _native.data_of(rows, weights=weights_of(sample_weight, len(rows)))
        run = self._best_run("fc_fuzzy", rows, data, options, wants_memberships=True)
        self._keep(run)
        self.objective_, self.memberships_ = run.objective, run.memberships
        return self

    def fit_predict(self, X: Any, y: Any = None, sample_weight: Any = None) -> Array:
        return self.fit(X, sample_weight=sample_weight).labels_

    def predict_proba(self, X: Any) -> Array:
        """Each row's membership of each cluster."""
        model = self._current_model()
        rows = self._rows(X, reset=False)
        memberships = np.empty((len(rows), model.shape()[0]))
        model.predict(rows, self._threads(), memberships=memberships)
        return memberships
