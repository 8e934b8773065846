"""Wide rows: DBSCAN and HDBSCAN on embeddings and image patches, and k-means to convergence."""
import subprocess
import tempfile
from typing import Any, Iterator, Optional

import numpy as np
from sklearn.cluster import DBSCAN, KMeans
from sklearn.metrics import adjusted_rand_score

import datasets
from harness import THREADS, TOOL, Array, Page, check, duration, fastcluster, ratio, timed

ROWS, MIN_POINTS, MAX_STEPS, CHECKED_STEPS = 40_000, 5, 300, 10


def geometric_mean(values: list[float]) -> str:
    return f"{np.exp(np.log(values).mean()):.1f}×"


def dbscan_row(name: str, points: Array, metric: str, eps: float, speedups: list[float]) -> list[object]:
    ours = fastcluster("dbscan", points, "--eps", eps, "--min-points", MIN_POINTS, "--metric", metric, "--repeat", 5)
    peer = DBSCAN(eps=eps, min_samples=MIN_POINTS, metric=metric, n_jobs=THREADS)
    seconds, labels = timed(lambda: peer.fit_predict(points))
    # Its distances of floats are rounded, which may move a pair that lies at eps.
    differing = int(((labels < 0) != (ours.labels < 0)).sum())
    check(differing <= 4 and adjusted_rand_score(labels, ours.labels) > 0.999, f"{name} has scikit-learn's clusters")
    speedups.append(seconds / ours.seconds)
    same = "yes" if np.array_equal(labels, ours.labels) else f"{differing} noise rows differ"
    return [name, metric, f"{eps:g}", duration(ours.seconds), duration(seconds), ratio(seconds, ours.seconds), same]


def dbscan_rows(speedups: list[float]) -> Iterator[list[object]]:
    for columns in (128, 384, 768, 1536):
        points = datasets.embeddings(ROWS, columns, 200)
        for metric, eps in [("euclidean", 0.6), ("cosine", 0.18)]:
            yield dbscan_row(f"embeddings of {columns:,}", points, metric, eps, speedups)
    yield dbscan_row("8 × 8 colour patches, 192", datasets.patches(ROWS, 8), "euclidean", 0.3, speedups)


def large_run() -> str:
    points = datasets.embeddings(500_000, 384, 200)
    with tempfile.TemporaryDirectory() as folder:
        np.save(f"{folder}/x.npy", points)
        words = ["/usr/bin/time", "-f", "%e %M", TOOL, "dbscan", f"{folder}/x.npy", "--eps", 0.6, "--threads", THREADS]
        done = subprocess.run(list(map(str, words)), capture_output=True, text=True, check=True)
    seconds, kilobytes = map(float, done.stderr.split()[-2:])
    return f"""The tool takes 500,000 × 384 from a file to labels in {duration(seconds)}, and the whole process peaks at
        {1024 * kilobytes / points.nbytes:.2f} times the input's bytes."""


def faiss_seconds(points: Array, centers: Array, steps: int) -> Optional[float]:
    try:
        import faiss
    except ImportError:
        return None
    kmeans = faiss.Kmeans(points.shape[1], len(centers), niter=steps, max_points_per_centroid=len(points))
    return timed(lambda: kmeans.train(points, init_centroids=centers))[0]


def kmeans_row(name: str, points: Array, clusters: int, speedups: list[float]) -> list[object]:
    centers = points[np.random.default_rng(0).choice(len(points), clusters, replace=False)]
    ours = fastcluster(
        "kmeans", points, "--init", centers, "--tolerance", 0, "--max-iterations", MAX_STEPS, "--repeat", 3
    )

    def peer(algorithm: str) -> tuple[float, Any]:
        kmeans = KMeans(clusters, init=centers, n_init=1, tol=0, max_iter=MAX_STEPS, algorithm=algorithm)
        return timed(lambda: kmeans.fit(points))

    (lloyd, fitted), (elkan, _), steps = peer("lloyd"), peer("elkan"), ours.summary["iterations"]
    early = fastcluster("kmeans", points, "--init", centers, "--tolerance", 0, "--max-iterations", CHECKED_STEPS)
    exact = KMeans(clusters, init=centers, n_init=1, tol=0, max_iter=CHECKED_STEPS).fit(points.astype(float))
    check(abs(early.summary["inertia"] / exact.inertia_ - 1) < 1e-4, f"{name} takes scikit-learn's steps")
    inertia = f"{ours.summary['inertia'] / fitted.inertia_:.4f}"
    speedups.append(min(lloyd, elkan) / ours.seconds)
    times = map(duration, [ours.seconds, lloyd, elkan, faiss_seconds(points, centers, steps)])
    return [name, clusters, f"{steps}, {fitted.n_iter_}", inertia, *times, ratio(min(lloyd, elkan), ours.seconds)]


def write_density(page: Page) -> None:
    page.heading("DBSCAN")
    page.text(f"Each input has {ROWS:,} rows, and min-points is {MIN_POINTS}.")
    speedups: list[float] = []
    page.table(
        ["data", "metric", "eps", "FastCluster", "scikit-learn", "speed-up", "same labels"], dbscan_rows(speedups)
    )
    page.text(f"The geometric mean of the speed-ups is {geometric_mean(speedups)}. {large_run()}")

    many = fastcluster("dbscan", datasets.embeddings(ROWS, 384, 10_000), "--eps", 0.6, "--repeat", 3)
    hdbscan = fastcluster("hdbscan", datasets.embeddings(ROWS, 384, 200), "--min-cluster-size", 10)
    blobs = fastcluster("dbscan", datasets.blobs(2_000_000, 8), "--eps", 1.6, "--min-points", 10)
    page.text(
        f"""With 10,000 topics, so that groups of rows rule out next to nothing, 384 columns take
        {duration(many.seconds)}. HDBSCAN on the 200 topics in 384 columns takes {duration(hdbscan.seconds)}. DBSCAN on
        two million points in 20 blobs of 8 columns, with eps 1.6, takes {duration(blobs.seconds)}."""
    )


def write_kmeans(page: Page) -> None:
    page.heading("k-means")
    page.text(
        f"""From the same centres, until no row moves or for {MAX_STEPS} steps. The steps are FastCluster's and then
        scikit-learn's, whose rounding to floats may lead it to another minimum. The inertia is FastCluster's over
        scikit-learn's; after ten steps it was checked to be within 0.01% of scikit-learn's on doubles.
        faiss has no test of convergence, and is given FastCluster's steps. The speed-up is over scikit-learn's faster
        method."""
    )
    inputs = [
        ("kinect-table, 241,407 × 3", datasets.cloud("kinect-table"), 256),
        ("patches, 300,000 × 48", datasets.patches(300_000, 4), 128),
        ("embeddings, 100,000 × 384", datasets.embeddings(100_000, 384, 200), 512),
    ]
    speedups: list[float] = []
    page.table(
        ["data", "k", "steps", "inertia", "FastCluster", "Lloyd", "Elkan", "faiss", "speed-up"],
        (kmeans_row(*given, speedups) for given in inputs),
    )
    page.text(f"The geometric mean is {geometric_mean(speedups)}.")


def write(page: Page) -> None:
    page.heading("Wide rows, and k-means to convergence", 1)
    page.text(
        """The embeddings are generated: unit vectors of floats in 200 topics of uneven size, whose variance falls off
        slowly along no special axes. The patches are from scikit-learn's two sample photographs."""
    )
    write_density(page)
    write_kmeans(page)
