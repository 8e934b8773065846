"""The parts of scale.md on more rows than memory: from a disk, in many partitions, and on Dask."""
import filecmp
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from sklearn.metrics import adjusted_rand_score

import datasets
from harness import BENCHMARKS, Array, Page, call, check, duration, fastcluster, ratio, use_wheel, with_peak

MILLION, EPS, BLOCK_ROWS = 1_000_000, 0.5, 2_000_000
PROJECTED_ROWS, PROJECTED_PARTITION_ROWS = 100_000 * MILLION, 4 * MILLION


def surface_block(rows: int, block: int) -> Array:
    """Points from all over a rolling surface that has ten to a unit of area."""
    points, side = np.random.default_rng(block).random((BLOCK_ROWS, 3)), np.sqrt(rows / 10)
    x, y = side * points[:, 0], side * points[:, 1]
    return np.column_stack([x, y, 20 * np.sin(x / 90) * np.cos(y / 70) + 0.3 * points[:, 2]]).astype("f")


def crowd_block(rows: int, block: int) -> Array:
    """Four tenths are one point, half are a spot about eps wide, and the rest are scattered around both."""
    rng, kind = np.random.default_rng(block), np.arange(BLOCK_ROWS)[:, None] % 10
    spot, scattered = rng.normal([3, 0, 0], EPS / 2, (BLOCK_ROWS, 3)), rng.uniform(-50, 50, (BLOCK_ROWS, 3))
    return np.where(kind == 0, scattered, np.where(kind < 5, 0, spot)).astype("f")


