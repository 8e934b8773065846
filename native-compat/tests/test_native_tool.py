"""The installed tool, which FASTCLUSTER names, against the portable build in FASTCLUSTER_PORTABLE."""
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import fastcluster_net

ROOT = Path(__file__).resolve().parents[2]
RINGS, FRAME = ROOT / "samples/rings.csv", ROOT / "samples/frame.png"
FIXTURES = ROOT / "tests/FastCluster.Cli.Tests/Fixtures/tables"
TOOL, IS_X64 = os.environ["FASTCLUSTER"], os.uname().machine == "x86_64"
HAS_WIDE_BUILDS = os.environ.get("WideBuilds") != "false"
WIDEST = "-512" if "avx512vl" in Path("/proc/cpuinfo").read_text() else "-256"


def files_from(tool, folder, commands):
    folder.mkdir()
    for command in commands:
        subprocess.run([*tool, *map(str, command)], cwd=folder, check=True, capture_output=True)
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
        [["auto", ROOT / "samples/customers.csv", "-o", "out.csv"]],
        [["mixture", RINGS, "-k", "1-4", "--labels", "out.txt"]],
        [["hdbscan", ROOT / "samples/survey-*.las", "--together", "--remove-ground", "-o", "{name}.las"]],
        [
            ["generate", "blobs", "--rows", 100_000, "-o", "rows.npy"],
            ["dbscan", "rows.npy", "--eps", 0.1, "--max-memory", "100MB", "--labels", "out.npy"],
        ],
    ],
    ids=lambda commands: commands[0][0],
)
def test_it_writes_the_same_files(tmp_path, monkeypatch, commands):
    if not HAS_WIDE_BUILDS:
        # The last digit of a distance depends on the instructions, so both must have the same ones.
        monkeypatch.setenv("DOTNET_EnableAVX", "0")
    native = files_from([TOOL], tmp_path / "native", commands)
    assert native and native == files_from(
        ["dotnet", os.environ["FASTCLUSTER_PORTABLE"]], tmp_path / "portable", commands
    )


@pytest.fixture
def with_wide_builds(tmp_path):
    """Where those were left out, copies of the first build take their names, so that its choice can still be seen."""
    if HAS_WIDE_BUILDS:
        return TOOL
    for name in ("FastCluster.Cli", "fastcluster-256", "fastcluster-512"):
        shutil.copy(Path(TOOL).resolve(), tmp_path / name)
    return tmp_path / "FastCluster.Cli"


@pytest.mark.skipif(not IS_X64, reason="Arm has one build")
@pytest.mark.parametrize("cap, bits", [("", WIDEST), ("256", "-256"), ("128", "")])
def test_it_hands_over_to_the_widest_build(with_wide_builds, cap, bits):
    command = [with_wide_builds, "stream", "-", "--eps", "1", "--window", "1", "--every", "1"]
    variables = {"FASTCLUSTER_MAX_VECTOR_BITS": cap}
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=variables, bufsize=0) as tool:
        tool.stdin.write(b"1,2\n")
        assert json.loads(tool.stdout.readline())["rows"] == 1
        assert Path(f"/proc/{tool.pid}/exe").resolve().name == (f"fastcluster{bits}" if bits else "FastCluster.Cli")
        tool.stdin.close()
    assert tool.returncode == 0


@pytest.mark.skipif(not shutil.which("qemu-x86_64-static") or not IS_X64, reason="QEMU is not installed")
def test_it_runs_on_a_processor_with_no_wide_vectors():
    done = subprocess.run(["qemu-x86_64-static", "-cpu", "Nehalem", TOOL, "auto", RINGS, "--json"], capture_output=True)
    assert json.loads(done.stdout)["clusters"] == 3


def test_every_package_has_one_version():
    assert subprocess.check_output([TOOL, "--version"], text=True) == f"{fastcluster_net.__version__}\n"


@pytest.mark.parametrize(
    "shell, script",
    [
        ("bash", 'eval "$(fastcluster completion bash)"; COMP_LINE=$1 COMP_POINT=99 _fastcluster; echo $COMPREPLY'),
        ("fish", "fastcluster completion fish | source; complete --do-complete $argv[2]"),
    ],
)
def test_a_shell_completes_a_choice(shell, script, tmp_path):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    variables = {"PATH": f"{Path(TOOL).parent}:{os.environ['PATH']}", "HOME": str(tmp_path)}
    command = [shell, "-c", script, "name", "fastcluster hdbscan rows.csv --selection l"]
    assert subprocess.check_output(command, text=True, env=variables) == "leaf\n"
