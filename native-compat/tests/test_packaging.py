"""What `native-compat/build wheel` leaves in out/, as other build systems meet it."""
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import fastcluster_net

HERE = Path(__file__).resolve().parent.parent
OUT, VERSION = HERE / "out", fastcluster_net.__version__
MANYLINUX_LIBRARIES = {"libc.so.6", "libm.so.6", "libdl.so.2", "libpthread.so.0", "librt.so.1", "libgcc_s.so.1"}


def output_of(*command, **variables):
    return subprocess.check_output(list(map(str, command)), text=True, env={**os.environ, **variables})


def moved(folder):
    return shutil.copytree(OUT, folder / "moved", ignore=shutil.ignore_patterns("*.whl", "linux-*"))


def test_cmake_finds_the_library_wherever_its_folder_is(tmp_path):
    output_of(
        "cmake", "-S", HERE / "tests/consumer", "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={moved(tmp_path)}"
    )
    output_of("cmake", "--build", tmp_path / "build")
    assert "dbscan: 2 clusters" in output_of(tmp_path / "build/example")


def test_pkg_config_does_too(tmp_path):
    folder = moved(tmp_path)
    ask = ["pkg-config", "--cflags", "--libs", f"fastcluster = {VERSION}"]
    flags = output_of(*ask, PKG_CONFIG_PATH=str(folder / "pkgconfig")).split()
    output_of("clang", HERE / "example.c", *flags, "-o", tmp_path / "example")
    assert "dbscan: 2 clusters" in output_of(tmp_path / "example", LD_LIBRARY_PATH=str(folder))


def test_the_wheels_tag_is_true_of_its_libraries(tmp_path):
    (path,) = OUT.glob(f"fastcluster_net-{VERSION}-py3-none-manylinux_2_*.whl")
    zipfile.ZipFile(path).extractall(tmp_path)
    assert "Root-Is-Purelib: false" in next(tmp_path.glob("*.dist-info/WHEEL")).read_text()

    said = output_of("readelf", "--dynamic", "--version-info", "--wide", *tmp_path.glob("fastcluster_net/*.so"))
    needed = {name for name in re.findall(r"NEEDED.*\[(.*)\]", said) if not name.startswith("ld-linux")}
    assert needed and needed <= MANYLINUX_LIBRARIES
    assert f"manylinux_2_{max(map(int, re.findall(r'GLIBC_2[.]([0-9]+)', said)))}_" in path.name
