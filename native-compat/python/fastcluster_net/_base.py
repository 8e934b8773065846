"""What all the estimators share: checks of parameters and input."""
import inspect
import numbers
import os
from typing import Any, Optional

import numpy as np
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import check_array, check_random_state, validation

from ._header import Sized
from ._inputs import dense
from ._native import BORROWED, Array

MAX_INT = 2**31 - 1
FLOATS = [np.float64, np.float32]
# The engine itself refuses infinities, by row and column. scikit-learn renamed this argument in 1.6.
ANY_VALUES = {
    next(
        name for name in ("ensure_all_finite", "force_all_finite") if name in inspect.signature(check_array).parameters
    ): False
}


def checked_count(name: str, value: Any, least: int = 1) -> int:
    if not isinstance(value, numbers.Integral) or not least <= int(value) <= MAX_INT:
        raise ValueError(f"{name} must be a whole number from {least} to {MAX_INT}, not {value!r}.")
    return int(value)


def checked_number(name: str, value: Any, if_none: Optional[float] = None, may_be_zero: bool = False) -> float:
    if value is None and if_none is not None:
        return if_none
    if not isinstance(value, numbers.Real) or not 0 <= float(value) < np.inf or value == 0 and not may_be_zero:
        bound = "of at least 0" if may_be_zero else "above 0"
        raise ValueError(f"{name} must be a finite number {bound}, not {value!r}.")
    return float(value)


def _processors() -> int:
    """Those that this process may use, where the system tells."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Checked(BaseEstimator):  # type: ignore[misc]
    _Options: type[Sized]
    _takes_sparse = True
    random_state: Any
    n_jobs: Optional[int]

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from an earlier release lacks the parameters that have been added since."""
        parameters = inspect.signature(type(self)).parameters
        super().__setstate__({**{name: own.default for name, own in parameters.items()}, **state})

    def _more_tags(self) -> dict[str, Any]:
        return {"allow_nan": True}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan, tags.input_tags.sparse = True, self._takes_sparse
        return tags

    def _choice(self, name: str, choices: Optional[list[str]] = None) -> int:
        """The parameter's place among the choices, which by default are those of its field in C."""
        value, choices = getattr(self, name), choices or self._Options.choices(name)
        if not isinstance(value, str) or value not in choices:
            raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
        return choices.index(value)

    def _flag(self, name: str) -> bool:
        if (value := getattr(self, name)) not in (True, False):
            raise ValueError(f"{name} must be True or False, not {value!r}.")
        return bool(value)

    def _count(self, name: str, if_none: Optional[int] = None, least: int = 1) -> int:
        value = getattr(self, name)
        return checked_count(name, if_none if value is None else value, least)

    def _number(self, name: str, if_none: Optional[float] = None, may_be_zero: bool = False) -> float:
        return checked_number(name, getattr(self, name), if_none, may_be_zero)

    def _seed(self) -> int:
        """Unlike in scikit-learn, no random_state means the seed 0, so that results repeat."""
        seed = self.random_state or 0
        if not isinstance(seed, numbers.Integral):
            seed = check_random_state(seed).randint(MAX_INT)
        return int(seed) % (MAX_INT + 1)

    def _threads(self) -> int:
        """None and -1 mean all processors."""
        if self.n_jobs is None or self.n_jobs == -1:
            return BORROWED
        if isinstance(self.n_jobs, numbers.Integral) and self.n_jobs < 0:
            return max(1, _processors() + 1 + int(self.n_jobs))
        return self._count("n_jobs")

    def _validated(self, X: Any, reset: bool, **checks: Any) -> Any:
        if hasattr(validation, "validate_data"):
            return validation.validate_data(self, X, reset=reset, **checks, **ANY_VALUES)
        return self._validate_data(X, reset=reset, **checks, **ANY_VALUES)

    def _numbers(self, X: Any, reset: bool, copy: bool = False) -> Any:
        """An array of floats or doubles, or a sparse matrix of them."""
        sparse_format = self._takes_sparse and "csr"
        return self._validated(X, reset, accept_sparse=sparse_format, dtype=FLOATS, order="C", copy=copy)

    def _rows(self, X: Any, reset: bool) -> Array:
        return dense(self._numbers(X, reset))


class Estimator(ClusterMixin, Checked):  # type: ignore[misc]
    scaling: str

    def _shared_options(self) -> dict[str, int]:
        return {"scaling": self._choice("scaling"), "seed": self._seed()}
