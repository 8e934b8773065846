"""Calls the command line, times peers, and writes report pages."""
import atexit
import functools
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import textwrap
import time
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterable, Mapping, Optional, Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

ROOT = Path(__file__).resolve().parent.parent
TOOL = ROOT / "src/FastCluster.Cli/bin/Release/net10.0/FastCluster.Cli"
BENCHMARKS = ROOT / "bench/FastCluster.Benchmarks/bin/Release/net10.0/FastCluster.Benchmarks"
THREADS = int(os.environ.get("FASTCLUSTER_THREADS", "2"))
NO_AVX512 = {"DOTNET_EnableAVX512": "0"}


@dataclass
class Run:
    labels: Array
    summary: dict[str, Any]
    files: dict[str, Array]

    @property
    def seconds(self) -> float:
        return float(self.summary["seconds"]["cluster"])


def require_fast_blas() -> None:
    """Debian's default BLAS is the reference one, under which scikit-learn and faiss are several times slower."""
    from threadpoolctl import threadpool_info

    if not any(library["user_api"] == "blas" for library in threadpool_info()):
        raise SystemExit("NumPy has no optimised BLAS, which would be unfair to the peers. Install OpenBLAS.")


def build() -> None:
    for project in ("src/FastCluster.Cli", "bench/FastCluster.Benchmarks"):
        subprocess.run(
            ["dotnet", "build", "-c", "Release", "-v", "quiet", str(ROOT / project)],
            check=True,
            stdout=subprocess.DEVNULL,
        )


@functools.cache
def use_wheel() -> None:
    """Builds the Python package, unless FASTCLUSTER_WHEEL names a wheel, and lets it be imported."""
    if "FASTCLUSTER_WHEEL" not in os.environ:
        subprocess.run([ROOT / "native-compat/build", "wheel"], check=True, capture_output=True)
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    zipfile.ZipFile(os.environ.get("FASTCLUSTER_WHEEL") or max((ROOT / "native-compat/out").glob("*.whl"))).extractall(
        folder
    )
    sys.path.insert(0, folder)


def with_peak(*arguments: object) -> tuple[Any, int]:
    """The tool's JSON, and the most bytes that its process held."""
    with tempfile.NamedTemporaryFile("r") as peak:
        summary = call(
            Path("/usr/bin/time"), "-f", "%M", "-o", peak.name, TOOL, *arguments, "--threads", THREADS, "--json"
        )
        return summary, 1024 * int(peak.read())


def call(program: Path, *arguments: object, env: Optional[Mapping[str, str]] = None) -> Any:
    """Runs a program that prints JSON. An array among the arguments is passed as a .npy file."""
    with tempfile.TemporaryDirectory() as folder:
        words = []
        for index, argument in enumerate(arguments):
            if isinstance(argument, np.ndarray):
                np.save(f"{folder}/{index}.npy", argument)
                argument = f"{folder}/{index}.npy"
            words.append(str(argument))
        done = subprocess.run([str(program), *words], capture_output=True, text=True, env={**os.environ, **(env or {})})
    if done.returncode:
        raise SystemExit(f"{' '.join(words)} failed: {done.stderr}")
    return json.loads(done.stdout)


def fastcluster(
    *arguments: object, threads: int = THREADS, env: Optional[Mapping[str, str]] = None, outputs: Sequence[str] = ()
) -> Run:
    """Clusters, and loads the labels and the files that the options in `outputs` name."""
    with tempfile.TemporaryDirectory() as folder:
        paths = {option: f"{folder}/{option}.npy" for option in ("--labels", *outputs)}
        summary = call(TOOL, *arguments, "--threads", threads, *sum(paths.items(), ()), "--json", env=env)
        files = {option: np.load(path) for option, path in paths.items()}
        return Run(files["--labels"], summary, files)


