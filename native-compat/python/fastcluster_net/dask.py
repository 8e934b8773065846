"""DBSCAN and k-means on Dask arrays and data frames, with the engine in each worker."""
import operator
import warnings
from itertools import accumulate
from typing import Any, Optional

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

try:
    import dask.array as da
    from dask.delayed import Delayed
except ImportError as failure:
    raise ImportError("fastcluster_net.dask needs Dask: pip install 'fastcluster_net[dask]'.") from failure

from ._base import MAX_INT, Estimator
from ._blocks import Blocks, Graph, Key, as_rows, persisted
from ._centered import checked_centers
from ._header import struct
from ._metrics import engine_metric
from ._native import Array, Model
from ._steps import JOB_NAMES, Kind, Message, Step

__all__ = ["DBSCAN", "KMeans"]

# Partitions are as large as the largest block. Where blocks are small, they grow up to this, so that tasks stay few.
_AMPLE_PARTITION_ROWS, _AMPLE_PARTITIONS = 1 << 20, 16


class _OnDask(Estimator):
    def fit_predict(self, X: Any, y: Any = None, sample_weight: Any = None) -> da.Array:
        return self.fit(X, sample_weight=sample_weight).labels_

    def _threads(self) -> int:
        """Dask runs a task on each of a worker's threads, so a task takes one unless it is told otherwise."""
        return self._count("n_jobs", 1)

    def _gap_option(self) -> int:
        self._choice("missing", ["auto", "drop"])
        return self._choice("missing")

    def _blocks(self, X: Any, sample_weight: Any) -> Blocks:
        blocks = Blocks(X, sample_weight)
        self.n_features_in_ = blocks.columns
        self.__dict__.pop("feature_names_in_", None)
        if hasattr(X, "columns") and all(isinstance(name, str) for name in X.columns):
            self.feature_names_in_ = np.array(X.columns, dtype=object)
        return blocks


