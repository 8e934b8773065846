"""Sparse matrices and weights, as the engine takes them."""
import numbers
import os
import re
import sys
from pathlib import Path
from typing import Any, Optional

import numpy as np
from scipy import sparse

from ._native import Array

# The dense rows, the engine's copy of them, and the copy that it reorders or scales.
_COPIES = 3


def _available_bytes() -> int:
    """What the machine can still give, and the container too if there is one.

    Windows has none of these figures and needs none: it refuses an allocation that it cannot back.
    """
    limits = [sys.maxsize]
    if hasattr(os, "sysconf"):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    if kibibytes := re.search(r"MemAvailable:\s*(\d+)", _text_of("/proc/meminfo")):
        limits.append(int(kibibytes[1]) * 1024)
    if (container := _text_of("/sys/fs/cgroup/memory.max").strip()).isdigit():
        limits.append(int(container))
    return min(limits)


def _text_of(path: str) -> str:
    return Path(path).read_text() if Path(path).exists() else ""


def dense(rows: Any) -> Array:
    """An entry that a sparse matrix does not store is a zero, and not a gap."""
    if not sparse.issparse(rows):
        return np.asarray(rows)
    needed, available = _COPIES * rows.shape[0] * rows.shape[1] * rows.dtype.itemsize, _available_bytes()
    if needed > available:
        raise MemoryError(
            f"Sparse input is made dense, and {rows.shape[0]:,} × {rows.shape[1]:,} values would need "
            f"{needed / 2**30:,.1f} GiB, where {available / 2**30:,.1f} GiB are free. "
            "Reduce the columns first, for example with sklearn.decomposition.TruncatedSVD."
        )
    return np.asarray(rows.toarray(order="C"))


def weights_of(sample_weight: Any, rows: int) -> Optional[Array]:
    """A copy. The engine refuses the values that it cannot take, by row."""
    if sample_weight is None:
        return None
    if isinstance(sample_weight, numbers.Real):
        return np.full(rows, sample_weight, dtype=float)
    weights = np.array(sample_weight, dtype=float)
    if weights.shape != (rows,):
        raise ValueError(f"sample_weight must have the shape {(rows,)}, not {weights.shape}.")
    return weights
