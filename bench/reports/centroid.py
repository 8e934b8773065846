"""k-means and mean shift: speed beside peers, and the experiments of their papers."""
from typing import Any, Iterator

import numpy as np
import pandas as pd
from sklearn.cluster import KMeans, MeanShift
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score, pairwise_distances_argmin, rand_score

import datasets
from harness import BENCHMARKS, THREADS, Array, Page, call, check, duration, fastcluster, fastcluster_each, ratio, timed

STEPS = ("--max-iterations", 20, "--tolerance", 0)
SEEDS = range(10)
TABLE_I = {  # the paper's ARI on complete data, then at 10, 30 and 50% missing
    "circles": (-0.002, -0.002, -0.002, -0.002),
    "moons": (0.483, 0.483, 0.483, 0.467),
    "varied": (0.731, 0.727, 0.701, 0.745),
    "aniso": (0.578, 0.585, 0.618, 0.619),
    "blobs": (1.0, 1.0, 1.0, 1.0),
}
SHAPES = {"flame": 2, "jain": 2, "pathbased": 3, "3-spiral": 3, "compound": 6, "aggregation": 7}
BASELINES = ["column-mean", "column-mode", "mean-row"]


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


def mm_rows(overall: dict[str, list[float]]) -> Iterator[list[object]]:
    for name, published in TABLE_I.items():
        table = pd.read_csv(datasets.path(f"mm-kmeans/{name}.csv")).to_numpy()
        points, classes = table[:, :2], table[:, 2]
        for rate, paper in zip((0, 0.1, 0.3, 0.5), published):
            holed = [datasets.with_holes(points, rate, seed) for seed in SEEDS]
            means = {}
            for strategy in overall:
                runs = fastcluster_each("kmeans", holed, "-k", len(set(classes)), "--missing", strategy)
                both = [(pairwise_distances_argmin(points, run.summary["centers"]), run.labels) for run in runs]
                means[strategy] = np.mean([[adjusted_rand_score(classes, found) for found in pair] for pair in both], 0)
            for strategy, mean in means.items():
                overall[strategy] += [mean[1]] if rate else []
            yield [name, f"{rate:.0%}", paper, *means["mm"], *means["auto"]]


def lose_one_value(points: Array, rate: float, seed: int) -> Array:
    rng, holed = np.random.default_rng(seed), points.copy()
    rows = rng.choice(len(points), int(rate * len(points)), replace=False)
    holed[rows, rng.integers(points.shape[1], size=len(rows))] = np.nan
    return holed


def mde_rows(command: str, strategies: list[str]) -> Iterator[list[object]]:
    for name, clusters in SHAPES.items():
        points = datasets.arff(f"shapes/{name}.arff")[0]
        options = ["-k", clusters] if command == "kmeans" else ["--bandwidth", 4, "--assign", "climb"]
        truth = fastcluster(command, points, *options).labels
        holed = [lose_one_value(points, rate, seed) for rate in (0.1, 0.2, 0.3, 0.4) for seed in SEEDS]
        runs = (fastcluster_each(command, holed, *options, "--missing", strategy) for strategy in strategies)
        yield [name, *(np.mean([rand_score(truth, run.labels) for run in found]) for found in runs)]


def mde_table(page: Page, command: str, methods: list[str], others: list[str]) -> None:
    rows = list(mde_rows(command, methods + BASELINES + others))
    page.table([command, *methods, *BASELINES, *others], rows)
    scores = np.array([row[1:] for row in rows])
    ahead = scores[:, : len(methods)].max(axis=1) - scores[:, len(methods) : len(methods) + len(BASELINES)].max(axis=1)
    page.text(
        f"""The best MD_E method leads the best baseline on {(ahead > 0).sum()} of the {len(rows)} sets, by
        {ahead.min():+.3f} to {ahead.max():+.3f}."""
    )


def write(page: Page) -> None:
    page.heading("k-means and mean shift", 1)
    page.heading("Speed")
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

    page.heading("The experiment of Beikmohammadi (2022)")
    page.text(
        """ARI against the classes, as the mean of ten seeds; the paper's are single seeds. It scores by assigning
        the complete rows to the centres that were fitted with gaps. The labels of the incomplete rows themselves,
        blank rows included, are under "own"."""
    )
    overall: dict[str, list[float]] = {strategy: [] for strategy in ["auto", "mm", "mde", "hist-mde", "column-mean"]}
    page.table(["set", "missing", "paper", "`mm`", "`mm`, own", "`auto`", "`auto`, own"], mm_rows(overall))
    page.text(
        "Over the rows with gaps, the mean ARI of the own labels is "
        + ", ".join(f"{np.mean(scores):.3f} for `{strategy}`" for strategy, scores in overall.items())
        + "."
    )

    page.heading("The experiments of AbdAllah and Shimshoni (2018)")
    page.text(
        """10 to 40% of the rows lose one value. The score is the Rand index against the result on complete data,
        as the mean of ten runs at each of the four rates. The paper gives only plots, in which MD_E leads the three
        baselines on every set, but for mean shift on jain at low rates.
        Mean shift runs with `--assign climb`, as the paper's does.
        `mde-mar` is the conditional form, which the paper derives and does not test."""
    )
    mde_table(page, "kmeans", ["mde", "hist-mde"], ["mde-mar", "mm", "auto"])
    mde_table(page, "meanshift", ["mde"], ["mde-mar"])
