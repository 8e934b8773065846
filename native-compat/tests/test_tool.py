"""The installed tool, which FASTCLUSTER names, against other programs."""
import json
import os
import shutil
import subprocess

import numpy as np
import pytest
from sklearn import metrics

POINTS = np.round(np.random.default_rng(0).normal(size=(300, 3)) * 0.1 + np.arange(300)[:, None] % 3, 3).astype(
    np.float32
)


def run(*arguments):
    return json.loads(subprocess.check_output([os.environ["FASTCLUSTER"], *map(str, arguments), "--json"]))


@pytest.mark.parametrize("classes, clusters", [(3, 4), (40, 25), (1, 5), (4, 1), (400, 400)])
def test_scores_are_scikit_learns(tmp_path, classes, clusters):
    rng = np.random.default_rng(classes)
    truth = rng.integers(classes, size=2000)
    labels = np.where(rng.random(2000) < 0.5, truth % clusters, rng.integers(clusters, size=2000)) - 1
    rows = rng.normal(size=(2000, 5)) + labels[:, None] % 3
    np.save(tmp_path / "all.npy", np.column_stack([rows, truth, labels]))
    scores = run("score", tmp_path / "all.npy", "--truth", 6, "--predicted", 7)["scores"]
    expected = {
        "rand": metrics.rand_score,
        "ari": metrics.adjusted_rand_score,
        "nmi": metrics.normalized_mutual_info_score,
        "ami": metrics.adjusted_mutual_info_score,
        "homogeneity": metrics.homogeneity_score,
        "completeness": metrics.completeness_score,
        "v_measure": metrics.v_measure_score,
    }
    for name, score in expected.items():
        assert scores[name] == pytest.approx(score(truth, labels), abs=1e-9), name
    assert scores.get("silhouette") == (
        pytest.approx(metrics.silhouette_score(rows, labels), abs=1e-9) if clusters > 1 else None
    )


@pytest.mark.parametrize("extension", ["pcd", "ply"])
@pytest.mark.parametrize("form", [{"write_ascii": True}, {}, {"compressed": True}])
def test_clouds_pass_through_open3d(tmp_path, extension, form):
    open3d = pytest.importorskip("open3d")
    theirs, ours = tmp_path / f"theirs.{extension}", tmp_path / f"ours.{extension}"
    cloud = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(POINTS))
    open3d.io.write_point_cloud(str(theirs), cloud.paint_uniform_color([1, 0, 0]), **form)
    assert run("dbscan", theirs, "--eps", 0.5, "-o", ours)["sizes"] == [100, 100, 100]
    back = open3d.io.read_point_cloud(str(ours))
    np.testing.assert_allclose(back.points, POINTS, atol=1e-6)
    assert len(np.unique(back.colors, axis=0)) == 3


@pytest.mark.skipif(not shutil.which("pcl_pcd2ply"), reason="pcl-tools is not installed")
@pytest.mark.parametrize("ours, theirs", [("pcd", "ply"), ("ply", "pcd")])
def test_clouds_pass_through_pcl(tmp_path, ours, theirs):
    np.savetxt(tmp_path / "in.xyz", POINTS)
    first = run("dbscan", tmp_path / "in.xyz", "--eps", 0.5, "-o", tmp_path / f"ours.{ours}")
    subprocess.run([f"pcl_{ours}2{theirs}", tmp_path / f"ours.{ours}", tmp_path / f"theirs.{theirs}"], check=True)
    second = run("dbscan", tmp_path / f"theirs.{theirs}", "--eps", 0.5, "--truth", "cluster")
    assert (second["geometry"], second["scores"]["ari"]) == (first["geometry"], 1)


def write_rich_cloud(path):
    """A cloud with normals, colours and alpha, under the names of its format."""
    names, colors = "x y z nx ny nz red green blue alpha".split(), [10, 20, 30, 255]
    if path.suffix == ".ply":
        properties = "".join(f"property {'float' if at < 6 else 'uchar'} {name}\n" for at, name in enumerate(names))
        header = f"ply\nformat ascii 1.0\nelement vertex 300\n{properties}end_header"
    else:
        header = "FIELDS x y z normal_x normal_y normal_z rgba\n"
        header += "SIZE 4 4 4 4 4 4 4\nTYPE F F F F F F U\nWIDTH 300\nDATA ascii"
        colors = [0xFF0A141E]
    rows = np.column_stack([POINTS, np.tile([0.6, 0, 0.8, *colors], (300, 1))])
    np.savetxt(path, rows, fmt="%.10g", header=header, comments="")


@pytest.mark.parametrize("source", ["pcd", "ply"])
@pytest.mark.parametrize("target", ["pcd", "ply"])
def test_normals_and_colours_open_in_open3d_and_pcl(tmp_path, source, target):
    open3d = pytest.importorskip("open3d")
    given, whole, part = (tmp_path / name for name in (f"in.{source}", f"all.{target}", f"part0.{target}"))
    write_rich_cloud(given)
    run("dbscan", given, "--eps", 0.5, "-o", whole, "--split", tmp_path / f"part{{cluster}}.{target}")
    other = "ply" if target == "pcd" else "pcd"
    for ours, points in [(whole, POINTS), (part, POINTS[::3])]:
        converted = ours.with_suffix(f".converted.{other}")
        subprocess.run([f"pcl_{target}2{other}", ours, converted], check=True)
        for cloud in map(open3d.io.read_point_cloud, [str(ours), str(converted)]):
            np.testing.assert_allclose(cloud.points, points, atol=1e-6)
            np.testing.assert_allclose(cloud.normals, np.tile([0.6, 0, 0.8], (len(points), 1)), atol=1e-6)
            colors = np.unique(np.round(np.asarray(cloud.colors) * 255), axis=0).tolist()
            assert colors == [[10, 20, 30]] if ours == part else len(colors) == 3
