"""Clusters through time."""
from ctypes import byref, c_double, c_int32
from dataclasses import dataclass
from typing import Any, NamedTuple, NoReturn, Optional

import numpy as np
from sklearn.utils import check_array

from . import _native
from ._base import ANY_VALUES, FLOATS, checked_count, checked_number
from ._dbscan import DBSCAN
from ._header import struct
from ._native import Array, Handle

_Tracks = struct("fc_tracks")
# In the order of FC_EVENT_...
_KINDS = ["birth", "death", "merge", "split"]


@dataclass(frozen=True, eq=False)
class Track:
    """`cluster` is its label in the last frame, or -1 if it was missed. `velocity` is its move in one frame."""

    id: int
    cluster: int
    count: int
    age: int
    missed: int
    centroid: Array
    velocity: Array
    min: Array
    max: Array


class TrackEvent(NamedTuple):
    """`kind` is birth, death, merge or split. `other` is the track that it merged into or split from."""

    kind: str
    id: int
    other: Optional[int]


class _Live:
    def __reduce__(self) -> NoReturn:
        raise TypeError(f"A {type(self).__name__} lives in the engine of one process, and cannot be pickled or copied.")


class Tracker(_Live):
    """Gives the clusters of successive fits lasting ids, which are never reused.

    An id survives `max_missed` frames without its cluster. `max_step` is how far a cluster may be from where it is
    expected; by default that follows its size and speed. After each frame: tracks_ and events_.
    """

    def __init__(self, max_missed: int = 5, max_step: Optional[float] = None) -> None:
        self._engine = Handle("fc_tracker_destroy")
        step = c_double(checked_number("max_step", max_step, if_none=0))
        missed = checked_count("max_missed", max_missed, least=0)
        _native.call("fc_tracker_create", missed, step, byref(self._engine.handle))
        self.tracks_: list[Track] = []
        self.events_: list[TrackEvent] = []

    def update(self, X: Any, labels: Any, row_ids: Any = None) -> Array:
        """Takes the next frame, and returns each row's id; a negative label stays as it is.

        `row_ids` are whole numbers that say which row is which in every frame. With them, shared rows decide.
        """
        rows = _rows(X)
        own = _for_each_row("labels", labels, np.int32, rows)
        ids = None if row_ids is None else _for_each_row("row_ids", row_ids, np.int64, rows)
        _workspace().run(
            "fc_tracker_update",
            self._engine.handle,
            byref(_native.data_of(rows)),
            _native.address(own),
            _native.address(ids),
        )
        return self._read(own)

    def _read(self, labels: Array) -> Array:
        """Fetches the last frame, and returns its labels as ids."""
        sizes = _Tracks()
        _native.call("fc_tracker_read", self._engine.handle, byref(sizes))
        numbers = {name: np.empty(sizes.count, np.int32) for name in ("clusters", "counts", "missed")}
        ids, ages, events = (np.empty(shape, np.int64) for shape in (sizes.count, sizes.count, (sizes.event_count, 3)))
        places = {name: np.empty((sizes.count, sizes.columns)) for name in ("centroids", "velocities", "mins", "maxs")}
        room = _Tracks(
            capacity=sizes.count,
            event_capacity=sizes.event_count,
            ids=ids,
            ages=ages,
            events=events,
            **numbers,
            **places,
        )
        _native.call("fc_tracker_read", self._engine.handle, byref(room))

        clusters, counts, missed = numbers.values()
        plain = [ids.tolist(), clusters.tolist(), counts.tolist(), ages.tolist(), missed.tolist()]
        self.tracks_ = [Track(*fields) for fields in zip(*plain, *places.values())]
        self.events_ = [
            TrackEvent(_KINDS[kind], id, None if other < 0 else other) for kind, id, other in events.tolist()
        ]

        id_of_label = np.zeros(clusters.max(initial=0) + 1, np.int64)
        id_of_label[clusters[clusters >= 0]] = ids[clusters >= 0]
        return np.where(labels < 0, labels, id_of_label[np.maximum(labels, 0)])


class SlidingWindow(_Live):
    """The latest rows of a stream, clustered as `dbscan` would cluster just those.

    It holds the last `max_rows` rows; and with a `duration`, only those whose times are within that of the latest.
    """

    def __init__(self, dbscan: DBSCAN, max_rows: int, duration: Optional[float] = None) -> None:
        self._options, self._threads = dbscan._engine_options(), dbscan._threads()
        if self._options["metric"] is None:
            raise ValueError(f"A window needs one of the engine's own metrics, not {dbscan.metric!r}.")
        self._limits = checked_count("max_rows", max_rows), c_double(checked_number("duration", duration, if_none=0))
        self._engine: Optional[Handle] = None
        self._held = c_int32()

    def __len__(self) -> int:
        return self._held.value

    def add(self, X: Any, times: Any = None) -> "SlidingWindow":
        """Adds rows, and drops those that they push out. Times are numbers, and need not be in order."""
        rows = _rows(X)
        own = None if times is None else _for_each_row("times", times, np.float64, rows)
        if self._engine is None:
            made, options = Handle("fc_window_destroy"), DBSCAN._Options(**self._options)
            _native.call("fc_window_create", byref(options), rows.shape[1], *self._limits, byref(made.handle))
            self._engine = made
        _native.call(
            "fc_window_add", self._engine.handle, byref(_native.data_of(rows)), _native.address(own), byref(self._held)
        )
        return self

    def cluster(self, tracker: Optional[Tracker] = None) -> Array:
        """The labels of the rows in the window, oldest first. With a tracker, they are its lasting ids."""
        labels = np.empty(len(self), np.int32)
        if self._engine is None:
            return labels
        following, output = tracker and tracker._engine.handle, _native.Output(labels=labels)
        _workspace(self._threads).run("fc_window_cluster", self._engine.handle, following, byref(output))
        return labels if tracker is None else tracker._read(labels)


def _workspace(threads: int = _native.BORROWED) -> _native.Workspace:
    return _native.Workspace.of_this_thread(threads)


def _rows(X: Any) -> Array:
    return np.asarray(check_array(X, dtype=FLOATS, order="C", ensure_min_samples=0, **ANY_VALUES))


def _for_each_row(name: str, values: Any, kind: Any, rows: Array) -> Array:
    given = np.asarray(values)
    if given.shape != rows.shape[:1] or given.size and not np.can_cast(given.dtype, kind, "same_kind"):
        what = "whole number" if np.issubdtype(kind, np.integer) else "number"
        raise ValueError(
            f"{name} must be a {what} for each of the {len(rows)} rows, not {given.dtype} of the shape {given.shape}."
        )
    return np.ascontiguousarray(given, kind)
