"""The ground of airborne tiles, and a vehicle's sweep from points to boxes beside PCL."""
import re
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Iterator

import numpy as np
import open3d
from sklearn.metrics import cohen_kappa_score

import datasets
from harness import BENCHMARKS, THREADS, Array, Page, call, check, duration, fastcluster, ratio

GROUND, FAR_METRES = -2, 60


def points_of(path: Path) -> Array:
    return np.asarray(open3d.io.read_point_cloud(str(path)).points)


def terrain_rows(errors: list[float]) -> Iterator[list[object]]:
    for ground_file in sorted(datasets.path("terrain").glob("*-ground.pcd")):
        path = ground_file.with_name(ground_file.name.replace("-ground", ""))
        ground = set(map(tuple, points_of(ground_file)))
        truth = np.array([tuple(point) in ground for point in points_of(path)])
        run = fastcluster("dbscan", path, "--remove-ground", "--eps", 2, "--repeat", 21)
        found = run.labels == GROUND
        errors.append(float(np.mean(found != truth)))
        shares = [np.mean(~found[truth]), np.mean(found[~truth]), errors[-1], cohen_kappa_score(truth, found)]
        yield [path.stem, f"{len(truth):,}", *(f"{share:.1%}" for share in shares), duration(run.seconds)]


def run_pcl(tool: str, points: Array, *options: object) -> tuple[float, str]:
    """The seconds that a tool reports for its work, without reading and writing, and all that it printed."""
    with tempfile.TemporaryDirectory() as folder:
        cloud = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(points))
        open3d.io.write_point_cloud(f"{folder}/in.pcd", cloud)
        words = [tool, f"{folder}/in.pcd", f"{folder}/out.pcd", *map(str, options)]
        shown = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    return float(re.findall(r"\[done, ([\d.]+) ms", shown)[1]) / 1000, shown


def pcl_seconds(sweep: Array) -> float:
    finding, shown = run_pcl("pcl_sac_segmentation_plane", sweep, "-thresh", 0.2, "-max_it", 100)
    plane = np.array(re.findall(r"coefficients: \[(.*)\]", shown)[0].split(), float)
    rest = sweep[np.abs(sweep @ plane[:3] + plane[3]) > 0.2]
    return finding + run_pcl("pcl_cluster_extraction", rest, "-tolerance", 0.5, "-min", 5)[0]


def sweep_rows() -> Iterator[list[object]]:
    path = datasets.path("lidar/kitti.bin")
    sweep = np.fromfile(path, np.float32).reshape(-1, 4)[:, :3].astype(float)
    peer = statistics.median(pcl_seconds(sweep) for _ in range(3))
    for growth in (0, 0.02):
        options = ["--remove-ground", "--eps", 0.5, *(["--eps-growth", growth] if growth else [])]
        run, timing = fastcluster("dbscan", path, *options), call(BENCHMARKS, "sweep", path, THREADS, growth)
        check(0.4 < np.mean(run.labels == GROUND) < 0.7, "about half of a street is ground")
        far_noise = np.mean(run.labels[np.linalg.norm(sweep, axis=1) > FAR_METRES] == -1)
        times = [duration(timing["seconds"]), duration(timing["boxes"]), duration(peer)]
        found = [run.summary["clusters"], f"{far_noise:.0%}"]
        yield [f"`{' '.join(map(str, options))}`", *found, *times, ratio(peer, timing["seconds"])]


def write(page: Page) -> None:
    page.heading("The ground, and a vehicle's sweep", 1)
    page.heading("Airborne tiles")
    page.text(
        """`--remove-ground --eps 2` on samples of the ISPRS filter test, against the labels of Sithole and Vosselman.
        The time includes DBSCAN on the rest. The filter has one set of constants, mostly its paper's."""
    )
    errors: list[float] = []
    page.table(
        ["sample", "points", "ground missed", "objects taken", "total error", "kappa", "time"], terrain_rows(errors)
    )
    page.text(f"The mean total error is {np.mean(errors):.2%}.")
    page.heading("A street")
    page.text(
        """One KITTI sweep (Geiger et al.), from points in memory to the ground, the clusters and their boxes. PCL's
        pipeline is a RANSAC plane within 0.2 m and then Euclidean cluster extraction within 0.5 m, as its own tools
        time them. It uses one thread, and finds no boxes."""
    )
    columns = ["", "clusters", f"noise beyond {FAR_METRES} m", "time", "of which boxes", "PCL", "speed-up"]
    page.table(columns, sweep_rows())
