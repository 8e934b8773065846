"""fastcluster.h through ctypes, which releases the GIL for every call."""
import ctypes
import os
import threading
import warnings
import weakref
from ctypes import byref, c_int32, c_size_t, c_void_p
from pathlib import Path
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

from ._header import Sized, struct

Array = NDArray[Any]

_library = ctypes.CDLL(str(Path(__file__).resolve().with_name("libfastcluster.so")))
_library.fc_last_error.restype = ctypes.c_char_p
_ERRORS = {1: ValueError, 2: ValueError, 3: MemoryError}
_per_thread = threading.local()

Data, Output = struct("fc_data"), struct("fc_output")


def call(function: str, *arguments: Any) -> None:
    status = getattr(_library, function)(*arguments)
    message = _library.fc_last_error().decode()
    if status:
        raise _ERRORS.get(status, RuntimeError)(message)
    for line in message.splitlines():
        warnings.warn(line, stacklevel=4)


def vector_bits() -> int:
    """The width of the vectors that the engine uses on this processor."""
    bits = c_int32()
    call("fc_vector_bits", byref(bits))
    return bits.value


def data_of(rows: Array, category_counts: Optional[Array] = None) -> Sized:
    if max(rows.shape) >= 2**31:
        raise ValueError(f"The shape {rows.shape} has a side of 2**31 or more, which is the limit.")
    return Data(
        type=int(rows.dtype == np.float32),
        values=rows,
        rows=rows.shape[0],
        columns=rows.shape[1],
        category_counts=category_counts,
    )


class Workspace:
    def __init__(self, threads: int) -> None:
        self.key, self.handle = (threads, os.getpid()), c_void_p()
        call("fc_workspace_create", threads, byref(self.handle))
        weakref.finalize(self, _library.fc_workspace_destroy, self.handle).atexit = False


def fit(function: str, threads: int, data: Sized, options: Sized, output: Sized) -> None:
    """With 0 threads the engine lends a workspace. Otherwise each Python thread keeps its last, warm."""
    if threads and getattr(getattr(_per_thread, "workspace", None), "key", None) != (threads, os.getpid()):
        _per_thread.workspace = Workspace(threads)
    call(function, _per_thread.workspace.handle if threads else None, byref(data), byref(options), byref(output))


class Model:
    """A fitted model in the engine. It pickles as its saved form."""

    def __init__(self, saved: Optional[bytes] = None) -> None:
        self.handle = c_void_p()
        weakref.finalize(self, _library.fc_model_destroy, self.handle).atexit = False
        if saved is not None:
            call("fc_model_load", saved, c_size_t(len(saved)), byref(self.handle))

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        length = c_size_t()
        call("fc_model_save", self.handle, None, c_size_t(0), byref(length))
        saved = ctypes.create_string_buffer(length.value)
        call("fc_model_save", self.handle, saved, length, byref(length))
        return Model, (saved.raw,)

    def centers(self) -> Array:
        clusters, columns = c_int32(), c_int32()
        call("fc_model_shape", self.handle, byref(clusters), byref(columns))
        centers = np.empty((clusters.value, columns.value))
        call("fc_model_centers", self.handle, c_void_p(centers.ctypes.data))
        return centers

    def predict(self, rows: Array, memberships: Optional[Array] = None) -> Array:
        labels = np.empty(len(rows), np.int32)
        call(
            "fc_model_predict",
            self.handle,
            byref(data_of(rows)),
            c_void_p(labels.ctypes.data),
            None if memberships is None else c_void_p(memberships.ctypes.data),
        )
        return labels
