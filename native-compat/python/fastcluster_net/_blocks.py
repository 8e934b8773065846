"""A Dask collection as blocks of rows, and graphs of tasks over those."""
import uuid
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any, Callable, Hashable, Optional, Sequence

import dask
import dask.array as da
import numpy as np
from dask.core import flatten
from dask.delayed import Delayed
from dask.highlevelgraph import HighLevelGraph

from ._native import Array
from ._steps import Block, Kind, Message, Step

Key = Hashable

# The rows of the sample: enough for each block to have a few hundred, within bounds on rows and on values.
_SAMPLE_ROWS_FOR_A_BLOCK, _LEAST_SAMPLE_ROWS, _MOST_SAMPLE_VALUES = 512, 1 << 18, 1 << 24
_SURVEYS_MERGED_AT_ONCE = 8


class Graph:
    """Tasks that may use the keys of some collections."""

    def __init__(self, *collections: Any) -> None:
        self._name, self._collections = f"fastcluster-{uuid.uuid4().hex}", list(collections)
        self._tasks: dict[Key, Any] = {}
        self._urgent: set[Key] = set()

    def add(self, what: str, function: Callable[..., Any], *arguments: Any) -> Key:
        key = (f"{what}-{self._name}", len(self._tasks))
        self._tasks[key] = (function, *arguments)
        return key

    def add_urgent(self, what: str, function: Callable[..., Any], *arguments: Any) -> Key:
        """For a trifle that another worker may wait for, and that should not queue behind long tasks."""
        key = self.add(what, function, *arguments)
        self._urgent.add(key)
        return key

    def delayed(self, key: Key) -> Delayed:
        return Delayed(key, self._whole(), layer=self._name)

    def labels(self, messages: Sequence[Key], lengths: Sequence[int]) -> da.Array:
        """An array with a chunk for each message of labels."""
        self._tasks.update({(self._name, at): (_as_labels, message) for at, message in enumerate(messages)})
        return da.Array(self._whole(), self._name, (tuple(lengths),), meta=np.empty(0, np.intp))

    def _whole(self) -> HighLevelGraph:
        with dask.annotate(priority=frozenset(self._urgent).__contains__) if self._urgent else nullcontext():
            return HighLevelGraph.from_collections(self._name, dict(self._tasks), dependencies=self._collections)


@dataclass(frozen=True)
class OnBlock:
    """A step that also takes a block. It names the block in any complaint, whose rows count from there."""

    run: Callable[[Sequence[Message], Block], Any]
    number: int

    def __call__(self, inputs: Sequence[Message], rows: Array, weights: Optional[Array]) -> Any:
        try:
            if weights is not None and weights.shape != rows.shape[:1]:
                raise ValueError(f"There are {len(weights):,} weights for {len(rows):,} rows.")
            own_weights = None if weights is None else np.ascontiguousarray(weights, float)
            return self.run(inputs, (np.ascontiguousarray(rows), own_weights))
        except ValueError as failure:
            raise ValueError(f"In block {self.number} of X: {failure}") from None


class Blocks:
    """The rows, and their weights if any, in the chunks that they came in."""

    def __init__(self, X: Any, sample_weight: Any = None) -> None:
        rows = as_rows(X)
        self.columns, self.count = int(rows.shape[1]), int(rows.numblocks[0])
        # Graphs over them are not optimised, since Dask would fuse each of their outputs apart, and repeat the work.
        self.collections = list(
            dask.optimize(rows, *([] if sample_weight is None else [_as_weights(sample_weight, rows)]))
        )
        self._keys = [list(flatten(collection.__dask_keys__())) for collection in self.collections]

    def add_step(self, graph: Graph, what: str, run: Callable[..., Any], number: int, inputs: list[Key]) -> Key:
        rows, *weights = (keys[number] for keys in self._keys)
        return graph.add(what, OnBlock(run, number), inputs, rows, weights[0] if weights else None)

    def sample_rows(self, least: int = 0) -> int:
        wanted = max(_SAMPLE_ROWS_FOR_A_BLOCK * self.count, _LEAST_SAMPLE_ROWS)
        return max(min(wanted, _MOST_SAMPLE_VALUES // (self.columns + 1)), least)

    def survey(self, sample_rows: int, threads: int) -> tuple[Delayed, list[int]]:
        """One pass over the rows. The survey stays where it was made; the blocks' lengths come back."""
        graph, own_rows = Graph(*self.collections), min(sample_rows, 4 * sample_rows // self.count + 1)
        surveys = [
            self.add_step(graph, "survey", Step(Kind.SURVEY, threads, [own_rows, number]).only, number, [])
            for number in range(self.count)
        ]
        while len(surveys) > 1:
            surveys = [
                graph.add(
                    "survey",
                    Step(Kind.MERGE_SURVEYS, threads, [sample_rows]).only,
                    surveys[at:][:_SURVEYS_MERGED_AT_ONCE],
                )
                for at in range(0, len(surveys), _SURVEYS_MERGED_AT_ONCE)
            ]
        lengths = graph.add("lengths", list, [graph.add("length", len, key) for key in self._keys[0]])
        survey, counted = persisted(graph.delayed(surveys[0]), graph.delayed(lengths))
        return survey, list(counted.compute())


def persisted(*collections: Any) -> Any:
    return dask.persist(*collections, optimize_graph=False)


def as_rows(X: Any) -> da.Array:
    """An array of floats or doubles whose chunks hold whole rows."""
    if hasattr(X, "columns"):
        for name, kind in X.dtypes.items():
            if kind.kind not in "biuf":
                raise ValueError(f"The column {name!r} holds {kind}, and this needs numbers.")
        X = X.astype("float32" if all(kind == np.float32 for kind in X.dtypes) else "float64")
        X = X.to_dask_array() if dask.is_dask_collection(X) else X.to_numpy()
    rows = da.asarray(X)
    if rows.ndim != 2 or not rows.shape[1] > 0 or rows.dtype.kind not in "biuf":
        raise ValueError(f"X must be numbers in rows and columns, not {rows.dtype} of the shape {rows.shape}.")
    rows = rows if rows.dtype == np.float32 else rows.astype(np.float64)
    if rows.numblocks[1] > 1:
        rows = da.blockwise(
            _unchanged, "ij", rows, "ik", new_axes={"j": rows.shape[1]}, concatenate=True, dtype=rows.dtype
        )
    return rows


def _as_weights(given: Any, rows: da.Array) -> da.Array:
    """In the chunks of the rows. If the lengths of either are unknown, equally many chunks are taken to match."""
    weights = given.astype(float).to_dask_array() if hasattr(given, "to_dask_array") else da.asarray(given)
    if weights.ndim != 1:
        raise ValueError(f"sample_weight must have one dimension, not the shape {weights.shape}.")
    if np.isnan(weights.size) and weights.numblocks[0] == rows.numblocks[0]:
        return weights
    weights, rows = (array.copy().compute_chunk_sizes() if np.isnan(array.size) else array for array in (weights, rows))
    if len(weights) != len(rows):
        raise ValueError(f"sample_weight must have the shape {(len(rows),)}, not {weights.shape}.")
    return weights.rechunk(rows.chunks[:1])


def _unchanged(block: Array) -> Array:
    return block


def _as_labels(message: Message) -> Array:
    return np.frombuffer(message, np.int32).astype(np.intp)
