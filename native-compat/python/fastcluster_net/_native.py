"""fastcluster.h through ctypes, which releases the GIL for every call."""
import ctypes
import os
import sys
import threading
import warnings
import weakref
from ctypes import byref, c_int32, c_size_t, c_void_p
from pathlib import Path
from typing import Any, Callable, Optional

import numpy as np
from numpy.typing import NDArray

from ._header import Sized, struct

Array = NDArray[Any]

_FILE = {"win32": "fastcluster.dll", "darwin": "libfastcluster.dylib"}.get(sys.platform, "libfastcluster.so")
_library = ctypes.CDLL(str(Path(__file__).resolve().with_name(_FILE)))
_library.fc_last_error.restype = ctypes.c_char_p
_ERRORS = {1: ValueError, 2: ValueError, 3: MemoryError}
# A workspace of so many threads borrows the engine's shared one.
BORROWED = -1
# Up to this many rows are predicted on the caller's thread, which takes less time than calling in others.
_FEW_ROWS = 64
_per_thread = threading.local()

Data, Output = struct("fc_data"), struct("fc_output")


def _invoke(function: str, *arguments: Any) -> tuple[int, str]:
    status = getattr(_library, function)(*arguments)
    return status, _library.fc_last_error().decode()


def _checked(status: int, message: str) -> list[str]:
    """Returns the warnings."""
    if status:
        raise _ERRORS.get(status, RuntimeError)(message)
    return message.splitlines()


def call(function: str, *arguments: Any) -> None:
    _checked(*_invoke(function, *arguments))


def vector_bits() -> int:
    """The width of the vectors that the engine uses on this processor."""
    bits = c_int32()
    call("fc_vector_bits", byref(bits))
    return bits.value


def address(values: Optional[Array]) -> c_void_p:
    return c_void_p(None if values is None else values.ctypes.data)


def data_of(rows: Array, category_counts: Optional[Array] = None, weights: Optional[Array] = None) -> Sized:
    if max(rows.shape) >= 2**31:
        raise ValueError(f"The shape {rows.shape} has a side of 2**31 or more, which is the limit.")
    return Data(
        type=int(rows.dtype == np.float32),
        values=rows,
        rows=rows.shape[0],
        columns=rows.shape[1],
        category_counts=category_counts,
        weights=weights,
    )


def _free(function: str, handle: c_void_p, process: int) -> None:
    if process == os.getpid():
        getattr(_library, function)(handle)


class Handle:
    """An object in the engine. It belongs to one process: the child of a fork has an engine of its own."""

    def __init__(self, destroy: str) -> None:
        self.handle, self.process = c_void_p(), os.getpid()
        weakref.finalize(self, _free, destroy, self.handle, self.process).atexit = False


class Workspace(Handle):
    def __init__(self, threads: int) -> None:
        super().__init__("fc_workspace_destroy")
        self.threads = threads
        call("fc_workspace_create", threads, byref(self.handle))

    @staticmethod
    def of_this_thread(threads: int) -> "Workspace":
        """Each Python thread keeps its last, warm."""
        last: Optional[Workspace] = getattr(_per_thread, "workspace", None)
        if last is None or (last.threads, last.process) != (threads, os.getpid()):
            last = _per_thread.workspace = Workspace(threads)
        return last

    def run(self, function: str, *arguments: Any) -> list[str]:
        """Returns the warnings."""

        def work() -> tuple[int, str]:
            return _invoke(function, self.handle, *arguments)

        is_main = threading.current_thread() is threading.main_thread()
        return _checked(*(self._interruptibly(work) if is_main else work()))

    def _interruptibly(self, work: Callable[[], tuple[int, str]]) -> tuple[int, str]:
        """Python handles a signal only on the main thread, between calls into C. So that thread waits for another."""
        outcome, done = [], threading.Event()

        def work_and_tell() -> None:
            try:
                outcome.append(work())
            finally:
                done.set()

        worker = threading.Thread(target=work_and_tell, name="FastCluster", daemon=True)
        try:
            try:
                worker.start()
            except RuntimeError:  # No thread may start while the interpreter ends.
                return work()
            # A signal that another thread receives does not end a wait.
            while not done.wait(0.05):
                pass
        except BaseException:
            _per_thread.workspace = None
            while worker.ident is not None and not done.wait(0.002):
                _library.fc_workspace_cancel(self.handle)
            raise
        return outcome[0]


def fit(function: str, threads: int, data: Sized, options: Sized, output: Sized) -> list[str]:
    """Returns the warnings."""
    return Workspace.of_this_thread(threads).run(function, byref(data), byref(options), byref(output))


def warn(lines: list[str]) -> None:
    for line in lines:
        warnings.warn(line, stacklevel=4)


class Model:
    """A fitted model. It keeps its saved form, which is what a pickle holds, and what the child of a fork loads."""

    def __init__(self, saved: bytes, loaded: Optional[Handle] = None) -> None:
        self._saved, self._loaded = saved, loaded

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        return Model, (self._saved,)

    @staticmethod
    def new_handle() -> Handle:
        return Handle("fc_model_destroy")

    @staticmethod
    def of(fitted: Handle) -> "Model":
        length = c_size_t()
        call("fc_model_save", fitted.handle, None, c_size_t(0), byref(length))
        saved = ctypes.create_string_buffer(length.value)
        call("fc_model_save", fitted.handle, saved, length, byref(length))
        return Model(saved.raw, fitted)

    @staticmethod
    def from_centers(like: Optional["Model"], centers: Array) -> "Model":
        made, earlier = Model.new_handle(), like and like.in_engine()
        call("fc_model_from_centers", earlier and earlier.handle, byref(data_of(centers)), byref(made.handle))
        return Model.of(made)

    def shape(self) -> tuple[int, int]:
        """The numbers of clusters and of columns."""
        loaded, clusters, columns = self.in_engine(), c_int32(), c_int32()
        call("fc_model_shape", loaded.handle, byref(clusters), byref(columns))
        return clusters.value, columns.value

    def centers(self) -> Array:
        loaded, centers = self.in_engine(), np.empty(self.shape())
        call("fc_model_centers", loaded.handle, address(centers))
        return centers

    def predict(self, rows: Array, threads: int = BORROWED, **scores: Array) -> Array:
        """`scores` are buffers of fc_output."""
        loaded, data, labels = self.in_engine(), data_of(rows), np.empty(len(rows), np.int32)
        if len(rows) <= _FEW_ROWS and not scores:
            call("fc_model_predict", loaded.handle, byref(data), address(labels), None)
        else:
            output = Output(labels=labels, **scores)
            Workspace.of_this_thread(threads).run("fc_predict", loaded.handle, byref(data), byref(output))
        return labels

    def in_engine(self) -> Handle:
        """Keep what it returns for as long as its handle is in use."""
        loaded = self._loaded
        if loaded is None or loaded.process != os.getpid():
            loaded = Model.new_handle()
            call("fc_model_load", self._saved, c_size_t(len(self._saved)), byref(loaded.handle))
            self._loaded = loaded
        return loaded
