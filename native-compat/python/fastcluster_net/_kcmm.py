from typing import Any, Optional, Sequence

import numpy as np

from . import _native
from ._centered import PartitionEstimator
from ._header import struct
from ._native import Array


def _is_missing(value: Any) -> bool:
    return value is None or type(value).__name__ == "NAType" or value != value


class KCMM(PartitionEstimator):
    """k-CMM, for numeric and categorical columns. `method` is kcmm or kprototypes, and `donor` largest or sample.

    `categorical` lists columns by name or position, or is a boolean mask. By default they are those that hold text, and
    in a data frame those of type category or bool too.
    `fit` also sets objective_ and categories_, which has each categorical column's
    categories; in cluster_centers_ and `init`, such a column holds positions among them.
    """

    _Options = struct("fc_mixed_options")
    _takes_sparse = False

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        categorical: Any = None,
        method: str = "kcmm",
        donor: str = "largest",
        categorical_weight: Optional[float] = None,
        init: Any = "k-means++",
        n_init: Any = 10,
        max_iter: int = 300,
        tol: float = 1e-4,
        scaling: str = "zscore",
        random_state: Any = None,
        n_jobs: Optional[int] = None,
    ) -> None:
        self.n_clusters, self.init, self.n_init, self.max_iter, self.tol = n_clusters, init, n_init, max_iter, tol
        self.categorical, self.method, self.donor, self.categorical_weight = (
            categorical,
            method,
            donor,
            categorical_weight,
        )
        self.scaling, self.random_state, self.n_jobs = scaling, random_state, n_jobs

    def fit(self, X: Any, y: Any = None) -> "KCMM":
        rows = self._rows(X, reset=True)
        counts = np.array([len(self.categories_.get(column, ())) for column in range(rows.shape[1])], np.int32)
        options = {
            "method": self._choice("method"),
            "donor": self._choice("donor"),
            "categorical_weight": self._number("categorical_weight", -1, may_be_zero=True),
        }
        run = self._best_run("fc_mixed", rows, _native.data_of(rows, counts), options)
        self._keep(run)
        self.objective_ = run.objective
        return self

    def _rows(self, X: Any, reset: bool) -> Array:
        """Categories become their positions, and one that `fit` never saw becomes a missing value."""
        declared = [str(kind) in ("category", "bool", "boolean") for kind in getattr(X, "dtypes", ())]
        # NumPy would turn the numbers of plain rows into text, if any cell were text.
        X = X.astype(object) if declared else np.array(X, dtype=object) if isinstance(X, Sequence) else X
        cells = self._validated(X, reset, dtype=None)
        if reset:
            self.categories_: dict[int, list[Any]] = {
                column: list(dict.fromkeys(value for value in cells[:, column] if not _is_missing(value)))
                for column in self._categorical_columns(cells, declared)
            }
        rows = np.empty(cells.shape)
        for column, values in enumerate(cells.T):
            if column in self.categories_:
                codes = {category: code for code, category in enumerate(self.categories_[column])}
                values = [codes.get(value, np.nan) for value in values]
            elif values.dtype == object:
                values = [np.nan if _is_missing(value) else float(value) for value in values]
            rows[:, column] = values
        return rows

    def _categorical_columns(self, cells: Array, declared: list[bool]) -> list[int]:
        columns = range(cells.shape[1])
        if self.categorical is None:
            return [
                column
                for column in columns
                if declared
                and declared[column]
                or cells.dtype.kind in "OUS"
                and any(isinstance(value, (str, bytes)) for value in cells[:, column])
            ]
        if isinstance(self.categorical, str) or not np.iterable(self.categorical):
            raise ValueError(f"categorical must be a list of columns or a boolean mask, not {self.categorical!r}.")
        if any(isinstance(entry, (bool, np.bool_)) for entry in self.categorical):
            mask = np.asarray(list(self.categorical))
            if mask.dtype != bool or mask.shape != (len(columns),):
                raise ValueError(f"As a mask, categorical must have True or False for each of {len(columns)} columns.")
            return [int(column) for column in np.flatnonzero(mask)]
        known = {**dict(zip(columns, columns)), **dict(zip(getattr(self, "feature_names_in_", ()), columns))}
        if unknown := [column for column in self.categorical if column not in known]:
            raise ValueError(f"categorical lists {unknown[0]!r}, which is not a column.")
        return [known[column] for column in self.categorical]
