"""The public data sets, from the folder that FASTCLUSTER_DATA names."""
import os
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.datasets import load_sample_images, make_blobs
from sklearn.feature_extraction.image import extract_patches_2d
from sklearn.preprocessing import normalize

from harness import Array

CLOUDS = [  # name, eps, minimum points
    ("kinect-table", 0.015, 4),
    ("kinect-table", 0.05, 50),
    ("kinect-room", 0.015, 4),
    ("laser-room", 0.1, 10),
    ("airborne-utm", 2.5, 8),
]
TABLES = {  # name: columns, whether there is a header, the eps of Xue and Wang (2021)
    "absenteeism": (slice(None), False, 1.0),
    "buddymove": (slice(1, None), True, 0.18),
    "gesture": (slice(50), True, 0.15),
    "anuran": (slice(22), True, 0.2),
}


def path(name: str) -> Path:
    if "FASTCLUSTER_DATA" not in os.environ:
        raise SystemExit("Set FASTCLUSTER_DATA to the folder of public data sets; see perf-reports/README.md.")
    return Path(os.environ["FASTCLUSTER_DATA"]) / name


def frame(name: str) -> Array:
    """Every point of a cloud, the invalid ones too."""
    import open3d

    points = open3d.io.read_point_cloud(str(path(f"clouds/{name}.pcd")), remove_nan_points=False).points
    return np.asarray(points, dtype=np.float32)


def cloud(name: str) -> Array:
    points = frame(name)
    return np.asarray(points[np.isfinite(points).all(axis=1)])


def table(name: str) -> Array:
    """A UCI table, scaled by range."""
    columns, has_header, _ = TABLES[name]
    values = pd.read_csv(path(f"tables/{name}.csv"), header=0 if has_header else None).iloc[:, columns].to_numpy(float)
    return range_scaled(values)


def range_scaled(values: Array) -> Array:
    span = np.ptp(values, axis=0)
    return np.asarray((values - values.mean(axis=0)) / np.where(span > 0, span, 1))


def arff(name: str) -> tuple[Array, Array]:
    """Every column but the last, and the last as text."""
    cells = np.array(
        [
            line.strip().split(",")
            for line in path(name).read_text().splitlines()
            if line.strip() and line.lstrip()[0] not in "%@"
        ]
    )
    return np.where(cells[:, :-1] == "?", "nan", cells[:, :-1]).astype(float), cells[:, -1]


def blobs(rows: int, columns: int) -> Array:
    return np.asarray(make_blobs(rows, columns, centers=20, random_state=0)[0])


def embeddings(rows: int, columns: int, topics: int) -> Array:
    """Unit vectors in topics of uneven size and tightness, with a slowly falling variance along random axes."""
    random = np.random.default_rng(0)
    means = random.standard_normal((topics, columns), dtype=np.float32)
    points = random.standard_normal((rows, columns), dtype=np.float32)
    points *= random.uniform(0.3, 0.9, (rows, 1)).astype(np.float32)
    points += means[random.choice(topics, rows, p=random.dirichlet([1] * topics))]
    turn = np.linalg.qr(random.standard_normal((columns, columns)))[0] / np.arange(1, columns + 1)[:, None] ** 0.4
    return np.asarray(normalize(points @ turn.astype(np.float32), copy=False))


def patches(rows: int, side: int) -> Array:
    """Squares of colour pixels from two photographs, from 0 to 1."""
    squares = [
        extract_patches_2d(image, (side, side), max_patches=rows // 2, random_state=0)
        for image in load_sample_images().images
    ]
    return np.asarray(np.concatenate(squares).reshape(rows, -1) / np.float32(255), dtype=np.float32)


def with_holes(points: Array, rate: float, seed: int = 0) -> Array:
    """Removes each value independently with probability `rate`."""
    return np.where(np.random.default_rng(seed).random(points.shape) < rate, np.nan, points).astype(points.dtype)