def fastcluster_each(command: str, inputs: Sequence[Array], *options: object, outputs: Sequence[str] = ()) -> list[Run]:
    """Clusters many small arrays in one process, which spares each the start-up."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [f"{folder}/{index}.npy" for index in range(len(inputs))]
        for path, rows in zip(paths, inputs):
            np.save(path, rows)
        wanted = ("--labels", *outputs)
        named = [word for option in wanted for word in (option, f"{folder}/{{name}}.npy{option}.npy")]
        words = [str(TOOL), command, *paths, *map(str, options), *named, "--json"]
        lines = subprocess.run(words, check=True, capture_output=True).stdout.splitlines()
        written = [{option: np.load(f"{path}{option}.npy") for option in wanted} for path in paths]
        return [Run(files["--labels"], json.loads(line), files) for files, line in zip(written, lines)]


def generate(*arguments: object) -> Array:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [TOOL, "generate", *map(str, arguments), "-o", f"{folder}/x.npy"], check=True, capture_output=True
        )
        return np.asarray(np.load(f"{folder}/x.npy"))


def peak_bytes(points: Array, algorithm: str, *options: object) -> int:
    """The most scratch memory that one fit uses."""
    return int(call(BENCHMARKS, "memory", points, algorithm, *options)["bytes"])


def agreement(truth: Array, labels: Array) -> dict[str, float]:
    return dict(call(TOOL, "score", truth, labels, "--json")["scores"])


def timed(work: Callable[[], Any], repeats: int = 5, patience: float = 1.0) -> tuple[float, Any]:
    """The median seconds after a warm-up, and the result. Work that takes longer than `patience` runs just once."""
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
        if times[0] > patience:
            return times[0], result
    return statistics.median(times[1:]), result


def check(condition: bool, claim: str) -> None:
    """A time is worthless if the answer is wrong, so a failed check ends the run before its page is written."""
    if not condition:
        raise SystemExit(f"check failed: {claim}")


def duration(seconds: Optional[float]) -> str:
    if seconds is None:
        return "–"
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def ratio(theirs: Optional[float], ours: float) -> str:
    if theirs is None:
        return "–"
    return f"{theirs / ours:,.{0 if theirs / ours >= 20 else 1 if theirs / ours >= 2 else 2}f}×"


def machine() -> str:
    fields = dict(line.split(":", 1) for line in subprocess.check_output(["lscpu"], text=True).splitlines())
    widest = "AVX-512" if "avx512f" in fields.get("Flags", "") else "no AVX-512"
    sdk = subprocess.check_output(["dotnet", "--version"], text=True).strip()
    return (
        f"{fields['Model name'].strip()} (family {fields.get('CPU family', '?').strip()}, {widest}), "
        f"{fields['CPU(s)'].strip()} cores, .NET SDK {sdk}"
    )


def commit() -> str:
    """The commit that is measured. Changes to the reports and the manual do not count."""
    changed = ["git", "status", "--porcelain", "--", ".", ":!perf-reports", ":!docs", ":!README.md"]
    name = subprocess.check_output(["git", "rev-parse", "--short=7", "HEAD"], cwd=ROOT, text=True).strip()
    return f"{name} with uncommitted changes" if subprocess.check_output(changed, cwd=ROOT) else name


class Page:
    """A page of perf-reports/, echoed as it is measured."""

    def __init__(self, name: str) -> None:
        self.name, self.commit = name, commit()
        self.lines: list[str] = []

    def heading(self, title: str, level: int = 2) -> None:
        self.add("#" * level + " " + title, "")

    def text(self, paragraph: str) -> None:
        self.add(*textwrap.wrap(" ".join(paragraph.split()), 120, break_on_hyphens=False, break_long_words=False), "")

    def table(self, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        self.add("| " + " | ".join(headings) + " |", "| --- |" + " ---: |" * (len(headings) - 1))
        for row in rows:
            self.add("| " + " | ".join(f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in row) + " |")
        self.add("")

    def add(self, *lines: str) -> None:
        print(*lines, sep="\n", flush=True)
        self.lines += lines

    def save(self) -> None:
        self.text(
            f"""Measured at commit {self.commit} on {machine()}, with {THREADS} threads, by
            `python3 bench/run.py {self.name}`."""
        )
        (ROOT / "perf-reports" / f"{self.name}.md").write_text("\n".join(self.lines), encoding="utf-8")
