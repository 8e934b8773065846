"""The tool that `native-compat/build tool` compiles, against the .NET tool that FASTCLUSTER names."""
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
RINGS, FRAME = ROOT / "samples/rings.csv", ROOT / "samples/frame.png"
FIXTURES = ROOT / "tests/FastCluster.Cli.Tests/Fixtures/tables"


def files_from(tool, folder, commands):
    folder.mkdir()
    for command in commands:
        subprocess.run([tool, *map(str, command)], cwd=folder, check=True, capture_output=True)
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    "commands",
    [
        [
            ["dbscan", RINGS, "--eps", 0.7, "-o", "out.parquet", "--save-model", "model.fcm", "--report", "out.html"],
            ["predict", "model.fcm", "out.parquet", "-o", "back.csv"],
        ],
        [["dbscan", FRAME, "--intrinsics", "260,260,160,120", "--eps", 0.02, "--fill-depth", "--labels", "out.png"]],
        [["kmeans", FIXTURES / name, "-k", 2, "-o", f"{name}.csv"] for name in ("book.xlsx", "table.feather")],
        [["kmeans", RINGS, "-k", "2-5", "--labels", "out.npy"]],
        [["meanshift", RINGS, "--bandwidth", 5, "--labels", "out.txt"]],
        [["fuzzy", RINGS, "-k", 3, "--model", "gk", "--labels", "out.txt"]],
        [["mixed", RINGS, "-k", 3, "--labels", "out.txt"]],
    ],
    ids=lambda commands: commands[0][0],
)
def test_it_writes_the_same_files(tmp_path, commands):
    native = files_from(ROOT / "native-compat/out/fastcluster", tmp_path / "native", commands)
    assert native and native == files_from(os.environ["FASTCLUSTER"], tmp_path / "managed", commands)
