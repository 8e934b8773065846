"""How much of DBSCAN's result on complete data survives when values are removed: the default beside imputers."""
import subprocess
import tempfile
from typing import Iterator

import numpy as np
from scipy.special import expit
from sklearn.datasets import load_breast_cancer, load_diabetes, load_iris, load_wine
from sklearn.experimental import enable_iterative_imputer  # noqa: F401
from sklearn.impute import IterativeImputer, KNNImputer, SimpleImputer
from sklearn.metrics import adjusted_rand_score

import datasets
from harness import Array, Page, fastcluster_each

SHAPES = {
    "aggregation": (1.51, 8),
    "compound": (1.51, 4),
    "jain": (2.51, 4),
    "3-spiral": (2.01, 3),
    "cluto-t4-8k": (8.5, 15),
    "flame": (1.0, 6),
    "pathbased": (1.5, 4),
}
BUNDLED = {  # name: scikit-learn's loader, eps
    "iris": (load_iris, 0.122),
    "wine": (load_wine, 0.475),
    "breast cancer": (load_breast_cancer, 0.404),
    "diabetes": (load_diabetes, 0.468),
}
IMPUTERS = {
    "mean": SimpleImputer(),
    "1-NN": KNNImputer(n_neighbors=1),
    "5-NN": KNNImputer(),
    "iterative": IterativeImputer(max_iter=4),
}
CASES = [("at random", 0.1), ("at random", 0.3), ("by the first column", 0.2), ("by their own value", 0.2)]
SEEDS = range(3)
# Its forests take minutes on larger tables.
MOST_MICE_VALUES = 6000
# So do the nearest-neighbour imputers on these, which get only the cases at random.
MOST_VALUES_FOR_EVERY_CASE = 100_000
MICE = """
arguments <- commandArgs(TRUE)
for (path in arguments[-1]) {
  values <- readBin(path, "double", file.size(path) / 8)
  rows <- as.data.frame(matrix(values, ncol = as.integer(arguments[1]), byrow = TRUE))
  fit <- mice::mice(rows, m = 1, method = "rf", seed = 1, printFlag = FALSE, remove.collinear = FALSE, num.threads = 1)
  writeBin(as.vector(t(as.matrix(mice::complete(fit)))), path)
}"""


def small_sets() -> Iterator[tuple[str, Array, float, int]]:
    for name, (eps, min_points) in SHAPES.items():
        yield name, datasets.arff(f"shapes/{name}.arff")[0], eps, min_points
    for name in ("buddymove", "absenteeism", "anuran"):
        yield name, datasets.table(name), datasets.TABLES[name][2], 4
    for name, (load, eps) in BUNDLED.items():
        yield name, datasets.range_scaled(load().data), eps, 4


def remove(points: Array, mechanism: str, rate: float, seed: int) -> Array:
    """Unless it is at random, a value's chance rises along a logistic curve in a standardised column."""
    if mechanism == "at random":
        return datasets.with_holes(points, rate, seed)
    standard = (points - points.mean(axis=0)) / np.maximum(points.std(axis=0), 1e-300)
    is_own = mechanism == "by their own value"
    chances = expit(2 * (standard if is_own else standard[:, :1])) * (is_own | (np.arange(points.shape[1]) > 0))
    removed = np.random.default_rng(seed).random(points.shape) < chances * rate / chances.mean()
    return np.where(removed, np.nan, points)


def mice(tables: list[Array]) -> list[Array]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [f"{folder}/{index}" for index in range(len(tables))]
        for path, table in zip(paths, tables):
            np.ascontiguousarray(table).tofile(path)
        subprocess.run(["Rscript", "-e", MICE, str(tables[0].shape[1]), *paths], check=True, capture_output=True)
        return [np.fromfile(path).reshape(tables[0].shape) for path in paths]


def judged(holed: Array, truth: Array, labels: Array, confidence: Array) -> Array:
    """Each incomplete row's confidence, and whether its cluster is mostly made of its own true cluster."""
    gaps = np.isnan(holed)
    meant = {label: np.bincount(truth[labels == label] + 1).argmax() - 1 for label in np.unique(labels)} | {-1: -1}
    right = np.array([meant[label] for label in labels]) == truth
    return np.asarray(np.column_stack([confidence, right])[gaps.any(axis=1) & ~gaps.all(axis=1)])


