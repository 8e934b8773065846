"""What the estimators share: checks of parameters and input, and the fit of a model with centres."""
import ctypes
import inspect
import numbers
import os
from typing import Any, Optional

import numpy as np
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import check_array, check_random_state, validation

from . import _native
from ._header import Sized
from ._native import Array

MAX_INT = 2**31 - 1
# The engine itself refuses infinities, by row and column. scikit-learn renamed this argument in 1.6.
ANY_VALUES = {
    next(
        name for name in ("ensure_all_finite", "force_all_finite") if name in inspect.signature(check_array).parameters
    ): False
}


class Estimator(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    _Options: type[Sized]
    scaling: str
    random_state: Any
    n_jobs: Optional[int]

    def _more_tags(self) -> dict[str, Any]:
        return {"allow_nan": True}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def _choice(self, name: str, choices: Optional[list[str]] = None) -> int:
        """The parameter's place among the choices, which by default are those of its field in C."""
        value, choices = getattr(self, name), choices or self._Options.choices(name)
        if not isinstance(value, str) or value not in choices:
            raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
        return choices.index(value)

    def _count(self, name: str, if_none: Optional[int] = None) -> int:
        value = if_none if getattr(self, name) is None else getattr(self, name)
        if not isinstance(value, numbers.Integral) or not 1 <= int(value) <= MAX_INT:
            raise ValueError(f"{name} must be a whole number from 1 to {MAX_INT}, not {value!r}.")
        return int(value)

    def _number(self, name: str, if_none: Optional[float] = None, may_be_zero: bool = False) -> float:
        value = getattr(self, name)
        if value is None and if_none is not None:
            return if_none
        if not isinstance(value, numbers.Real) or not 0 <= float(value) < np.inf or value == 0 and not may_be_zero:
            raise ValueError(
                f"{name} must be a finite number {'of at least' if may_be_zero else 'above'} 0, not {value!r}."
            )
        return float(value)

    def _shared_options(self) -> dict[str, int]:
        """Unlike in scikit-learn, no random_state means the seed 0, so that results repeat."""
        seed = self.random_state or 0
        if not isinstance(seed, numbers.Integral):
            seed = check_random_state(seed).randint(MAX_INT)
        return {"scaling": self._choice("scaling"), "seed": int(seed) % (MAX_INT + 1)}

    def _threads(self) -> int:
        """0 for all processors, which is what None and -1 mean."""
        if self.n_jobs is None or self.n_jobs == -1:
            return 0
        if isinstance(self.n_jobs, numbers.Integral) and self.n_jobs < 0:
            return max(1, len(os.sched_getaffinity(0)) + 1 + int(self.n_jobs))
        return self._count("n_jobs")

    def _validated(self, X: Any, reset: bool, **checks: Any) -> Any:
        if hasattr(validation, "validate_data"):
            return validation.validate_data(self, X, reset=reset, **checks, **ANY_VALUES)
        return self._validate_data(X, reset=reset, **checks, **ANY_VALUES)

    def _rows(self, X: Any, reset: bool) -> Array:
        return np.asarray(self._validated(X, reset, dtype=[np.float64, np.float32], order="C"))


class CenteredEstimator(Estimator):
    """After `fit`: labels_, cluster_centers_, n_iter_ and converged_."""

    def predict(self, X: Any) -> Array:
        """The cluster of each row, or -1 for a row with no value."""
        validation.check_is_fitted(self)
        return self._model.predict(self._rows(X, reset=False))

    def _gap_options(self, rows: Array) -> dict[str, Optional[Array]]:
        options = {name: getattr(self, name) for name in ("gap_means", "gap_variances")}
        for name, values in options.items():
            if values is not None and np.shape(values) != rows.shape[1:]:
                raise ValueError(f"{name} must have a number for each of the {rows.shape[1]} columns, not {values!r}.")
            options[name] = None if values is None else np.ascontiguousarray(values, dtype=float)
        return options

    def _fit(self, function: str, data: Sized, options: Sized, **buffers: Array) -> float:
        """Returns the objective."""
        labels, model = np.empty(data.rows, np.int32), _native.Model()
        output = _native.Output(labels=labels, model=ctypes.addressof(model.handle), **buffers)
        _native.fit(function, self._threads(), data, options, output)
        self._model, self.labels_, self.cluster_centers_ = model, labels, model.centers()
        self.n_iter_, self.converged_ = max(1, output.iterations), bool(output.converged)
        return float(output.objective)


class PartitionEstimator(CenteredEstimator):
    init: Any

    def _partition_options(self, rows: Array) -> dict[str, Any]:
        clusters, centers = self._count("n_clusters"), None
        if clusters > len(rows):
            raise ValueError(f"n_samples={len(rows)} should be >= n_clusters={clusters}.")
        if isinstance(self.init, str):
            self._choice("init", ["k-means++"])
        elif (centers := np.ascontiguousarray(self.init, dtype=float)).shape != (clusters, rows.shape[1]):
            raise ValueError(f"init must have the shape {(clusters, rows.shape[1])}, not {centers.shape}.")
        return {
            **self._shared_options(),
            "clusters": clusters,
            "restarts": self._count("n_init"),
            "max_iterations": self._count("max_iter"),
            "tolerance": self._number("tol", may_be_zero=True),
            "initial_centers": centers,
        }
