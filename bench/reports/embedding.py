"""What a service and a shell script see."""
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import datasets
from harness import BENCHMARKS, ROOT, THREADS, TOOL, Page, call, check, duration, ratio, timed

OPEN3D_SCRIPT = """import sys, numpy, open3d
cloud = open3d.io.read_point_cloud(sys.argv[1], remove_nan_points=True)
numpy.savetxt(sys.argv[2], cloud.cluster_dbscan(0.015, 4), fmt="%d")"""


def quietly(*command: object) -> None:
    subprocess.run(list(map(str, command)), check=True, capture_output=True)


def service(page: Page) -> None:
    page.heading("In a service")
    frames = call(BENCHMARKS, "frames", datasets.path("clouds/kinect-table.pcd"), THREADS)
    check(frames["collections"] == 0, "a stream of frames causes no collection")
    page.text(
        f"""{frames['frames']:,} Kinect frames in a row, from 16-bit depths through plane removal to labels, allocate
        {frames['bytes']} bytes, cause {frames['collections']} collections, and change the resident memory by
        {frames['growth'] / 1e6:+.1f} MB. A frame takes {duration(frames['p50'])} at the median,
        {duration(frames['p99'])} at
        the 99th percentile and {duration(frames['max'])} at most."""
    )
    page.text(
        f"""Predicting one 16-column row, a quarter of it missing, against 64 centres takes
        {call(BENCHMARKS, 'predict') * 1e9:.0f} ns. The longest wait for a cancelled fit to end, over 13 moments of
        cancelling, on a million 3-D rows with 10% missing:"""
    )
    waits = call(BENCHMARKS, "cancel", datasets.with_holes(datasets.blobs(1_000_000, 3), 0.1))
    page.table(["algorithm", "wait"], ([name, duration(wait)] for name, wait in waits.items()))


def cold_start(page: Page, folder: Path) -> None:
    page.heading("From a shell")
    quietly("dotnet", "pack", ROOT / "src/FastCluster.Cli", "-o", folder / "feed", "-p:NativeTool=true")
    quietly("dotnet", "tool", "install", "FastCluster.Cli", "--source", folder / "feed", "--tool-path", folder / "tool")
    rows = []
    for name in ("kinect-table", "kinect-room"):
        path, labels = datasets.path(f"clouds/{name}.pcd"), folder / "labels.txt"
        theirs = timed(lambda: quietly(sys.executable, "-c", OPEN3D_SCRIPT, path, labels), 3, patience=30)[0]
        row, found = [name, duration(theirs)], set()
        for tool in (folder / "tool/fastcluster", TOOL):
            command = [tool, "dbscan", path, "--eps", 0.015, "--min-points", 4, "--labels", labels]
            ours = timed(lambda: quietly(*command), patience=9)[0]
            row += [duration(ours), ratio(theirs, ours)]
            found.add(labels.read_bytes())
        check(len(found) == 1, "both builds of the tool give the same labels")
        rows.append(row)
    page.text(
        """A new process reads a frame, clusters it and writes labels, beside an Open3D script. The native build is
        the one that the README's commands install. The portable one spends most of its time compiling itself."""
    )
    page.table(["frame", "Open3D", "native", "speed-up", "portable", "speed-up"], rows)


def large_text(page: Page, folder: Path) -> None:
    block = (
        pd.DataFrame(np.random.default_rng(0).normal(0, 100, (100_000, 10))).round(6).to_csv(index=False, header=False)
    )
    with open(folder / "large.csv", "w") as file:
        file.writelines([",".join("abcdefghij") + "\n", *[block] * (10**9 // len(block) + 1)])
    theirs, table = timed(lambda: pd.read_csv(folder / "large.csv"))
    summary = call(
        Path("/usr/bin/time"),
        "-f",
        "%M",
        "-o",
        folder / "peak",
        TOOL,
        "kmeans",
        folder / "large.csv",
        "-k",
        1,
        "--restarts",
        1,
        "--threads",
        THREADS,
        "--json",
    )
    check(np.allclose(summary["centers"][0], table.mean()), "both read the same numbers")
    ours, peak = summary["seconds"]["read"], int((folder / "peak").read_text()) * 1024
    page.text(
        f"""A 1 GB CSV of {len(table):,} × 10 numbers loads in {duration(ours)}, and in {duration(theirs)} with
        `pandas.read_csv`: {ratio(theirs, ours)}. The process peaks at {ratio(peak, table.size * 8)} the
        numbers' size."""
    )


def write(page: Page) -> None:
    page.heading("Embedding and start-up", 1)
    service(page)
    with tempfile.TemporaryDirectory() as folder:
        for section in (cold_start, large_text):
            section(page, Path(folder))
