"""Forks and interruptions, each in a process of its own."""
import subprocess
import sys


def output_of(script):
    prelude = "import os, signal, threading, multiprocessing, numpy as np, fastcluster_net as fc\n"
    prelude += "rows = np.random.default_rng(0).random((100_000, 3))\n"
    return subprocess.check_output([sys.executable, "-c", prelude + script], text=True, timeout=120).split()


def test_the_children_and_grandchildren_of_a_fork_fit_and_use_their_parents_models():
    script = """
kmeans, dbscan = fc.KMeans(4, n_init=1, n_jobs=2).fit(rows), fc.DBSCAN(0.02).fit(rows)
dbscan.predict(rows[:1])

def check(_):
    # Enough fits to need many collections.
    fits = all((fc.KMeans(4, n_init=1, n_jobs=2).fit_predict(rows) == kmeans.labels_).all() for _ in range(4))
    return fits and (kmeans.predict(rows) == kmeans.labels_).all() and (dbscan.predict(rows) == dbscan.labels_).all()

def check_in_a_child(_):
    if check(0) and os.fork() == 0:
        os._exit(0 if check(0) else 1)
    return os.wait()[1] == 0

with multiprocessing.get_context("fork").Pool(2) as pool:
    print(all(pool.map(check, range(4))), all(pool.map(check_in_a_child, range(2))), check(0))
"""
    assert output_of(script) == ["True"] * 3


def test_ctrl_c_ends_a_fit_that_would_never_end_and_the_next_one_works():
    script = """
signal.signal(signal.SIGINT, signal.default_int_handler)
for jobs in (None, 1):
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        fc.KMeans(50, n_init=10**9, n_jobs=jobs).fit(rows)
    except KeyboardInterrupt:
        print(fc.KMeans(2, n_jobs=jobs).fit(rows[:9]).labels_.max())
"""
    assert output_of(script) == ["1", "1"]