def scores_of(points: Array, eps: float, min_points: int, guesses: list[Array]) -> Array:
    """A row for each case: `auto` on shuffled rows and in the file's order, and then each imputer, or NaN."""
    options, order = ("--eps", eps, "--min-points", min_points), np.random.default_rng(0).permutation(len(points))
    truth = fastcluster_each("dbscan", [points], *options)[0].labels[order]
    cases = CASES if points.size <= MOST_VALUES_FOR_EVERY_CASE else CASES[:2]
    in_order = [remove(points, *case, seed) for case in cases for seed in SEEDS]
    holed = [table[order] for table in in_order]
    filled = [[imputer.fit_transform(table) for table in holed] for imputer in IMPUTERS.values()]
    filled += [mice(holed)] if points.size <= MOST_MICE_VALUES else []
    others = [
        np.where(np.isnan(table).all(axis=1)[:, None], np.nan, own)
        for each in filled
        for table, own in zip(holed, each)
    ]

    ours = fastcluster_each("dbscan", holed, *options, outputs=["--output"])
    for table, run in list(zip(holed, ours))[: 2 * len(SEEDS)]:
        guesses.append(judged(table, truth, run.labels, run.files["--output"][:, -1]))
    labels = [run.labels for run in ours] + [
        run.labels[order] for run in fastcluster_each("dbscan", in_order, *options)
    ]
    labels += [run.labels for run in fastcluster_each("dbscan", others, *options, "--missing", "drop")]
    scores = np.reshape([adjusted_rand_score(truth, own) for own in labels], (-1, len(cases), len(SEEDS))).mean(axis=2)
    unmeasured = [(0, len(CASES) - len(cases)), (0, 3 + len(IMPUTERS) - len(scores))]
    return np.asarray(np.pad(scores.T, unmeasured, constant_values=np.nan))


def confidence_rows(guesses: list[Array]) -> Iterator[list[object]]:
    confidence, right = np.concatenate(guesses).T
    for low, high in zip((0, 0.4, 0.6, 0.8, 0.95), (0.4, 0.6, 0.8, 0.95, 1)):
        rows = (confidence >= low) & (confidence < high)
        yield [f"{low:g} to {high:g}", f"{rows.sum():,}", confidence[rows].mean(), right[rows].mean()]


def write(page: Page) -> None:
    page.heading("Recovery of DBSCAN's clusters", 1)
    page.text(
        f"""The score is the ARI against DBSCAN on the complete data, as the mean of {len(SEEDS)} seeds, on shuffled
        rows. The peers are scikit-learn's imputers and R's mice (`rf`, on tables of up to {MOST_MICE_VALUES:,} values),
        each followed by DBSCAN. The lead is over whichever is best on that row. Most of the 2-D files list their points
        along each shape, which `auto` can use and they cannot; that is the last column. Most of these sets also guided
        its design. Anuran, the largest, loses values only at random."""
    )
    guesses: list[Array] = []
    scores = {name: scores_of(points, eps, min_points, guesses) for name, points, eps, min_points in small_sets()}
    every = np.array(list(scores.values()))
    leads = every[:, :, :2] - np.nanmax(every[:, :, 2:], axis=2, keepdims=True)
    page.table(
        ["values removed", "mean lead", "worst lead", "mean lead in the file's order"],
        (
            [
                f"{rate:.0%}, {mechanism}",
                *(f"{lead:+.3f}" for lead in (np.nanmean(own[:, 0]), np.nanmin(own[:, 0]), np.nanmean(own[:, 1]))),
            ]
            for (mechanism, rate), own in zip(CASES, leads.swapaxes(0, 1))
        ),
    )
    page.heading("At random, set by set")
    page.table(
        ["set", "missing", "auto", *IMPUTERS, "mice", "lead", "auto, in order"],
        (
            [
                name,
                f"{rate:.0%}",
                row[0],
                *("–" if np.isnan(score) else score for score in row[2:]),
                f"{lead[0]:+.3f}",
                row[1],
            ]
            for name, rows, own in zip(scores, every, leads)
            for (_, rate), row, lead in zip(CASES[:2], rows, own)
        ),
    )
    page.heading("Confidence")
    page.text(
        """All incomplete rows of those runs, by their confidence. A row is right if most of its cluster shares its
        label on the complete data."""
    )
    page.table(["confidence", "rows", "mean confidence", "right"], confidence_rows(guesses))