class DBSCAN(_OnDask):
    """Exact DBSCAN in partitions. On complete rows, or with `missing="drop"`, its labels are those of a single fit.

    `max_tile_rows` is the most rows that one task holds; by default, as many as take about 500 MB. `n_jobs` is the
    number of threads in each task. After `fit`: labels_, a Dask array in the chunks of X; n_clusters_; and n_tiles_,
    the number of partitions.
    """

    _Options = struct("fc_dbscan_options")

    def __init__(
        self,
        eps: float = 0.5,
        *,
        min_samples: int = 5,
        metric: str = "euclidean",
        p: Optional[float] = None,
        missing: str = "auto",
        scaling: str = "none",
        min_cluster_size: int = 1,
        max_cluster_size: Optional[int] = None,
        max_tile_rows: Optional[int] = None,
        random_state: Any = None,
        n_jobs: Optional[int] = None,
    ) -> None:
        self.eps, self.min_samples, self.metric, self.p = eps, min_samples, metric, p
        self.missing, self.scaling, self.random_state, self.n_jobs = missing, scaling, random_state, n_jobs
        self.min_cluster_size, self.max_cluster_size = min_cluster_size, max_cluster_size
        self.max_tile_rows = max_tile_rows

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> "DBSCAN":
        options, threads, blocks = self._options(), self._threads(), self._blocks(X, sample_weight)
        most_rows = 0 if self.max_tile_rows is None else self._count("max_tile_rows")
        survey, lengths = blocks.survey(blocks.sample_rows(), threads)

        wanted_rows = max(*lengths, min(sum(lengths) // _AMPLE_PARTITIONS, _AMPLE_PARTITION_ROWS))
        planning = Step(Kind.PLAN_PARTITIONS, threads, [blocks.sample_rows(), wanted_rows, most_rows], options)
        graph = Graph(survey)
        (plan,) = persisted(graph.delayed(graph.add("plan", planning.only, [survey.key])))
        first_rows = [0, *accumulate(lengths[:-1])]

        figures, *jobs = self._schedule(blocks, plan, first_rows)
        self.n_tiles_, largest_partition = map(int, np.frombuffer(figures, np.int64))
        if largest_partition > max(0.75 * sum(lengths), 2 * wanted_rows):
            warnings.warn(
                f"Partitions do not help: eps spans most of each of the {blocks.columns} columns, "
                f"or there are too many columns. One partition has {largest_partition:,} of the {sum(lengths):,} rows.",
                stacklevel=2,
            )
        self.labels_, count = self._run(blocks, plan, first_rows, lengths, jobs)
        self.n_clusters_ = int(np.frombuffer(count.compute(), np.int64)[0])
        return self

    def _options(self) -> tuple[str, dict[str, Any]]:
        metric = engine_metric(self._Options, self.metric, self.p, None)
        if metric is None:
            raise ValueError(
                f"metric must be euclidean, cosine, manhattan, chebyshev or haversine, not {self.metric!r}."
            )
        return "fc_dbscan_options", {
            **self._shared_options(),
            "missing": self._gap_option(),
            "eps": self._number("eps"),
            "min_points": self._count("min_samples"),
            "min_cluster_size": self._count("min_cluster_size"),
            "max_cluster_size": self._count("max_cluster_size", MAX_INT),
            "metric": metric,
        }

    def _schedule(self, blocks: Blocks, plan: Delayed, first_rows: list[int]) -> list[Message]:
        """Counts what each block has for each partition. From that the engine lists its jobs."""
        graph, threads = Graph(plan, *blocks.collections), self._threads()
        manifests = [
            blocks.add_step(graph, "count", Step(Kind.COUNT_PARTITIONS, threads, [first]).only, number, [plan.key])
            for number, first in enumerate(first_rows)
        ]
        schedule = graph.add("schedule", Step(Kind.SCHEDULE, threads), [plan.key, *manifests])
        return list(graph.delayed(schedule).compute())

    def _run(
        self, blocks: Blocks, plan: Delayed, first_rows: list[int], lengths: list[int], jobs: list[Message]
    ) -> Any:
        """Returns the labels, and the message that has the number of clusters."""
        graph, threads = Graph(plan, *blocks.collections), self._threads()
        tasks = [
            blocks.add_step(graph, "route", Step(Kind.ROUTE, threads, [first]), number, [plan.key])
            for number, first in enumerate(first_rows)
        ]

        # A key for each message lets Dask move just that one, and not all that its task wrote.
        messages: dict[tuple[int, int], Key] = {}

        def message(job: int, output: int) -> Key:
            if (job, output) not in messages:
                messages[job, output] = graph.add_urgent("message", operator.itemgetter(output), tasks[job])
            return messages[job, output]

        for inputs, numbers in zip(jobs[::2], jobs[1::2]):
            step = Step(Kind.RUN_JOB, threads, np.frombuffer(numbers, np.int64).tolist())
            pairs = np.frombuffer(inputs, np.int32).reshape(-1, 2).tolist()
            tasks.append(graph.add(JOB_NAMES[step.numbers[0]], step, [message(*pair) for pair in pairs]))

        merge, *gathers = (message(job, 0) for job in range(len(tasks) - blocks.count - 1, len(tasks)))
        return persisted(graph.labels(gathers, lengths), graph.delayed(merge))


class KMeans(_OnDask):
    """k-means that goes through the blocks once for each step, so persist X if it is slow to load.

    From the same `init` it takes the steps of a single fit. Otherwise it starts from the best of `n_init` runs on a
    sample. After `fit`: labels_, a Dask array in the chunks of X; cluster_centers_, inertia_, n_iter_ and converged_.
    """

    _Options = struct("fc_kmeans_options")

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        init: Any = "k-means++",
        n_init: int = 10,
        max_iter: int = 300,
        tol: float = 1e-4,
        metric: str = "euclidean",
        missing: str = "auto",
        scaling: str = "none",
        random_state: Any = None,
        n_jobs: Optional[int] = None,
    ) -> None:
        self.n_clusters, self.init, self.n_init, self.max_iter, self.tol = n_clusters, init, n_init, max_iter, tol
        self.metric, self.missing, self.scaling = metric, missing, scaling
        self.random_state, self.n_jobs = random_state, n_jobs

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> "KMeans":
        threads, blocks = self._threads(), self._blocks(X, sample_weight)
        options, sample_rows = self._options(blocks.columns), blocks.sample_rows(least=16 * self.n_clusters)
        survey, lengths = blocks.survey(sample_rows, threads)
        graph = Graph(survey)
        last = graph.add("start", Step(Kind.START_LLOYD, threads, [sample_rows], options), [survey.key])

        while True:
            state, *ending = graph.delayed(last).compute()
            graph = Graph(*blocks.collections)
            shared = graph.add("state", Message, bytes(state))
            passing = Step(Kind.PASS_LLOYD, threads).only
            shares = [blocks.add_step(graph, "pass", passing, number, [shared]) for number in range(blocks.count)]
            if ending:
                break
            last = graph.add("advance", Step(Kind.ADVANCE_LLOYD, threads), [shared, *shares])

        self.labels_ = graph.labels(shares, lengths)
        self._keep(*ending)
        return self

    def predict(self, X: Any) -> da.Array:
        """The cluster of each row, or -1 for a row with no value. Nothing is computed until it is asked for."""
        check_is_fitted(self)
        if hasattr(self, "feature_names_in_") and hasattr(X, "columns"):
            X = X[list(self.feature_names_in_)]
        rows = as_rows(X)
        if rows.shape[1] != self.n_features_in_:
            raise ValueError(f"X has {rows.shape[1]} columns, but the fit had {self.n_features_in_}.")
        return rows.map_blocks(_predict, self._model, self._threads(), drop_axis=1, meta=np.empty(0, np.intp))

    def _options(self, columns: int) -> tuple[str, dict[str, Any]]:
        clusters = self._count("n_clusters")
        if isinstance(self.init, str):
            self._choice("init", ["k-means++"])
        return "fc_kmeans_options", {
            **self._shared_options(),
            "missing": self._gap_option(),
            "metric": self._choice("metric", ["euclidean", "cosine"]),
            "clusters": clusters,
            "restarts": self._count("n_init"),
            "max_iterations": self._count("max_iter"),
            "tolerance": self._number("tol", may_be_zero=True),
            "initial_centers": None if isinstance(self.init, str) else checked_centers(self.init, clusters, columns),
        }

    def _keep(self, figures: Message, saved: Message) -> None:
        steps, converged, self.inertia_ = np.frombuffer(figures, np.float64).tolist()
        self.n_iter_, self.converged_, self._model = max(1, int(steps)), bool(converged), Model(bytes(saved))
        self.cluster_centers_ = self._model.centers()
        if (found := len(self.cluster_centers_)) < self.n_clusters:
            message = f"Number of distinct clusters ({found}) found smaller than n_clusters ({self.n_clusters})."
            warnings.warn(message, ConvergenceWarning, stacklevel=3)


def _predict(rows: Array, model: Model, threads: int) -> Array:
    return model.predict(np.ascontiguousarray(rows), threads).astype(np.intp)
