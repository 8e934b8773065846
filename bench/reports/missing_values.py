"""DBSCAN on incomplete data: its speed, and the experiments of Xue and Wang."""
from typing import Any

import numpy as np
from sklearn.cluster import DBSCAN
from sklearn.impute import KNNImputer

import datasets
import peers
from harness import Array, Page, agreement, duration, fastcluster, fastcluster_each, generate, ratio, timed

STRATEGIES = ["mean", "ci", "li", "auto"]
TABLE_3 = {"independent": (0.990, 0.988, 0.992), "dependent": (0.878, 0.950, 0.974), "hollow": (0.825, 0.740, 0.894)}
SEEDS = range(3)


def dbscan(points: Array, eps: float, min_points: int, *more: object) -> Any:
    return fastcluster("dbscan", points, "--eps", eps, "--min-points", min_points, *more)


def paper_scores(
    points: Array, eps: float, min_points: int, rate: float, seeds: range = SEEDS, strategies: list[str] = STRATEGIES
) -> list[float]:
    truth, options = dbscan(points, eps, min_points).labels, ("--eps", eps, "--min-points", min_points)
    holed = [datasets.with_holes(points, rate, seed) for seed in seeds]
    runs = (fastcluster_each("dbscan", holed, *options, "--missing", strategy) for strategy in strategies)
    return [float(np.mean([agreement(truth, run.labels)["best_match_f1"] for run in own])) for own in runs]


def synthetic(shape: str, rows: int = 3000, columns: int = 2) -> tuple[Array, float, int]:
    points = generate(shape, "--rows", rows, "--dimensions", columns)
    return points, 0.5 if shape == "hollow" else fastcluster("dbscan", points, "--min-points", 4).summary["eps"], 4


def speed(page: Page) -> None:
    page.heading("Speed")
    page.text(
        """With 10% of a frame's coordinates removed at random, beside peers on the complete frame. `auto` is timed
        twice, since it is quicker on points in the order that they were scanned."""
    )
    rows = []
    for name in ("kinect-table", "kinect-room"):
        points = datasets.cloud(name)
        holed = datasets.with_holes(points, 0.1)
        ours = [
            dbscan(given, 0.015, 4, "--missing", strategy, "--repeat", 9).seconds
            for given, strategy in [
                (points, "auto"),
                (np.random.default_rng(0).permutation(holed), "auto"),
                (holed, "auto"),
                (holed, "li"),
                (holed, "ci"),
            ]
        ]
        rows.append(
            [name, *map(duration, [*ours, peers.wang(points, 0.015, 4), peers.open3d_dbscan(points, 0.015, 4)])]
        )
    strategies = ["auto, shuffled", "auto, in order", "li", "ci"]
    page.table(["frame", "complete", *strategies, "`dbscan`, complete", "Open3D, complete"], rows)
    holed = datasets.with_holes(datasets.table("gesture"), 0.3)
    auto = dbscan(holed, 0.15, 4, "--repeat", 5).seconds
    pipeline = timed(lambda: DBSCAN(eps=0.15, min_samples=4).fit(KNNImputer().fit_transform(holed)))[0]
    page.text(
        f"""On gesture with 30% removed, `auto` takes {duration(auto)}, and `KNNImputer` followed by DBSCAN
        {duration(pipeline)}: {ratio(pipeline, auto)}."""
    )


def paper(page: Page) -> None:
    page.heading("The experiments of Xue and Wang (2021)")
    page.text(
        """Scores are best-match F1 against DBSCAN on the complete data. The paper defines neither its F-measure
        nor its synthetic sets exactly, so these come from `fastcluster generate`, and only the order of the methods
        can be compared. Its Table 3, at 10% missing:"""
    )
    ours = {shape: paper_scores(*synthetic(shape), 0.1) for shape in TABLE_3}
    page.table(
        ["set", *STRATEGIES, "paper: mean", "paper: ci", "paper: li"],
        ([shape, *ours[shape], *theirs] for shape, theirs in TABLE_3.items()),
    )
    for shape, theirs in TABLE_3.items():
        spread, claimed = np.ptp(ours[shape][:3]), np.ptp(theirs)
        verdict = "agrees" if abs(spread - claimed) < 0.02 else "disagrees"
        page.add(
            f"- {shape}: its three methods span {spread:.3f} here and {claimed:.3f} in the paper, which {verdict}."
        )
    page.add("")
    page.text("It finds that size hardly matters, and that more columns help (independent sets, 30% missing):")
    page.table(
        ["rows", "columns", *STRATEGIES],
        (
            [f"{rows:,}", columns, *paper_scores(*synthetic("independent", rows, columns), 0.3, range(1))]
            for rows, columns in [(1000, 2), (10_000, 2), (30_000, 2), *((3000, d) for d in (2, 4, 6, 8, 10))]
        ),
    )
    real_data(page)


def real_data(page: Page) -> None:
    page.text(
        """For real data it gives only plots, and finds that CI or LI always beats Mean. Here the rows are shuffled.
        The last column keeps each file's own order, which `auto` can use and the others cannot."""
    )
    real = [(name, datasets.table(name), eps) for name, (_, _, eps) in datasets.TABLES.items()]
    real += [(name, datasets.cloud(name), 0.015) for name in ("kinect-table", "kinect-room")]
    scores = {
        (name, f"{rate:.0%}"): [
            *paper_scores(np.random.default_rng(0).permutation(points), eps, 4, rate, range(1)),
            *paper_scores(points, eps, 4, rate, range(1), ["auto"]),
        ]
        for name, points, eps in real
        for rate in (0.1, 0.3)
    }
    page.table(["set", "missing", *STRATEGIES, "auto, in order"], ([*case, *row] for case, row in scores.items()))
    against = [f"{name} at {rate}" for (name, rate), row in scores.items() if row[0] >= max(row[1:3])]
    page.text(f"The paper's finding fails on {', '.join(against)}." if against else "It holds on every row.")
    behind = [f"{name} at {rate}" for (name, rate), row in scores.items() if max(row[:3]) - row[3] > 0.005]
    page.text(f"On shuffled rows, `auto` is over 0.005 behind one of the others on {', '.join(behind) or 'no set'}.")


def write(page: Page) -> None:
    page.heading("DBSCAN on incomplete data", 1)
    page.text("[recovery.md](recovery.md) is the main test of how well `auto` recovers clusters, on shuffled rows.")
    speed(page)
    paper(page)
