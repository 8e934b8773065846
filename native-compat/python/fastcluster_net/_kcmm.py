from typing import Any, Optional

from . import _native
from ._centered import PartitionEstimator
from ._coded import CodedRows
from ._header import struct


class KCMM(CodedRows, PartitionEstimator):
    """k-CMM, for numeric and categorical columns. `method` is kcmm or kprototypes, and `donor` largest or sample.

    `categorical` lists columns by name or position, or is a boolean mask. By default they are those that hold text, and
    in a data frame those of type category or bool too.

    `fit` also sets objective_ and categories_, which has each categorical column's categories; in cluster_centers_ and
    `init`, such a column holds positions among them.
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
        options = {
            "method": self._choice("method"),
            "donor": self._choice("donor"),
            "categorical_weight": self._number("categorical_weight", -1, may_be_zero=True),
        }
        run = self._best_run("fc_mixed", rows, _native.data_of(rows, self._category_counts(rows)), options)
        self._keep(run)
        self.objective_ = run.objective
        return self
