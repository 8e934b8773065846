"""What a Python program sees."""
from typing import Iterator

import numpy as np
from sklearn.cluster import KMeans

import datasets
from harness import THREADS, Page, check, duration, fastcluster, ratio, timed, use_wheel

TURNS = 7


def fit_rows() -> Iterator[list[object]]:
    import fastcluster_net

    for name, eps, min_points in datasets.CLOUDS:
        points = datasets.cloud(name)
        estimator = fastcluster_net.DBSCAN(eps, min_samples=min_points, n_jobs=THREADS)
        turns = []
        for _ in range(TURNS):
            library = fastcluster("dbscan", points, "--eps", eps, "--min-points", min_points, "--repeat", 41)
            seconds, fitted = timed(lambda: estimator.fit(points), 41)
            check(np.array_equal(fitted.labels_, library.labels), "Python gets the library's labels")
            turns.append((library.seconds, seconds))
        in_library, in_python = np.median(turns, axis=0)
        yield [name, f"{eps:g}", duration(in_library), duration(in_python), ratio(in_python, in_library)]


def predict_rows() -> Iterator[list[object]]:
    import fastcluster_net

    for rows, columns, clusters in [(1_000_000, 3, 8), (1_000_000, 16, 64), (100_000, 16, 512), (200_000, 128, 64)]:
        for kind in ("float64", "float32"):
            points = np.random.default_rng(0).random((rows, columns)).astype(kind)
            ours = fastcluster_net.KMeans(clusters, n_init=1, max_iter=2, n_jobs=THREADS).fit(points[:5000])
            theirs = KMeans(clusters, n_init=1, max_iter=1).fit(points[:5000])
            theirs.cluster_centers_ = np.ascontiguousarray(ours.cluster_centers_, dtype=kind)
            seconds, labels = timed(lambda: ours.predict(points), 21)
            their_seconds, their_labels = timed(lambda: theirs.predict(points), 21)
            # Its products are rounded to the rows' type, which decides a few near ties.
            check(np.mean(labels != their_labels) < 1e-3, "both predict the same clusters")
            times = [duration(seconds), duration(their_seconds), ratio(their_seconds, seconds)]
            yield [f"{rows:,} × {columns}", kind, clusters, *times]


def write(page: Page) -> None:
    page.heading("From Python", 1)
    use_wheel()
    page.text(
        f"""`DBSCAN.fit` on a NumPy array, beside the library on a data set that is already built. Python also copies
        the rows, lays them out by column and widens the labels. These are the medians of {TURNS} turns each."""
    )
    page.table(["cloud", "eps", "library", "Python", "ratio"], fit_rows())
    page.text("`KMeans.predict` on uniform rows, beside scikit-learn's with the same centres.")
    page.table(["rows", "type", "k", "FastCluster", "scikit-learn", "speed-up"], predict_rows())
