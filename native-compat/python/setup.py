"""The wheel holds native libraries but no extension module, so it suits one platform and any Python 3."""
import os
import re
from pathlib import Path

from setuptools import Distribution, setup

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

TAGS = {
    "linux-x64": "manylinux_2_{glibc}_x86_64",
    "linux-arm64": "manylinux_2_{glibc}_aarch64",
    "osx-x64": "macosx_12_0_x86_64",
    "osx-arm64": "macosx_12_0_arm64",
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
}


def needed_glibc() -> int:
    """The newest version whose symbols a library names. Packed relocations have a name of their own, from 2.36."""
    libraries = b"".join(path.read_bytes() for path in Path("fastcluster_net").glob("*.so"))
    named = [int(minor) for minor in re.findall(rb"\0GLIBC_2\.(\d+)", libraries)]
    return max([36 if b"\0GLIBC_ABI_DT_RELR" in libraries else 17, *named])


class NativeDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", TAGS[os.environ["FASTCLUSTER_PLATFORM"]].format(glibc=needed_glibc())


setup(distclass=NativeDistribution, cmdclass={"bdist_wheel": WheelForAnyPython})
