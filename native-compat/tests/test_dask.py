"""The estimators on Dask against single fits. The cluster listens on loopback only."""
import os
import re
import runpy
from pathlib import Path

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import psutil
import pytest
from distributed import Client, WorkerPlugin

import fastcluster_net as single
from fastcluster_net.dask import DBSCAN, KMeans

ROOT = Path(__file__).parents[2]


def blobs(rows, columns=3, gaps=0.0, seed=0):
    rng = np.random.default_rng(seed)
    points = rng.uniform(-12, 12, (30, columns))[rng.integers(30, size=rows)] + rng.normal(size=(rows, columns))
    return np.where(rng.random(points.shape) < gaps, np.nan, points)


@pytest.fixture(scope="module")
def cluster():
    with runpy.run_path(ROOT / "bench" / "loopback.py")["cluster"](workers=2) as started:
        yield started


@pytest.fixture
def client(cluster):
    with Client(cluster) as connected:
        yield connected


class Ending(WorkerPlugin):
    """Ends the first worker that has clustered two partitions, with all that it holds."""

    def __init__(self, marker):
        self.marker, self.partitions = marker, 0

    def transition(self, key, start, finish, **details):
        self.partitions += "scan-fastcluster" in str(key) and (start, finish) == ("executing", "memory")
        if self.partitions == 2 and not self.marker.exists():
            self.marker.touch()
            os._exit(1)


