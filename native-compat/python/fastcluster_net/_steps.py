"""The engine's steps of a fit in pieces. Each takes messages of bytes and gives messages of bytes, and is pure."""
import ctypes
import enum
from ctypes import c_int32, c_int64, c_void_p
from dataclasses import dataclass
from typing import Any, Optional, Sequence

import numpy as np

from . import _native
from ._header import struct
from ._native import Array

Message = bytearray
Block = tuple[Array, Optional[Array]]

_Append = ctypes.CFUNCTYPE(c_int32, c_void_p, c_int64)


class Kind(enum.IntEnum):
    """In the order of the engine's own list."""

    SURVEY = 0
    MERGE_SURVEYS = enum.auto()
    PLAN_PARTITIONS = enum.auto()
    COUNT_PARTITIONS = enum.auto()
    ROUTE = enum.auto()
    SCHEDULE = enum.auto()
    RUN_JOB = enum.auto()
    START_LLOYD = enum.auto()
    PASS_LLOYD = enum.auto()
    ADVANCE_LLOYD = enum.auto()


# The jobs on partitions, in the engine's order too. Dask learns how long tasks take by their names.
JOB_NAMES = ("scan", "thin", "witness", "confront", "rescan", "spread", "link", "merge", "gather")


class _Call(ctypes.Structure):
    _fields_ = [
        ("kind", c_int64),
        ("number_count", c_int64),
        ("numbers", c_void_p),
        ("data", c_void_p),
        ("options", c_void_p),
        ("input_count", c_int64),
        ("inputs", c_void_p),
        ("lengths", c_void_p),
        ("append", _Append),
    ]


@dataclass(frozen=True)
class Step:
    """One task. `options` are the name of a struct in fastcluster.h, and its fields."""

    kind: Kind
    threads: int
    numbers: Sequence[int] = ()
    options: Optional[tuple[str, dict[str, Any]]] = None

    def __call__(self, inputs: Sequence[Message], block: Optional[Block] = None) -> list[Message]:
        outputs: list[Message] = []

        def append(address: int, length: int) -> int:
            try:
                if length < 0:
                    outputs.append(Message())
                else:
                    outputs[-1] += (ctypes.c_char * length).from_address(address)
            except MemoryError:
                return 0
            return 1

        views = [np.frombuffer(message, np.uint8) for message in inputs]
        numbers = np.array(self.numbers, np.int64)
        addresses = np.array([view.ctypes.data for view in views], np.uintp)
        lengths = np.array([len(view) for view in views], np.int64)
        data = block and _native.data_of(block[0], weights=block[1])
        options = self.options and struct(self.options[0])(**self.options[1])
        call = _Call(
            self.kind,
            len(numbers),
            numbers.ctypes.data,
            ctypes.addressof(data) if data else None,
            ctypes.addressof(options) if options else None,
            len(views),
            addresses.ctypes.data,
            lengths.ctypes.data,
            _Append(append),
        )
        _native.Workspace.of_this_thread(self.threads).run("fc_internal_step", ctypes.byref(call))
        return outputs

    def only(self, inputs: Sequence[Message], block: Optional[Block] = None) -> Message:
        """For a step that has one output."""
        (output,) = self(inputs, block)
        return output
