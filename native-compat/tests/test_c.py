"""The C example and the library's guards. `native-compat/build` must have run."""
import ctypes
import os
import subprocess
import threading
from pathlib import Path

import numpy as np
import pytest

from fastcluster_net import DBSCAN, KMeans, _native

HERE = Path(__file__).resolve().parent.parent
IS_X64 = os.uname().machine == "x86_64"


def compiled(source, include, folder):
    """Returns a function that runs the program, with a cap on the width of vectors."""
    program, library = folder / "program", [f"-L{HERE}/out", "-lfastcluster", f"-Wl,-rpath,{HERE}/out"]
    strict = ["-std=c99", "-Wall", "-Wextra", "-Werror"]
    subprocess.run(["clang", *strict, f"-I{include}", source, "-o", program, *library], check=True)
    return lambda bits="": subprocess.run(
        [program], capture_output=True, text=True, env={"FASTCLUSTER_MAX_VECTOR_BITS": bits}
    )


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return compiled(HERE / "example.c", HERE / "include", tmp_path_factory.mktemp("c"))


@pytest.mark.parametrize("header", sorted(HERE.glob("tests/released/*/fastcluster.h")), ids=lambda at: at.parent.name)
def test_a_program_compiled_against_a_released_header_still_runs(header, tmp_path):
    done = compiled(header.with_name("program.c"), header.parent, tmp_path)()
    assert (done.returncode, done.stderr, done.stdout) == (0, "", header.with_name("output.txt").read_text())


@pytest.mark.parametrize("cap", ["", "256"])
def test_every_algorithm_runs_on_the_widest_engine(example, cap):
    widest = 128 if not IS_X64 else 512 if "avx512vl" in Path("/proc/cpuinfo").read_text() and not cap else 256
    first, *fits, reason, command, refusal = example(cap).stdout.splitlines()
    assert first == f"{widest}-bit vectors"
    assert [line.split(":")[0] for line in fits] == [
        "dbscan",
        "frame",
        "hdbscan frame",
        "hdbscan",
        "cut",
        "select",
        "meanshift",
        "fuzzy",
        "mixture",
        "mixed",
        "kmeans",
        "predict",
        "partial fit",
        "tracks 0 and 1 of age 1, window",
    ]
    assert all(
        line.endswith(("2 clusters, labels 0 0 0 0 1 1 1 1", "2 clusters, labels 1 1 1 1 0 0 0 0")) for line in fits
    )
    assert "too few rows" in reason and command.startswith("hdbscan")
    assert refusal == "status 1: Clusters must be at least 1, not 0."


@pytest.mark.skipif(not IS_X64, reason="every Arm processor has the vectors that the engine needs")
def test_a_narrow_processor_gets_a_message(example):
    done = example("128")
    assert (done.returncode, done.stderr) == (1, "error 5: FastCluster needs a processor with AVX2, FMA and BMI2.\n")


def test_a_struct_may_be_longer_but_not_shorter_than_it_first_was():
    class Later(KMeans._Options):
        _fields_ = [("new_option", ctypes.c_int64)]

    def fit(options, **output):
        _native.fit("fc_kmeans", 1, _native.data_of(np.eye(2)), options, _native.Output(**output))

    options, labels = Later(clusters=2), np.zeros(2, np.int32)
    fit(options, labels=labels)
    assert sorted(labels) == [0, 1]
    with pytest.raises(ValueError, match="labels is NULL"):
        fit(options)
    options.new_option = 1
    with pytest.raises(ValueError, match="fields that this release"):
        fit(options, labels=labels)
    options.size = 40
    with pytest.raises(ValueError, match="size of options"):
        fit(options, labels=labels)


def test_rows_may_be_any_number_of_bytes_apart():
    cloud = np.zeros(5000, np.dtype([("ring", "u2"), ("place", "3f4"), ("time", "f8")]))
    cloud["place"], labels = np.random.default_rng(0).random((5000, 3)), np.zeros(5000, np.int32)
    data = _native.Data(type=1, values=cloud.ctypes.data + 2, rows=5000, columns=3, row_stride=22)
    _native.fit("fc_dbscan", 1, data, DBSCAN._Options(eps=0.05), _native.Output(labels=labels))
    np.testing.assert_array_equal(labels, DBSCAN(0.05).fit_predict(cloud["place"]))
    data.row_stride = 8
    with pytest.raises(ValueError, match="row stride is 8"):
        _native.fit("fc_dbscan", 1, data, DBSCAN._Options(eps=0.05), _native.Output(labels=labels))


def test_a_freed_handle_is_refused():
    workspace = _native.Workspace(1)
    _native.call("fc_workspace_destroy", workspace.handle)
    with pytest.raises(ValueError, match="not a live workspace"):
        _native.call("fc_workspace_cancel", workspace.handle)


def test_another_thread_can_cancel_a_fit():
    rows, workspace, done = np.random.default_rng(0).random((50_000, 8)), _native.Workspace(1), threading.Event()
    options = KMeans._Options(clusters=50, restarts=10**6)

    def cancel():
        while not done.wait(0.05):
            _native.call("fc_workspace_cancel", workspace.handle)

    threading.Thread(target=cancel, daemon=True).start()
    with pytest.raises(RuntimeError, match="canceled"):
        _native.call(
            "fc_kmeans",
            workspace.handle,
            *map(ctypes.byref, [_native.data_of(rows), options, _native.Output(labels=np.zeros(len(rows), np.int32))]),
        )
    done.set()
