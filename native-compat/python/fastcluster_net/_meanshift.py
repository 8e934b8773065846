from typing import Any, Optional

import numpy as np

from . import _native
from ._centered import CenteredEstimator, Run
from ._header import struct
from ._native import Array


class MeanShift(CenteredEstimator):
    """Mean shift, with the arguments of `sklearn.cluster.MeanShift`. `fit` also sets bandwidth_.

    `bin_seeding=True` is `seeding="bins"`, and `assign` is nearest or climb. `missing` is mde, mde-mar, mde-nmar,
    column-mean, column-mode, mean-row or drop. mde-nmar takes the distribution of each column's missing values from
    `gap_means` and `gap_variances`.
    """

    _Options = struct("fc_meanshift_options")

    def __init__(
        self,
        *,
        bandwidth: Optional[float] = None,
        seeds: Any = None,
        bin_seeding: bool = False,
        min_bin_freq: int = 1,
        cluster_all: bool = True,
        kernel: str = "flat",
        seeding: str = "auto",
        max_iter: int = 300,
        tol: float = 1e-3,
        assign: str = "nearest",
        missing: str = "mde",
        gap_means: Any = None,
        gap_variances: Any = None,
        scaling: str = "none",
        random_state: Any = None,
        n_jobs: Optional[int] = None,
    ) -> None:
        self.bandwidth, self.kernel, self.seeding, self.max_iter, self.tol = bandwidth, kernel, seeding, max_iter, tol
        self.seeds, self.bin_seeding, self.min_bin_freq = seeds, bin_seeding, min_bin_freq
        self.cluster_all = cluster_all
        self.assign, self.missing, self.gap_means, self.gap_variances = assign, missing, gap_means, gap_variances
        self.scaling, self.random_state, self.n_jobs = scaling, random_state, n_jobs

    def fit(self, X: Any, y: Any = None) -> "MeanShift":
        rows, labels_all = self._rows(X, reset=True), self._flag("cluster_all")
        options = self._Options(
            **self._shared_options(),
            **self._gap_options(rows),
            **self._seed_options(rows),
            assign=self._choice("assign"),
            missing=self._choice("missing"),
            bandwidth=self._number("bandwidth", 0),
            tolerance=self._number("tol", may_be_zero=True),
            kernel=self._choice("kernel"),
            max_iterations=max(1, self._count("max_iter", least=0)),
        )
        run = Run("fc_meanshift", self._threads(), _native.data_of(rows), options)
        if not labels_all:
            run.labels[self._own_distances(run.model, rows) > run.objective] = -1
        self._keep(run)
        self.bandwidth_ = run.objective
        return self

    def _seed_options(self, rows: Array) -> dict[str, Any]:
        seeds = None if self.seeds is None else np.ascontiguousarray(self.seeds, dtype=float)
        if seeds is not None and (seeds.shape[1:] != rows.shape[1:] or not len(seeds)):
            raise ValueError(f"seeds must be rows of {rows.shape[1]} values, not of the shape {seeds.shape}.")
        seeding, by_bins, least_rows = self._choice("seeding"), self._flag("bin_seeding"), self._count("min_bin_freq")
        if by_bins and self.seeding == "all":
            raise ValueError("bin_seeding=True goes against seeding='all'.")
        return {
            "seeding": self._Options.choices("seeding").index("bins") if by_bins else seeding,
            "seeds": seeds,
            "seed_count": 0 if seeds is None else len(seeds),
            "min_bin_rows": least_rows if by_bins or self.seeding == "bins" else 0,
        }
