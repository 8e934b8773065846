"""What only a process of its own, or a very large array, can show."""
import os
import subprocess
import sys

import pytest


def output_of(script, **environment):
    prelude = "import os, threading, numpy as np, fastcluster_net as fc\nrng = np.random.default_rng(0)\n"
    return subprocess.check_output([sys.executable, "-c", prelude + script], env={**os.environ, **environment}).split()


def test_concurrent_default_fits_share_their_threads():
    script = """
rows, before, most = rng.random((40_000, 3)), len(os.listdir("/proc/self/task")), 0
callers = [threading.Thread(target=lambda: [fc.DBSCAN(0.02).fit(rows) for _ in range(3)]) for _ in range(8)]
for caller in callers:
    caller.start()
while any(caller.is_alive() for caller in callers):
    most = max(most, len(os.listdir("/proc/self/task")) - before)
print(most)
"""
    assert 63 <= int(output_of(script, DOTNET_PROCESSOR_COUNT="64")[0]) <= 63 + 8 + 4


def test_scratch_memory_is_not_bound_by_the_managed_heaps_limit():
    script = "print(fc.DBSCAN(0.05).fit(rng.random((2_000_000, 3))).labels_.max())"
    assert output_of(script, DOTNET_GCHeapHardLimit=hex(32 << 20)) == [b"0"]


@pytest.mark.skipif(os.environ.get("FASTCLUSTER_LARGE") != "1", reason="it takes 9 GB")
def test_more_than_two_billion_values_are_clustered():
    script = """
rows = np.zeros((2**21 + 1, 1024), np.float32)  # zeros that are never written take no memory
rows[-1] = 1
print(*np.flatnonzero(fc.KMeans(2, init=rows[-2:], max_iter=1).fit_predict(rows)))
"""
    assert output_of(script) == [str(2**21).encode()]
