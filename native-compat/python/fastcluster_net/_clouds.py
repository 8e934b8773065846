"""What DBSCAN and HDBSCAN share for point clouds."""
import ctypes
from ctypes import byref
from typing import Any, Optional

import numpy as np

from . import _native
from ._base import FLOATS, Estimator
from ._native import Array

_NORMAL = ["normal_x", "normal_y", "normal_z"]
CLOUD_FIELDS = ["plane_distance", "voxel_size", "min_range", "max_range", "remove_ground", "planes", *_NORMAL]


class CloudEstimator(Estimator):
    planes: Optional[int]
    plane_normal: Any

    def _cloud_options(self) -> dict[str, Any]:
        normal = _direction("plane_normal", self.plane_normal)
        return {
            "plane_distance": self._number("plane_distance", 0),
            "voxel_size": self._number("voxel_size", 0),
            "min_range": self._number("min_range", 0, may_be_zero=True),
            "max_range": self._number("max_range", 0),
            "remove_ground": self._flag("remove_ground"),
            "planes": 0 if self.planes is None else self._count("planes"),
            **dict(zip(_NORMAL, normal)),
        }


def oriented_boxes(X: Any, labels: Any, up: Optional[Any] = None) -> Array:
    """A tight box around each cluster, in the first three columns of X.

    A row has the x, y and z of its centre; its length, width and height; and its yaw, pitch and roll in radians. With
    `up`, such as (0, 0, 1), every box stands along that direction.
    """
    points, labels = np.asarray(X), np.ascontiguousarray(labels, np.int32)
    points = np.ascontiguousarray(points, points.dtype if points.dtype in FLOATS else float)
    if points.ndim != 2 or labels.shape != points.shape[:1]:
        raise ValueError(f"X must be a table, with a label for each row, not {points.shape} with {labels.shape}.")
    boxes, direction = np.empty((labels.max(initial=-1) + 1, 9)), _direction("up", up)
    given, standing, found = (_native.address(array) for array in (labels, direction, boxes))
    workspace = _native.Workspace.of_this_thread(_native.BORROWED)
    workspace.run("fc_boxes", byref(_native.data_of(points)), given, ctypes.c_int32(len(boxes)), standing, found)
    return boxes


def _direction(name: str, value: Any) -> Array:
    direction = np.array([0, 0, 0] if value is None else value, float)
    if direction.shape != (3,) or not np.isfinite(direction).all():
        raise ValueError(f"{name} must be three finite numbers, not {value!r}.")
    return direction