def test_the_cluster_listens_on_loopback_only(client):
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [socket for process in processes for socket in process.connections()]
    assert {socket.laddr.ip for socket in sockets if socket.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_worker_processes_give_the_labels_of_a_single_fit(client):
    points, options = blobs(60_000, gaps=0.02), {"eps": 0.4, "min_samples": 6, "missing": "drop"}
    fitted = DBSCAN(**options).fit(da.from_array(points, chunks=(10_000, 2)))
    expected = single.DBSCAN(**options).fit_predict(points)
    assert fitted.labels_.chunks == ((10_000,) * 6,) and fitted.n_tiles_ >= 6
    assert np.array_equal(fitted.labels_.compute(), expected) and fitted.n_clusters_ == expected.max() + 1
    assert all(client.has_what().values()), "each worker holds some of the labels"


def test_a_lost_worker_costs_only_time(client, tmp_path):
    points = blobs(60_000, seed=1)
    client.register_worker_plugin(Ending(tmp_path / "ended"), name="ending")
    labels = DBSCAN(0.4).fit_predict(da.from_array(points, chunks=(7000, 3))).compute()
    client.unregister_worker_plugin("ending")
    assert (tmp_path / "ended").exists()
    assert np.array_equal(labels, single.DBSCAN(0.4).fit_predict(points))


def test_kmeans_reaches_the_centres_of_a_single_fit(client):
    points, weights = blobs(20_000, 4, gaps=0.1), np.arange(20_000) % 3
    options = {"n_clusters": 7, "init": blobs(7, 4, seed=5), "scaling": "zscore"}
    rows = da.from_array(points, chunks=(6000, 4)).persist()
    fitted, expected = KMeans(**options).fit(rows, sample_weight=weights), single.KMeans(**options)
    expected.fit(points, sample_weight=weights)
    np.testing.assert_allclose(fitted.cluster_centers_, expected.cluster_centers_, rtol=0, atol=1e-9)
    assert (fitted.n_iter_, fitted.inertia_) == (expected.n_iter_, pytest.approx(expected.inertia_))
    assert np.array_equal(fitted.labels_.compute(), expected.labels_)
    assert np.array_equal(expected.predict(points), fitted.predict(rows).compute())


@pytest.mark.parametrize("scheduler", ["synchronous", "threads"])
@pytest.mark.parametrize("metric, eps", [("manhattan", 0.3), ("cosine", 1e-8), ("haversine", 0.004)])
def test_data_frames_with_weights_and_an_empty_partition(scheduler, metric, eps):
    frame = pd.DataFrame(blobs(6000, 2, gaps=0.03) / (10 if metric == "haversine" else 1), columns=["a", "b"])
    frame = frame.astype({"a": "Float64"}).assign(weight=np.arange(6000) % 4 - 0.5)
    kept = dd.from_pandas(frame, npartitions=6)
    kept, frame = kept.map_partitions(lambda part: part[part.index // 1000 != 1]), frame.drop(range(1000, 2000))
    options = {"eps": eps, "min_samples": 3, "metric": metric, "missing": "drop", "min_cluster_size": 4}
    with dask.config.set(scheduler=scheduler):
        fitted = DBSCAN(**options).fit(kept[["a", "b"]], sample_weight=kept.weight)
    expected = single.DBSCAN(**options).fit_predict(frame[["a", "b"]].astype(float), sample_weight=frame.weight)
    assert fitted.n_tiles_ > 2 and fitted.n_clusters_ > 2 and np.array_equal(fitted.labels_.compute(), expected)


def test_a_pile_is_thinned_and_gaps_are_filled():
    points = np.vstack([blobs(4000), np.zeros((20_000, 3))]).astype("f")
    fitted = DBSCAN(0.5, max_tile_rows=3000).fit(da.from_array(points, chunks=(1000, 3)))
    assert np.array_equal(fitted.labels_.compute(), single.DBSCAN(0.5).fit_predict(points))

    holes = blobs(20_000, gaps=0.1)
    labels = DBSCAN(0.8).fit_predict(da.from_array(holes, chunks=(5000, 3))).compute()
    assert (labels[np.isnan(holes).any(axis=1)] >= 0).mean() > 0.9


def test_bad_input_names_its_cause():
    wide = da.random.RandomState(0).normal(size=(4000, 50), chunks=(1000, 50))
    with pytest.warns(UserWarning, match="too many columns"):
        DBSCAN(9).fit(wide)
    with pytest.raises(ValueError, match="too many columns"):
        DBSCAN(9, max_tile_rows=1500).fit(wide)
    with pytest.raises(ValueError, match="block 1 of X: Column 2 is infinite in row 1"):
        KMeans(1).fit(da.from_array(np.array([[0, 0], [1, np.inf]]), chunks=(1, 2)))
    with pytest.raises(ValueError, match="'name' holds object"):
        DBSCAN().fit(dd.from_pandas(pd.DataFrame({"x": [1.0], "name": ["a"]}), npartitions=1))
    with pytest.raises(ValueError, match="auto, drop"):
        DBSCAN(missing="li").fit(wide)
    with pytest.raises(ValueError, match="sample_weight"):
        KMeans().fit(wide, sample_weight=np.ones(5))


def example(number):
    return re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "large-data.md").read_text("utf-8"), re.S)[number]


def test_the_manual_s_arrays(client, capsys):
    exec(example(1), {})
    assert capsys.readouterr().out.strip() == example(1).rpartition("# ")[2].strip()


def test_the_manual_s_parquet(tmp_path, monkeypatch):
    """The folders are stood in for, since Dask's own reading needs pyarrow."""
    monkeypatch.chdir(tmp_path)
    points = blobs(3000)
    folders = {"survey/": dd.from_pandas(pd.DataFrame(points, columns=["x", "y", "z"]), npartitions=3)}
    monkeypatch.setattr(dd, "read_parquet", lambda folder: folders[folder].map_partitions(pd.DataFrame.copy))
    monkeypatch.setattr(dd.DataFrame, "to_parquet", lambda frame, folder: folders.update({folder: frame.compute()}))
    exec(example(2), {"DBSCAN": DBSCAN})
    assert np.array_equal(folders["labelled/"].cluster, single.DBSCAN(0.5).fit_predict(points))


def test_the_manual_s_las(tmp_path, monkeypatch):
    laspy = pytest.importorskip("laspy")
    monkeypatch.chdir(tmp_path)
    Path("survey").mkdir()
    Path("labelled").mkdir()
    for name, part in zip("ab", np.split(blobs(3000), 2)):
        tile = laspy.create()
        tile.x, tile.y, tile.z = part.T
        tile.write(f"survey/{name}.las")
    exec(example(3), {"DBSCAN": DBSCAN, "da": da})
    tiles = [laspy.read(f"labelled/{name}.las") for name in "ab"]
    points, labels = np.vstack([tile.xyz for tile in tiles]), np.hstack([tile.cluster for tile in tiles])
    assert np.array_equal(labels, single.DBSCAN(0.5).fit_predict(points))
