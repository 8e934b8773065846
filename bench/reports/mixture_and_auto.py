"""Gaussian mixtures beside scikit-learn's, and the command that chooses for itself."""
from typing import Iterator

import numpy as np
import pandas as pd
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score, pairwise_distances_argmin
from sklearn.mixture import GaussianMixture

import datasets
from harness import Array, Page, Run, check, duration, fastcluster, fastcluster_each, ratio, timed

COMPONENTS, STEPS = 8, 20
KINDS = {"full": "full", "tied": "tied", "diagonal": "diag"}


def ours(points: Array, centers: Array, kind: str) -> Run:
    options = "--covariance", kind, "--max-iterations", STEPS, "--tolerance", 0
    return fastcluster("mixture", points, "--init", centers, *options, "--repeat", 3)


def theirs(points: Array, centers: Array, kind: str) -> GaussianMixture:
    """Not yet fitted, and set to start where `--init` does: from the rows nearest to each centre."""
    nearest = pairwise_distances_argmin(points, centers)
    groups = [points[nearest == component] for component in range(COMPONENTS)]
    priors = np.array([len(group) for group in groups]) / len(points)
    covariances = np.array([np.cov(group.T, bias=True) for group in groups]) + 1e-6 * np.eye(points.shape[1])
    precisions = {
        "full": np.linalg.inv(covariances),
        "tied": np.linalg.inv(np.average(covariances, 0, priors)),
        "diagonal": 1 / np.diagonal(covariances, axis1=1, axis2=2),
    }
    return GaussianMixture(
        COMPONENTS,
        covariance_type=KINDS[kind],
        max_iter=STEPS,
        tol=0,
        init_params="random_from_data",
        weights_init=priors,
        means_init=[group.mean(axis=0) for group in groups],
        precisions_init=precisions[kind],
    )


def mixture_rows() -> Iterator[list[object]]:
    for columns, kind in (16, "full"), (8, "full"), (8, "tied"), (16, "diagonal"):
        points = make_blobs(200_000, columns, centers=COMPONENTS, cluster_std=6, random_state=0)[0]
        run, peer = ours(points, points[:COMPONENTS], kind), theirs(points, points[:COMPONENTS], kind)
        seconds = timed(lambda: peer.fit(points))[0]
        check(np.allclose(run.summary["centers"], peer.means_, 0, 1e-6), "the means are scikit-learn's")
        check(np.allclose(run.summary["priors"], peer.weights_, 0, 1e-6), "the priors are scikit-learn's")
        share = 1 if columns == 8 or kind == "diagonal" else 10
        holed = ours(datasets.with_holes(points[::share], 0.3), points[:COMPONENTS], kind).seconds * share
        times = duration(run.seconds), duration(seconds), ratio(seconds, run.seconds)
        yield [columns, kind, *times, ratio(holed, run.seconds)]


def class_rows() -> Iterator[list[object]]:
    tables = [pd.read_csv(path).to_numpy(float) for path in sorted(datasets.path("labelled").glob("*.csv.gz"))]
    for rate in 0, 0.1:
        runs = fastcluster_each("auto", [datasets.with_holes(table[:, :-1], rate) for table in tables])
        scores = [adjusted_rand_score(table[:, -1], run.labels) for table, run in zip(tables, runs)]
        chosen = [run.summary["chosen"] if run.summary["has_clusters"] else "none" for run in runs]
        counts = [chosen.count(name) for name in ("hdbscan", "mixture", "none")]
        yield [f"{rate:.0%}", np.mean(scores), np.mean(scores[::2]), np.mean(scores[1::2]), *counts]


def false_alarms(page: Page) -> None:
    random = np.random.default_rng(1)
    shapes = [(rows, columns) for rows in (100, 500, 2000, 10_000) for columns in (1, 2, 3, 5, 10, 100)]
    inputs = [draw(shape) for shape in shapes for draw in (random.random, random.standard_normal)]
    found = sum(run.summary["has_clusters"] for run in fastcluster_each("auto", inputs))
    page.text(
        f"""It finds clusters in {found} of {len(inputs)} sets of uniform noise or one normal distribution, with 100 to
        10,000 rows and 1 to 100 columns."""
    )


def time_rows() -> Iterator[list[object]]:
    for rows, columns, rate in (10_000, 10, 0), (10_000, 10, 0.1), (10**6, 2, 0), (10**6, 3, 0.1), (10**6, 10, 0):
        points = datasets.with_holes(make_blobs(rows, columns, centers=8, random_state=0)[0], rate)
        seconds, run = timed(lambda: fastcluster("auto", points))
        yield [f"{rows:,} × {columns}", f"{rate:.0%}", run.summary["chosen"], duration(seconds)]


def write(page: Page) -> None:
    page.heading("Mixtures, and auto", 1)
    page.heading("Gaussian mixtures")
    page.text(
        f"""{STEPS} steps with {COMPONENTS} components on 200,000 rows of overlapping blobs, from the same start. The
        means and priors were checked to equal scikit-learn's to 1e-6. The last column is the cost of removing 30% of
        the values; with full covariances in 16 columns, where most rows have gaps of their own, it is from a tenth of
        the rows."""
    )
    page.table(["columns", "covariance", "FastCluster", "scikit-learn", "speed-up", "30% gaps"], mixture_rows())
    page.heading("auto")
    page.text(
        """The mean ARI against the classes of the 95 labelled sets, with noise as one class, and how often each method
        was chosen. The rule between HDBSCAN and a mixture was fitted on the first half, every other set by name, and
        checked on the second. Its guards were then adjusted with both in view, so neither half is untouched."""
    )
    page.table(["missing", "ARI", "first half", "second half", "HDBSCAN", "mixture", "no clusters"], class_rows())
    false_alarms(page)
    page.text(
        "Eight blobs, from a new process of the portable build to written labels. Compiling is most of a small run."
    )
    page.table(["rows", "missing", "chosen", "time"], time_rows())
