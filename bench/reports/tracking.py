"""Lasting ids: how often they are right, what they cost, and the rate of a sliding window."""
import json
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import datasets
from harness import BENCHMARKS, THREADS, TOOL, Array, Page, call, check, duration

MILLION, STEP_ROWS, SEEDS = 1_000_000, 5000, range(10, 14)
PASSING = {"stay apart, at 4": 4, "graze, at 3": 3, "touch, at 2": 2, "pass through each other": 0}
GATES, MAX_MISSED = (2, 3, 4, 6), 5
LARGE_PIXELS = 3000


def greedy_ids(frames: list[Any], gate: float) -> Iterator[list[int]]:
    """Nearest centroids first, within a gate. A track waits where it was last seen, as long as the tracker's does."""
    tracks: dict[int, tuple[Array, int]] = {}
    born = 0
    for number, frame in enumerate(frames):
        tracks = {id: track for id, track in tracks.items() if number - track[1] <= MAX_MISSED + 1}
        known, centroids = list(tracks), np.array(frame["centroids"])
        ids = [-1] * len(centroids)
        distances = cdist(centroids, [track[0] for track in tracks.values()]) if tracks else np.empty((0, 0))
        within = distances <= gate
        for cluster, track in np.argwhere(within)[np.argsort(distances[within], kind="stable")].tolist():
            if ids[cluster] < 0 and known[track] not in ids:
                ids[cluster] = known[track]
        for cluster, centroid in enumerate(centroids):
            if ids[cluster] < 0:
                ids[cluster], born = born, born + 1
            tracks[ids[cluster]] = centroid, number
        yield ids


def scores(frames: list[Any], ids: list[list[int]]) -> tuple[float, float, float]:
    """The share of objects that keep their ids, the same for those alone in their clusters, and IDF1."""
    kept: dict[bool, list[bool]] = {False: [], True: []}
    last: dict[tuple[bool, str], int] = {}
    together: Counter[tuple[int, int]] = Counter()
    for frame, own in zip(frames, ids):
        sharing = Counter(frame["clusters"].values())
        for name, cluster in frame["clusters"].items():
            id = own[cluster] if cluster >= 0 else -1
            together[int(name), id] += id >= 0
            for alone in {False, sharing[cluster] == 1}:
                kept[alone] += [id >= 0 and last[alone, name] == id] if (alone, name) in last else []
                last[alone, name] = id
    overlap = np.zeros((50, max(id for _, id in together) + 1))
    for (name, id), count in together.items():
        overlap[name, id] += count
    detections = sum(len(frame["clusters"]) + len(own) for frame, own in zip(frames, ids))
    found = overlap[linear_sum_assignment(overlap, maximize=True)].sum()
    return float(np.mean(kept[False])), float(np.mean(kept[True])), 2 * found / detections


def scene_rows() -> Iterator[list[object]]:
    for name, passing in PASSING.items():
        scenes = [call(BENCHMARKS, "scene", seed, passing) for seed in SEEDS]
        ours = np.mean([scores(frames, [frame["ids"] for frame in frames]) for frames in scenes], axis=0)
        tried = [
            np.mean([scores(frames, list(greedy_ids(frames, gate))) for frames in scenes], axis=0) for gate in GATES
        ]
        greedy = max(tried, key=lambda own: float(own[2]))
        yield [name, f"{ours[0]:.2%}", f"{ours[1]:.2%}", float(ours[2]), f"{greedy[0]:.2%}", float(greedy[2])]


def tracked_sequence(options: str) -> list[Array]:
    paths = sorted(datasets.path("sequence").glob("*.png"))
    with tempfile.TemporaryDirectory() as folder:
        options += " --intrinsics 585,585,320,240 --eps 0.03 --min-points 10 --min-cluster-size 200 --track"
        command = [str(TOOL), "dbscan", *map(str, paths), *options.split(), "--labels", f"{folder}/{{name}}.npy"]
        subprocess.run(command, check=True, capture_output=True)
        return [np.load(f"{folder}/{path.stem}.npy") for path in paths]


def ids_gone_through(frames: list[Array], first: int) -> int:
    """An object is followed from each frame to the cluster that has most of its pixels in the next."""
    chain = [first]
    for before, after in zip(frames, frames[1:]):
        following = after[(before == chain[-1]) & (after >= 0)]
        if len(following) == 0:
            break
        chain.append(int(np.bincount(following).argmax()))
    return len(set(chain))


def sequence_rows() -> Iterator[list[object]]:
    for name, options in ("DBSCAN alone", ""), ("with three planes removed", "--remove-plane 0.02 --planes 3"):
        frames = tracked_sequence(options)
        sizes = Counter(frames[0][frames[0] >= 0].tolist()).most_common()
        through = [ids_gone_through(frames, id) for id, pixels in sizes if pixels >= LARGE_PIXELS]
        yield [name, len(through), ", ".join(map(str, through)), max(frame.max() for frame in frames) + 1]


