"""k-means and mean shift: the experiments of their papers."""
from typing import Iterator

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_rand_score, pairwise_distances_argmin, rand_score

import datasets
from harness import Array, Page, fastcluster, fastcluster_each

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
    page.heading("k-means and mean shift: their papers' experiments", 1)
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
