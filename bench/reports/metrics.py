"""DBSCAN under weights and the other metrics, beside its own Euclidean time and scikit-learn's."""
from typing import Iterator, Optional

import numpy as np
from sklearn.cluster import DBSCAN

import datasets
from harness import THREADS, Array, Page, Run, check, duration, fastcluster, peak_bytes, ratio, timed

EARTH_RADIUS = 6_371_008.8
PLACES = 1_000_000
# scikit-learn stores every pair of neighbours, in eight bytes.
MOST_PAIRS = 200_000_000


def ours(points: Array, eps: float, min_points: int, *options: object, repeat: int = 21) -> Run:
    return fastcluster("dbscan", points, "--eps", eps, "--min-points", min_points, "--repeat", repeat, *options)


def mean_neighbors(points: Array, eps: float, metric: str = "euclidean") -> float:
    from sklearn.neighbors import BallTree

    sample = points[np.random.default_rng(0).choice(len(points), 2000)]
    return float(BallTree(points, metric=metric).query_radius(sample, eps, count_only=True).mean())


def sklearn_seconds(
    points: Array, eps: float, min_points: int, metric: str, labels: Array, weights: Optional[Array] = None
) -> float:
    estimator = DBSCAN(eps=eps, min_samples=min_points, metric=metric, n_jobs=THREADS)
    seconds, theirs = timed(lambda: estimator.fit_predict(points.astype(float), sample_weight=weights), 3)
    check(np.array_equal(theirs, labels), f"{metric} has scikit-learn's labels")
    return seconds


def cloud_rows() -> Iterator[list[object]]:
    for name, eps, min_points in datasets.CLOUDS:
        points = datasets.cloud(name)
        weights = np.random.default_rng(0).choice([0, 0.5, 1, 1.5, 2], len(points)).astype(points.dtype)
        plain = ours(points, eps, min_points).seconds
        fits = mean_neighbors(points, eps) * len(points) < MOST_PAIRS
        for variant in ("weights", "manhattan", "chebyshev"):
            is_weighted = variant == "weights"
            run = (
                ours(np.c_[points, weights], eps, min_points, "--weights", 4)
                if is_weighted
                else ours(points, eps, min_points, "--metric", variant)
            )
            metric, given = ("euclidean", weights) if is_weighted else (variant, None)
            theirs = sklearn_seconds(points, eps, min_points, metric, run.labels, given) if fits else None
            yield [
                f"{name}, eps {eps:g}",
                variant,
                duration(plain),
                duration(run.seconds),
                f"{run.seconds / plain:.2f}×",
                duration(theirs),
                ratio(theirs, run.seconds),
            ]


def places(sites: int, extent: tuple[float, float, float, float], spread: float) -> Array:
    """Points around sites of uneven size, with a deviation in metres, and one in twenty anywhere."""
    random, (south, north, west, east) = np.random.default_rng(0), extent
    centers = random.uniform([south, west], [north, east], (sites, 2))
    points = centers[random.choice(sites, PLACES, p=random.dirichlet(np.ones(sites)))]
    offsets = np.degrees(random.normal(0, spread / EARTH_RADIUS, points.shape))
    points += offsets / np.c_[np.ones(PLACES), np.cos(np.radians(points[:, 0]))]
    points[::20] = random.uniform([south, west], [north, east], points[::20].shape)
    points[:, 1] = (points[:, 1] + 180) % 360 - 180
    return np.asarray(points)


def place_rows() -> Iterator[list[object]]:
    space = datasets.blobs(PLACES, 3)
    per_volume = mean_neighbors(space, 0.2) / 0.2**3
    for name, points, eps in (
        ("a city", places(300, (40.5, 40.9, -74.3, -73.7), 400), 50),
        ("a continent", places(500, (36, 70, -10, 40), 2000), 400),
        ("the world", places(2000, (-60, 75, -180, 180), 1000), 400),
    ):
        angle = eps / EARTH_RADIUS
        neighbors = mean_neighbors(np.radians(points), angle, "haversine")
        run = ours(points, eps, 10, "--metric", "haversine", repeat=9)
        plain = ours(space, (neighbors / per_volume) ** (1 / 3), 10, repeat=9).seconds
        theirs = sklearn_seconds(np.radians(points), angle, 10, "haversine", run.labels)
        used = peak_bytes(points, "haversine", eps, 10) / PLACES
        yield [
            f"{name}, eps {eps} m",
            f"{neighbors:.0f}",
            duration(run.seconds),
            duration(plain),
            f"{run.seconds / plain:.2f}×",
            f"{used:.0f}",
            duration(theirs),
            ratio(theirs, run.seconds),
        ]


def write(page: Page) -> None:
    page.heading("Metrics and weights", 1)
    page.text(
        """Times are warm medians of DBSCAN, from rows in memory to labels. Wherever scikit-learn has a time, the labels
        were checked to equal its own. It is left out where its lists of neighbours would take gigabytes."""
    )
    page.heading("Point clouds")
    page.text("Each cloud's valid points, with one eps for every metric. Weights are drawn from 0, 0.5, 1, 1.5 and 2.")
    page.table(["cloud", "with", "Euclidean", "time", "cost", "scikit-learn", "speed-up"], cloud_rows())
    page.heading("A million places")
    page.text(
        """Generated places in random order, under haversine distance with min-points 10. Beside them are a million 3-D
        points in 20 blobs, with an eps that gives as many neighbours. Bytes are the fit's peak of scratch memory."""
    )
    page.table(
        ["places", "neighbours", "haversine", "Euclidean", "cost", "bytes a point", "scikit-learn", "speed-up"],
        place_rows(),
    )