def write_frames(page: Page) -> None:
    page.heading("The cost for a frame")
    rows = []
    for name, flags in ("kinect-table", "plane bytes"), ("kinect-table", ""), ("kinect-room", ""):
        run = call(BENCHMARKS, "tracked", datasets.frame(name), THREADS, *flags.split())
        check(run["bytes"] == 0, "warm frames allocate nothing")
        steps = "plane, DBSCAN, sizes" if "plane" in flags else "DBSCAN"
        rows.append(
            [
                name,
                steps,
                run["tracks"],
                duration(run["fit"]),
                duration(run["update"]),
                f"{run['update'] / run['fit']:.1%}",
            ]
        )
    page.text(
        """Depth frames made from a Kinect cloud, each with another 1% of its pixels lost; medians. The first row ran
        for 10,000 frames and the others for 400, and none allocated a byte."""
    )
    page.table(["cloud", "steps", "tracks", "fit", "tracking", "added"], rows)


def window_rows() -> Iterator[list[object]]:
    rng, blobs = np.random.default_rng(0), datasets.blobs(MILLION, 3).astype("f")
    drifting = rng.uniform(0, 100, (20, 3))[rng.integers(20, size=MILLION)] + rng.normal(size=(MILLION, 3))
    scanned = np.tile(datasets.cloud("kinect-table"), (5, 1))[:MILLION]
    for name, points, eps in [
        ("a depth camera's points, as scanned", scanned, 0.015),
        ("20 drifting blobs, shuffled", (drifting + np.arange(MILLION)[:, None] * 1e-5).astype("f"), 1),
        ("blobs, with a small eps", blobs, 0.3),
        ("the same, 10% missing", datasets.with_holes(blobs, 0.1), 0.3),
    ]:
        run = call(BENCHMARKS, "window", points, eps, 10, THREADS)
        check(run["agrees"], "the window has the labels of a plain fit")
        yield [name, run["clusters"], duration(run["fit"]), duration(run["step"]), f"{STEP_ROWS / run['step']:,.0f}"]


def write_memory(page: Page) -> None:
    """The same million lines go down the pipe ten times."""
    with tempfile.NamedTemporaryFile("w") as rows:
        np.savetxt(rows.name, datasets.blobs(MILLION, 3), fmt="%.4f", delimiter=",")
        source = subprocess.Popen(["cat", *[rows.name] * 10], stdout=subprocess.PIPE)
        options = ["--eps", "0.3", "--min-points", "10", "--window", "100000", "--every", str(STEP_ROWS)]
        tool = subprocess.Popen([str(TOOL), "stream", "-", *options], stdin=source.stdout, stdout=subprocess.PIPE)
        held = {}
        for line in tool.stdout or []:
            status = Path(f"/proc/{tool.pid}/status").read_text()
            if (taken := json.loads(line)["rows"]) % MILLION == MILLION - 20 * STEP_ROWS:
                held[taken] = int(status.split("VmRSS:")[1].split()[0]) * 1024 / MILLION
        check(tool.wait() == 0 and len(held) == 10, "the tool takes all the rows")
    first, *_, last = held.values()
    page.text(
        f"""With ten million lines of CSV through a pipe, `fastcluster stream` holds {first:.1f} MB near the end of the
        first million, and {last:.1f} MB near the end of the last."""
    )


def write(page: Page) -> None:
    page.heading("Tracking", 1)
    page.text(
        """Generated scenes of 50 objects in 3-D, over 300 frames; the mean of four scenes. Each object is a blob of 40
        to 90 points, about 1.7 across, that moves by 0.3 to 1 a frame and turns a little. One in fifty is hidden for
        three frames from any frame on, and 10% of the values are missing. DBSCAN with eps 0.9 finds the clusters. The
        rows say how close the objects' centres come."""
    )
    page.text(
        """*Kept* is the share of an object's appearances in which it has the id of its last. Two objects in one cluster
        cannot both keep theirs, so *when alone* counts only the appearances in which an object has a cluster to itself.
        IDF1 is that of Ristani et al. (2016). The baseline matches nearest centroids greedily, with whichever of four
        gates gives it the highest IDF1."""
    )
    page.table(["objects", "kept", "when alone", "IDF1", "greedy: kept", "greedy: IDF1"], scene_rows())

    page.heading("A hand-held camera")
    page.text(
        f"""Thirty consecutive frames of 7-Scenes, with eps 0.03 and clusters of 200 pixels or more. A large object is a
        cluster of {LARGE_PIXELS:,} pixels or more in the first frame. There are no true identities, so each is followed
        to whichever cluster has most of its pixels in the next frame; a merge into another therefore counts as a new
        id."""
    )
    page.table(["steps", "large objects", "ids that each goes through", "ids in all"], sequence_rows())
    write_frames(page)

    page.heading("A sliding window")
    page.text(
        """A window of 100,000 3-D floats, clustered and tracked after each 5,000, from memory, with min-points 10.
        Beside it is a plain fit of one such window."""
    )
    page.table(["rows", "clusters", "plain fit", "a step", "rows a second"], window_rows())
    write_memory(page)
