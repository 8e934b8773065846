"""The estimators' parameters, against the header, which the C# tests hold to the engine's own declarations."""
import numpy as np
import pytest

import fastcluster_net as fc
from fastcluster_net import _native

ESTIMATORS = [fc.DBSCAN, fc.HDBSCAN, fc.KMeans, fc.MeanShift, fc.FuzzyCMeans, fc.KCMM]
ROWS = np.random.default_rng(0).random((20, 3))
# scikit-learn gives these a default, and the engine none.
REQUIRED = {"eps", "clusters"}
# The engine's follow the number of rows.
HDBSCAN_SIZES = {"min_cluster_size": 5, "min_points": 5}
# Frames, and the paper's order of filling, are not offered. Only partial_fit passes an earlier model.
NOT_OFFERED = {"fill_depth", "sequential", "earlier_model"}


class Sent(Exception):
    pass


def options_of(estimator, monkeypatch):
    def send(function, threads, data, options, output):
        raise Sent(options)

    monkeypatch.setattr(_native, "fit", send)
    with pytest.raises(Sent) as sent:
        estimator.fit(ROWS)
    return sent.value.args[0]


@pytest.mark.parametrize("kind", ESTIMATORS)
def test_every_option_is_passed_and_has_the_engines_default(kind, monkeypatch):
    options, usual = options_of(kind(), monkeypatch), kind._Options()
    assert options.arrays.keys() == usual.initial.keys() - NOT_OFFERED
    for field in usual.initial.keys() - REQUIRED:
        expected = HDBSCAN_SIZES.get(field) if kind is fc.HDBSCAN else None
        assert getattr(options, field) == (expected or getattr(usual, field)), field


@pytest.mark.parametrize("kind", ESTIMATORS)
def test_every_choice_is_documented_and_a_bad_value_is_refused_by_its_name(kind):
    for choice in kind._Options.choices("method" if kind is fc.KCMM else "missing"):
        assert choice in kind.__doc__
    not_numbers = {"random_state", "n_jobs", "categorical", "metric_params", "init", "seeds"}
    for name in kind().get_params().keys() - not_numbers:
        with pytest.raises(ValueError, match=name):
            kind(**{name: -3}).fit(ROWS)
