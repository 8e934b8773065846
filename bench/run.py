#!/usr/bin/python3
"""Measures FastCluster beside its peers, checks the answers, and rewrites the pages in perf-reports/.

    FASTCLUSTER_DATA=/path/to/data python3 bench/run.py [REPORT ...]

Run it on a quiet machine. A peer that is not installed is shown as a dash.
"""
import argparse
import importlib
import os
import pkgutil
import sys
import warnings
from pathlib import Path

THREADS = "2"


def main() -> None:
    # Peers read these when they load, so they are set before any import: equal threads, and BLAS at its best.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "PARLAY_NUM_THREADS", "FASTCLUSTER_THREADS"):
        os.environ[name] = THREADS
    os.environ["PYTHON"] = sys.executable
    for name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
        os.environ.pop(name, None)

    known = [module.name.replace("_", "-") for module in pkgutil.iter_modules([str(Path(__file__).parent / "reports")])]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("report", nargs="*", help=f"any of: {', '.join(known)} (default: all)")
    chosen = parser.parse_args().report or known
    if set(chosen) - set(known):
        parser.error(f"the reports are {', '.join(known)}")

    warnings.simplefilter("ignore")
    harness = importlib.import_module("harness")
    harness.require_fast_blas()
    harness.build()
    for name in chosen:
        page = harness.Page(name)
        importlib.import_module(f"reports.{name.replace('-', '_')}").write(page)
        page.save()


if __name__ == "__main__":
    main()