def save(path: Path, rows: int, block_of: Any) -> Path:
    header = {"descr": "<f4", "fortran_order": False, "shape": (rows, 3)}
    with path.open("wb") as file:
        np.lib.format.write_array_header_1_0(file, header)  # type: ignore[no-untyped-call]
        for block in range(rows // BLOCK_ROWS):
            file.write(block_of(rows, block).tobytes())
    return path


def disk_rows(folder: Path) -> Iterator[list[object]]:
    """The labels of the largest are held against a run with other partitions, since no single fit can hold it."""

    def run(path: Path, labels: str, *budget: str) -> tuple[Any, float, int]:
        summary, peak = with_peak("dbscan", path, "--eps", EPS, "--labels", folder / labels, *budget)
        return summary, sum(summary["seconds"].values()) / summary["rows"], peak

    in_memory = {}
    for name, block_of, rows, megabytes in [
        ("surface", surface_block, 30 * MILLION, 400),
        ("surface", surface_block, 300 * MILLION, 2000),
        ("pile and dense spot", crowd_block, 30 * MILLION, 400),
    ]:
        path = save(folder / "points.npy", rows, block_of)
        if name in in_memory:
            run(path, "expected.npy", "--max-memory", "700MB")
        else:
            in_memory[name] = run(path, "expected.npy")[1]
        summary, each, peak = run(path, "labels.npy", "--max-memory", f"{megabytes}MB")
        check(filecmp.cmp(folder / "expected.npy", folder / "labels.npy", shallow=False), "the labels are the same")
        check(peak <= megabytes * MILLION, "the process stays within its budget")
        times = [duration(each * rows), f"{each * 1e9:.0f} ns", f"{in_memory[name] * 1e9:.0f} ns"]
        sizes = [f"{megabytes:,} MB", f"{peak / MILLION:,.0f} MB", summary["tiles"]]
        yield [name, f"{rows:,}", *sizes, *times, ratio(each, in_memory[name])]


def recovery_rows() -> Iterator[list[object]]:
    budgets: list[list[str]] = [[], ["--max-memory", "100MB"]]
    for name, eps, min_points in [datasets.CLOUDS[at] for at in (0, 2, 3, 4)]:
        cloud, options = datasets.cloud(name), ("--eps", eps, "--min-points", min_points)
        for order, points in ("scanned", cloud), ("shuffled", np.random.default_rng(0).permutation(cloud)):
            truth, holes = fastcluster("dbscan", points, *options).labels, datasets.with_holes(points, 0.1)
            runs = [fastcluster("dbscan", holes, *options, *budget) for budget in budgets]
            dropped = fastcluster("dbscan", holes, *options, "--missing", "drop")
            check("tiles" in runs[1].summary, "the rows were taken in pieces")
            yield [name, order, *(adjusted_rand_score(truth, run.labels) for run in (*runs, dropped))]


def on_dask(rows: int, workers: int) -> tuple[float, int, int]:
    """The seconds of a fit of rows that the workers hold, the clusters, and a checksum of the labels."""
    import dask
    import dask.array as da
    from distributed import Client, wait
    from fastcluster_net.dask import DBSCAN

    import loopback

    made = (dask.delayed(surface_block)(rows, block) for block in range(rows // BLOCK_ROWS))
    with loopback.cluster(workers, memory_limit="8GB") as cluster, Client(cluster):
        points = da.concatenate([da.from_delayed(block, (BLOCK_ROWS, 3), "f") for block in made]).persist()
        wait(points)
        wait(DBSCAN(EPS).fit(points[:100_000].rechunk((10_000, 3))).labels_)
        start = time.perf_counter()
        fitted = DBSCAN(EPS).fit(points)
        wait(fitted.labels_)
        seconds = time.perf_counter() - start
        checksum = (fitted.labels_ * (da.arange(rows, chunks=BLOCK_ROWS) % 1009)).sum().compute()
        return seconds, fitted.n_clusters_, int(checksum)


def write_dask(page: Page) -> float:
    """Returns one worker's seconds for each row."""
    use_wheel()
    rows = 50 * MILLION
    rounds = [[on_dask(rows, workers) for workers in (1, 2)] for _ in range(3)]
    points = np.vstack([surface_block(rows, block) for block in range(rows // BLOCK_ROWS)])
    labels = fastcluster("dbscan", points, "--eps", EPS, "--max-memory", "2GB").labels
    expected = labels.max() + 1, (labels * (np.arange(rows) % 1009)).sum()
    check(all(run[1:] == expected for runs in rounds for run in runs), "Dask gets the tool's labels")

    page.heading("On Dask")
    page.text(
        """50 million points of the surface, shuffled over 25 blocks that the workers already hold, until all the labels
        are ready. Each worker is a process with one thread. The scheduler and the client share the same two cores."""
    )
    times = {f"round {number + 1}": [run[0] for run in runs] for number, runs in enumerate(rounds)}
    times["median"] = [statistics.median(own) for own in zip(*times.values())]
    lines = ([name, duration(one), duration(two), ratio(one, two)] for name, (one, two) in times.items())
    page.table(["", "one worker", "two", "speed-up"], lines)
    return times["median"][0] / rows


def write_partitions(page: Page, folder: Path, seconds_a_row: float) -> None:
    rows = 32 * MILLION
    path = save(folder / "points.npy", rows, surface_block)
    runs = [call(BENCHMARKS, "partitions", path, EPS, partitions) for partitions in (4, 16, 64, 256, 1024, 4096)]
    check(len({run["clusters"] for run in runs}) == 1, "every partitioning finds as many clusters")
    page.heading("As partitions grow in number")
    page.text(
        f"""32 million points of the surface, which has {runs[0]["clusters"]:,} clusters. Moved is every message between
        two steps, whether or not it leaves its worker; the input and the labels are not counted. Merged is what comes
        together in one place."""
    )
    figures = [run["figures"] for run in runs]
    page.table(
        ["partitions", "halo", "moved", "bytes a row", "merged", "time"],
        (
            [
                f"{own['Partitions']:,}",
                f"{own['HaloRows'] / rows:.2%}",
                f"{own['MovedBytes'] / MILLION:,.0f} MB",
                f"{own['MovedBytes'] / rows:.1f}",
                f"{own['MergedBytes'] / MILLION:.2f} MB",
                duration(run["seconds"]),
            ]
            for own, run in zip(figures, runs)
        ),
    )

    # On a surface, the borders' length, and so the halo and the links, go with the root of the partitions for each row.
    partitions, like, most = PROJECTED_ROWS / PROJECTED_PARTITION_ROWS, figures[1], figures[-1]
    borders = np.sqrt(rows / most["Partitions"] / PROJECTED_PARTITION_ROWS)
    merged = figures[0]["MergedBytes"] + borders * (most["MergedBytes"] - figures[0]["MergedBytes"])
    page.text(
        f"""**A projection, not a measurement.** 100 billion points of such a surface, in {partitions:,.0f} partitions
        of four million, would have a halo of {borders * most["HaloRows"] / rows:.2%}, move about
        {like["MovedBytes"] / rows * PROJECTED_ROWS / 1e12:.1f} TB, and merge about
        {merged / rows * PROJECTED_ROWS / 1e9:.1f} GB in one task. At one worker's pace above, that is
        {seconds_a_row * PROJECTED_ROWS / 3600:.0f} hours of one core. It assumes that each block covers one area, and
        leaves out the network, the storage and the scheduler, none of which was measured beyond one machine."""
    )


def write(page: Page) -> None:
    with tempfile.TemporaryDirectory() as name:
        page.heading("From a disk")
        page.text(
            """DBSCAN on 3-D floats in random order, from a .npy file to a .npy of labels, with `--max-memory`. Times
            are those of a new process, with reading and writing, and the system may cache the spill. The fit in memory
            is of 30 million points. It has the same labels; the largest run has those of a run with other
            partitions."""
        )
        headings = ["points", "rows", "budget", "peak", "partitions", "time", "a point", "in memory", "ratio"]
        page.table(headings, disk_rows(Path(name)))
        page.text(
            """Recovery with 10% of the values missing: the adjusted Rand index against the labels of the complete
            cloud. At the least budget, a piece is 16,384 rows."""
        )
        page.table(["cloud", "order", "single fit", "in pieces", "`drop`"], recovery_rows())
        write_partitions(page, Path(name), write_dask(page))
