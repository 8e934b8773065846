from typing import Any, Sequence

import numpy as np

from ._base import Checked
from ._native import Array


def _is_missing(value: Any) -> bool:
    return value is None or type(value).__name__ == "NAType" or value != value


def _has_text(values: Array) -> bool:
    return values.dtype.kind in "OUS" and any(isinstance(value, (str, bytes)) for value in values)


class CodedRows(Checked):
    """Reads tables that may have categories."""

    categorical: Any

    def _category_counts(self, rows: Array) -> Array:
        return np.array([len(self.categories_.get(column, ())) for column in range(rows.shape[1])], np.int32)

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
            return [column for column in columns if (declared and declared[column]) or _has_text(cells[:, column])]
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
