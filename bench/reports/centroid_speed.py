"""k-means and mean shift: speed beside peers."""
from typing import Any, Iterator

import numpy as np
from sklearn.cluster import KMeans, MeanShift
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score

import datasets
from harness import BENCHMARKS, THREADS, Array, Page, call, check, duration, fastcluster, ratio, timed

STEPS = ("--max-iterations", 20, "--tolerance", 0)


def sklearn_kmeans(points: Array, centers: Array) -> Any:
    return KMeans(len(centers), init=centers, n_init=1, max_iter=20, tol=0).fit(points)


def faiss_kmeans(points: Array, centers: Array) -> None:
    import faiss

    faiss.Kmeans(points.shape[1], len(centers), niter=20, max_points_per_centroid=len(points)).train(
        points, init_centroids=centers
    )


def speed_rows() -> Iterator[list[object]]:
    for rows, columns, clusters in [(1_000_000, 3, 16), (1_000_000, 16, 64), (200_000, 128, 256)]:
        points = np.random.default_rng(0).random((rows, columns), dtype=np.float32)
        centers, holed = points[:clusters].copy(), datasets.with_holes(points, 0.3)
        doubles = points[:50_000].astype(float)
        check(
            np.array_equal(
                fastcluster("kmeans", doubles, "--init", centers, *STEPS).labels,
                sklearn_kmeans(doubles, centers.astype(float)).labels_,
            ),
            "k-means has scikit-learn's labels",
        )
        ours, mm, auto = (
            fastcluster("kmeans", data, "--init", centers, *STEPS, "--missing", strategy, "--repeat", 5)
            for data, strategy in [(points, "auto"), (holed, "mm"), (holed, "auto")]
        )
        check(all(run.summary["iterations"] == 20 for run in (ours, mm, auto)), "every run takes 20 steps")
        others = [
            timed(lambda: sklearn_kmeans(points, centers), 3, patience=3)[0],
            timed(lambda: faiss_kmeans(points, centers))[0],
            call(BENCHMARKS, "mlnet", points, clusters, 20, THREADS),
        ]
        yield [
            f"{rows:,} × {columns}",
            clusters,
            *map(duration, [ours.seconds, *others]),
            ratio(min(others), ours.seconds),
            duration(mm.seconds),
            duration(auto.seconds),
        ]


def mean_shift_speed(page: Page) -> None:
    points = make_blobs(5000, 2, centers=5, random_state=0)[0]
    ours = fastcluster("meanshift", points, "--bandwidth", 2, "--seeding", "all", "--repeat", 9)
    seconds, labels = timed(lambda: MeanShift(bandwidth=2, n_jobs=THREADS).fit_predict(points))
    agreement = adjusted_rand_score(labels, ours.labels)
    check(agreement >= 0.99, "mean shift has scikit-learn's partition")
    frame = fastcluster(
        "meanshift", datasets.path("clouds/kinect-table.pcd"), "--bandwidth", 0.1, "--seeding", "bins", "--repeat", 3
    )
    page.text(
        f"""Mean shift from every row of 5,000 2-D points takes {duration(ours.seconds)}, and scikit-learn
        {duration(seconds)}: {ratio(seconds, ours.seconds)}, with an ARI of {agreement:.3f} between them. From bins
        with a bandwidth of 0.1, kinect-table takes {duration(frame.seconds)} and has
        {frame.summary['clusters']} modes."""
    )


def write(page: Page) -> None:
    page.heading("k-means and mean shift: speed", 1)
    page.text(
        """Twenty steps on uniform floats, from the same centres (ML.NET takes none). The speed-up is over the
        fastest peer. The last two columns have 30% of the values removed. On the first 50,000 rows as doubles, the
        labels were checked to equal scikit-learn's."""
    )
    page.table(
        ["data", "k", "FastCluster", "scikit-learn", "faiss", "ML.NET", "speed-up", "`mm`, 30%", "`auto`, 30%"],
        speed_rows(),
    )
    mean_shift_speed(page)
