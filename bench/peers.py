"""Other implementations of DBSCAN and HDBSCAN. One that is not installed returns None, or an empty list."""
import importlib.util
import multiprocessing
import os
import time
from typing import Any, Callable, Optional

import numpy as np
from sklearn.cluster import DBSCAN

from harness import THREADS, Array, timed


def alone(work: Callable[..., Any], *arguments: object) -> Any:
    """A peer's workers may poll for as long as their process lives, which would slow whatever is timed next."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(work, arguments)


def wang(points: Array, eps: float, min_points: int) -> Optional[float]:
    """The `dbscan` package of Wang, Gu and Shun (2020), which takes up to 20 columns."""
    if points.shape[1] > 20 or importlib.util.find_spec("dbscan") is None:
        return None
    return float(alone(time_wang, np.ascontiguousarray(points, dtype=float), eps, min_points))


def time_wang(points: Array, eps: float, min_points: int) -> float:
    import dbscan

    return timed(lambda: dbscan.DBSCAN(points, eps, min_points), repeats=9, patience=5)[0]


def wang_hdbscan(points: Array, min_points: int) -> Optional[float]:
    """The `pyhdbscan` module of Wang et al. (2021)."""
    is_present = importlib.util.find_spec("pyhdbscan") is not None
    return alone(time_wang_hdbscan, np.ascontiguousarray(points, dtype=float), min_points) if is_present else None


def time_wang_hdbscan(points: Array, min_points: int) -> float:
    import pyhdbscan

    # It prints its steps.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    pyhdbscan.HDBSCAN(points[:1000], min_points)
    return timed(lambda: pyhdbscan.HDBSCAN(points, min_points), patience=0)[0]


def fast_hdbscan(jobs: list[tuple[Array, int, int]]) -> list[tuple[float, Array]]:
    """The seconds and the labels for each of some points, with their min-points and least cluster size."""
    return list(alone(time_fast_hdbscan, jobs)) if importlib.util.find_spec("fast_hdbscan") else []


def time_fast_hdbscan(jobs: list[tuple[Array, int, int]]) -> list[tuple[float, Array]]:
    from sklearn.utils import validation

    # It imports this from a later scikit-learn, for an estimator that is not used here.
    vars(validation).setdefault("validate_data", None)
    import fast_hdbscan

    def run(points: Array, min_points: int, size: int) -> tuple[float, Array]:
        # Past 30 columns it turns to an approximate search, unless the rows have weights.
        weights = {"sample_weights": np.ones(len(points), np.float32)} if points.shape[1] > 30 else {}
        start = time.perf_counter()
        labels = fast_hdbscan.fast_hdbscan(points, min_samples=min_points - 1, min_cluster_size=size, **weights)[0]
        return time.perf_counter() - start, labels

    run(jobs[0][0][:1000], *jobs[0][1:])
    return [run(*job) for job in jobs]


def open3d_dbscan(points: Array, eps: float, min_points: int) -> float:
    import open3d

    cloud = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(points.astype(float)))
    return timed(lambda: cloud.cluster_dbscan(eps, min_points), repeats=3)[0]


def sklearn_dbscan(points: Array, eps: float, min_points: int) -> tuple[float, Array]:
    return timed(lambda: DBSCAN(eps=eps, min_samples=min_points, n_jobs=THREADS).fit_predict(points.astype(float)), 3)
