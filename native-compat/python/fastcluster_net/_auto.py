import ctypes
from ctypes import byref, c_size_t
from typing import Any, Optional

import numpy as np
from sklearn.base import ClusterMixin
from sklearn.utils.validation import check_is_fitted

from . import _native
from ._coded import CodedRows
from ._native import Array, Model, Workspace

# In the order of FC_KIND_...
_KINDS = ["table", "places", "cloud"]


class AutoCluster(ClusterMixin, CodedRows):  # type: ignore[misc]
    """Chooses the scaling, the distance, the method and its parameters from the data alone.

    `kind` is table, places (a latitude and a longitude in degrees) or cloud. `categorical` is as for KCMM.
    After `fit`: labels_, n_clusters_, confidence_, reason_ (a sentence) and command_ (the tool's, for the same labels).
    """

    _takes_sparse = False

    def __init__(
        self, *, kind: str = "table", categorical: Any = None, random_state: Any = None, n_jobs: Optional[int] = None
    ) -> None:
        self.kind, self.categorical, self.random_state, self.n_jobs = kind, categorical, random_state, n_jobs

    def fit(self, X: Any, y: Any = None) -> "AutoCluster":
        kind, rows = self._choice("kind", _KINDS), self._rows(X, reset=True)
        labels, self.confidence_ = np.empty(len(rows), np.int32), np.empty(len(rows), np.float32)
        fitted, choice = Model.new_handle(), ctypes.create_string_buffer(2048)
        output = _native.Output(labels=labels, confidence=self.confidence_, model=ctypes.addressof(fitted.handle))
        data = _native.data_of(rows, self._category_counts(rows))
        arguments = byref(data), kind, self._seed(), byref(output), choice, c_size_t(len(choice))
        _native.warn(Workspace.of_this_thread(self._threads()).run("fc_auto", *arguments))
        self.reason_, self.command_ = choice.value.decode().splitlines()
        self.labels_, self.n_clusters_, self._model = labels.astype(np.intp), output.clusters, Model.of(fitted)
        return self

    def predict(self, X: Any) -> Array:
        check_is_fitted(self)
        return self._model.predict(self._rows(X, reset=False), self._threads()).astype(np.intp)
