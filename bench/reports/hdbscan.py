"""HDBSCAN: speed and memory beside two peers, and how well its defaults find known classes."""
from itertools import islice
from statistics import geometric_mean
from typing import Any, Iterator

import numpy as np
import pandas as pd
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial import cKDTree
from sklearn.impute import KNNImputer
from sklearn.metrics import adjusted_rand_score

import datasets
import peers
from harness import THREADS, Array, Page, check, duration, fastcluster, fastcluster_each, ratio, with_peak

MIN_POINTS, MIN_CLUSTER_SIZE = 10, 100
SIZES = ("--min-points", MIN_POINTS, "--min-cluster-size", MIN_CLUSTER_SIZE)


def check_tree(points: Array, tree: Array) -> None:
    """By SciPy: its edges span the points and weigh what they say, and none to a near neighbour would lighten it."""
    near, neighbors = cKDTree(points).query(points, 2 * MIN_POINTS, workers=THREADS)
    starts = np.r_[tree[:, 0].astype(int), np.repeat(np.arange(len(points)), neighbors.shape[1])]
    ends, cores = np.r_[tree[:, 1].astype(int), neighbors.ravel()], near[:, MIN_POINTS - 1]
    lengths = np.linalg.norm(points[starts].astype(float) - points[ends], axis=1)
    weights = np.maximum(lengths, np.maximum(cores[starts], cores[ends]))

    def lightest(edges: slice) -> Any:
        # SciPy takes a zero for no edge.
        return coo_matrix((weights[edges] + 1, (starts[edges], ends[edges])), (len(points),) * 2).tocsr()

    own = lightest(slice(len(tree)))
    best = minimum_spanning_tree(own.maximum(lightest(slice(len(tree), None))))
    check(np.allclose(weights[: len(tree)], tree[:, 2]), "the edges have their mutual reachability")
    check(connected_components(own)[0] == 1 and abs(best.sum() / own.sum() - 1) < 1e-12, "the tree is a lightest one")


def speed_rows(speed_ups: list[float]) -> Iterator[list[object]]:
    inputs = {name: datasets.cloud(name) for name in ("kinect-table", "airborne-utm")}
    for rows, columns in (1_000_000, 2), (200_000, 5), (50_000, 10):
        inputs[f"20 blobs, {rows:,} × {columns}"] = datasets.blobs(rows, columns)
    for name, points in inputs.items():
        ours = fastcluster("hdbscan", points, *SIZES, "--repeat", 7, outputs=["--tree"])
        fast, wang = peers.fast_hdbscan([(points, MIN_POINTS, MIN_CLUSTER_SIZE)]), peers.wang_hdbscan(
            points, MIN_POINTS
        )
        check_tree(points, ours.files["--tree"])
        times = [fast[0][0] if fast else None, wang]
        best = min(filter(None, times), default=None)
        speed_ups += [best / ours.seconds] if best else []
        agreement = f"{adjusted_rand_score(fast[0][1], ours.labels):.4f}" if fast else "–"
        yield [name, duration(ours.seconds), *map(duration, times), ratio(best, ours.seconds), agreement]


def awkward_rows() -> Iterator[list[object]]:
    points = datasets.blobs(200_000, 3)
    for name, rows, min_points in (
        ("blobs", points, MIN_POINTS),
        ("blobs rounded to whole numbers", points.round(), MIN_POINTS),
        ("one point, repeated", np.zeros_like(points), MIN_POINTS),
        ("a lattice", np.indices((50, 50, 80)).reshape(3, -1).T.astype(float), MIN_POINTS),
        ("blobs with 10% missing", datasets.with_holes(points, 0.1), MIN_POINTS),
        ("blobs", points, 100),
        ("blobs", points, 1000),
    ):
        yield [
            name,
            min_points,
            duration(fastcluster("hdbscan", rows, "--min-points", min_points, "--repeat", 3).seconds),
        ]


def memory(page: Page) -> None:
    points = datasets.blobs(10_000_000, 3).astype(np.float32)
    summary, peak = with_peak("hdbscan", points, *SIZES)
    used = peak / len(points)
    page.text(
        f"""From a new process, ten million 3-D floats in 20 blobs take {duration(summary['seconds']['cluster'])}. The
        whole process, with the input and every part of the result, peaks at {used:.0f} bytes a point."""
    )


def class_rows() -> Iterator[list[object]]:
    tables = [pd.read_csv(path).to_numpy(float) for path in sorted(datasets.path("labelled").glob("*.csv.gz"))]
    complete = [np.ascontiguousarray(table[:, :-1]) for table in tables]
    holed = [datasets.with_holes(rows, 0.1) for rows in complete]
    imputed = [np.ascontiguousarray(KNNImputer(n_neighbors=1).fit_transform(rows)) for rows in holed]

    def mean_score(labels: list[Array]) -> object:
        scores = [adjusted_rand_score(table[:, -1], own) for table, own in zip(tables, labels)]
        return float(np.mean(scores)) if scores else "–"

    for name, command in ("`hdbscan`", "hdbscan"), ("`dbscan`, with the suggested eps", "dbscan"):
        yield [name, *(mean_score([run.labels for run in fastcluster_each(command, own)]) for own in (complete, holed))]

    # One process runs them all, since it compiles for most of a minute.
    settings = {"its defaults": (None, 5), "size √n": (None, None), "size √n, min-points 5": (5, None)}
    jobs = []
    for min_points, size in settings.values():
        for rows in complete + imputed:
            least = size or int(len(rows) ** 0.5)
            jobs.append((rows, min_points or least + 1, least))
    theirs = (labels for _, labels in peers.fast_hdbscan(jobs))
    for name in settings:
        yield [f"fast_hdbscan, {name}", *(mean_score(list(islice(theirs, len(own)))) for own in (complete, imputed))]


def write(page: Page) -> None:
    page.heading("HDBSCAN", 1)
    page.heading("Speed")
    page.text(
        f"""From rows in memory to labels, with min-points {MIN_POINTS} and a least cluster size of {MIN_CLUSTER_SIZE}.
        Each peer runs once, warm, in a process of its own; pyhdbscan stops at the dendrogram. Our tree was
        checked with SciPy against each point's 20 nearest.
        The speed-up is over the faster one. The ARI is against fast_hdbscan, which measures in
        single precision and breaks ties by its order of work."""
    )
    speed_ups: list[float] = []
    page.table(["input", "FastCluster", "fast_hdbscan", "pyhdbscan", "speed-up", "ARI"], speed_rows(speed_ups))
    if speed_ups:
        page.text(f"The geometric mean of the speed-ups is {geometric_mean(speed_ups):.1f}.")
    page.table(["200,000 3-D points", "min-points", "time"], awkward_rows())
    memory(page)
    page.heading("With no options")
    page.text(
        """The mean ARI against the classes of the 95 labelled sets, with noise as one class. With gaps, fast_hdbscan
        follows `KNNImputer(n_neighbors=1)`. The defaults were chosen on these sets, which are mostly 2-D shapes with
        little noise."""
    )
    page.table(["method", "complete", "10% missing"], class_rows())
