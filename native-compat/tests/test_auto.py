import numpy as np
import pandas as pd
from sklearn.datasets import make_blobs, make_moons
from sklearn.metrics import adjusted_rand_score

import fastcluster_net as fc


def test_shapes_get_hdbscan_and_new_rows_their_clusters():
    rows, classes = make_moons(600, noise=0.04, random_state=0)
    model = fc.AutoCluster().fit(rows)
    assert (model.command_, adjusted_rand_score(classes, model.predict(rows + 0.001))) == ("hdbscan", 1)
    assert model.reason_.startswith("HDBSCAN, since")


def test_a_frame_with_text_gets_k_cmm():
    rows, classes = make_blobs(300, 2, centers=[[0, 0], [9, 0], [0, 9]], random_state=0)
    frame = pd.DataFrame({"x": rows[:, 0], "y": rows[:, 1], "shade": np.array(["red", "tan", "blue"])[classes]})
    model = fc.AutoCluster().fit(frame)
    assert (model.command_, adjusted_rand_score(classes, model.labels_)) == ("mixed -k 3", 1)


def test_noise_has_no_clusters():
    model = fc.AutoCluster().fit(np.random.default_rng(0).random((500, 2)))
    assert (model.n_clusters_, set(model.labels_)) == (0, {-1})
