"""Growth with rows and with threads, and inputs that often make clustering quadratic."""
from typing import Iterator

import numpy as np

import datasets
import large
from harness import BENCHMARKS, Array, Page, call, check, duration, fastcluster, ratio

ROWS = 1_000_000


def field(rows: int) -> Array:
    """Blobs of 500 points on a square lattice, so that more rows cover more ground at the same density."""
    rng, blobs = np.random.default_rng(0), np.arange(rows) // 500
    side = int(np.ceil(np.sqrt(rows / 500)))
    return np.asarray(np.column_stack([blobs % side, blobs // side, 0 * blobs]) * 10 + rng.normal(size=(rows, 3)), "f")


def growth_rows() -> Iterator[list[object]]:
    for algorithm, rate in [
        ("dbscan", 0),
        ("dbscan", 0.1),
        ("li", 0.1),
        ("ci", 0.1),
        ("kmeans", 0.1),
        ("meanshift", 0),
        ("fcm", 0.1),
        ("gk", 0.1),
        ("fmle", 0.1),
        ("mixed", 0.1),
    ]:
        small, large = (
            call(BENCHMARKS, "growth", datasets.with_holes(field(rows), rate), algorithm) for rows in (ROWS // 10, ROWS)
        )
        yield [
            algorithm,
            f"{rate:.0%}",
            duration(small["seconds"]),
            duration(large["seconds"]),
            ratio(large["seconds"], small["seconds"]),
            ratio(large["bytes"], small["bytes"]),
            round(large["bytes"] / ROWS),
        ]


def awkward() -> Iterator[tuple[str, Array, float, int]]:
    """Each with its eps, and its number of clusters where that is known."""
    rng, usual = np.random.default_rng(0), datasets.blobs(ROWS, 3)
    slabs = np.column_stack([rng.random((ROWS, 2)), np.arange(ROWS) % 2 * 0.2001])
    yield "blobs, for comparison", usual, 0.2, -1
    yield "identical points", np.ones((ROWS, 3)), 0.2, 1
    yield "two dense slabs just over eps apart", slabs, 0.2, 2
    yield "the same, tilted", slabs @ np.linalg.qr(rng.normal(size=(3, 3)))[0], 0.2, 2
    yield "points on a line", np.arange(ROWS)[:, None] * [0.01, 0.01, 0.01], 0.2, 1
    yield "one far outlier", np.vstack([usual, [1e12, 1e12, 1e12]]), 0.2, -1
    yield "sorted input", usual[np.argsort(usual[:, 0])], 0.2, -1
    yield "eps larger than the data", usual, 1000, 1
    yield "90% missing", datasets.with_holes(usual, 0.9), 0.2, -1
    single = (np.arange(ROWS)[:, None] % 2 == 0) & (rng.integers(3, size=(ROWS, 1)) != np.arange(3))
    yield "half the rows with one known value", np.where(single, np.nan, usual), 0.2, -1
    yield "identical points, 10% missing", datasets.with_holes(np.ones((ROWS, 3)), 0.1), 0.2, 1


def awkward_rows() -> Iterator[list[object]]:
    for name, points, eps, clusters in awkward():
        run = fastcluster("dbscan", points, "--eps", eps, "--min-points", 10, "--repeat", 3)
        check(clusters in (-1, run.summary["clusters"]), f"{name} has {clusters} clusters")
        yield [name, duration(run.seconds)]


def threads(page: Page) -> None:
    page.heading("Threads")
    points = datasets.blobs(ROWS, 3)
    one, two = (
        fastcluster("dbscan", points, "--eps", 0.2, "--min-points", 10, "--repeat", 21, threads=count).seconds
        for count in (1, 2)
    )
    page.text(
        f"""DBSCAN on a million 3-D blob points takes {duration(one)} on one thread and {duration(two)} on two:
        {ratio(one, two)}. Below, the serial share is the part of a phase, on one thread, that lies outside every loop
        that threads would share. It bounds what more cores can gain; nothing here was measured on more than two."""
    )
    for title, data in (("complete", points), ("10% missing", datasets.with_holes(points, 0.1))):
        phases = call(BENCHMARKS, "phases", data, 0.2, 10)
        phases["all"] = np.sum(list(phases.values()), axis=0)
        page.table(
            [title, "time", "serial"],
            ([name, duration(whole), f"{serial / whole:.1%}"] for name, (whole, serial) in phases.items()),
        )


def write(page: Page) -> None:
    page.heading("Scale", 1)
    huge = call(BENCHMARKS, "huge", 100 * ROWS)
    page.text(
        f"""DBSCAN clusters 100 million 3-D floats, a rolling surface in random order, in {duration(huge['seconds'])}
        from cold. The process grows by {huge['bytes'] / 100 / ROWS:.0f} bytes a point beyond the input,
        labels included."""
    )
    large.write(page)
    page.heading("Ten times the rows")
    page.text(
        "Blobs at a fixed density. Algorithms with centres take up to 20 steps from one seeding."
        " [The manual](../docs/dbscan.md#cost) says why `li` and `ci` grow faster. Memory is scratch memory."
    )
    page.table(["algorithm", "missing", "100,000 rows", "1,000,000", "time", "memory", "bytes a row"], growth_rows())
    threads(page)
    page.heading("Awkward inputs")
    page.text("DBSCAN with its default strategy on a million 3-D doubles, with min-points 10.")
    page.table(["input", "time"], awkward_rows())
