"""GaussianMixture against scikit-learn's, and with gaps against SciPy's densities."""
import pickle

import numpy as np
import pytest
from scipy.stats import multivariate_normal
from sklearn import mixture
from sklearn.datasets import make_blobs

import fastcluster_net as fc

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
KINDS = ["full", "tied", "diag", "spherical"]
ROWS = make_blobs(900, 5, centers=4, cluster_std=3, random_state=0)[0] @ np.random.default_rng(0).normal(size=(5, 5))
HOLED = np.where(np.random.default_rng(1).random(ROWS.shape) < 0.2, np.nan, ROWS)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "start", [{"init_params": "random", "tol": 0}, {"init_params": "random", "means_init": ROWS[:4]}]
)
def test_from_the_same_start_everything_is_scikit_learns(kind, start):
    options = {"covariance_type": kind, "random_state": 3, "max_iter": 30, **start}
    ours, theirs = (module.GaussianMixture(4, **options).fit(ROWS) for module in (fc, mixture))
    for name in "weights_ means_ covariances_ precisions_ precisions_cholesky_ lower_bound_ n_iter_ converged_".split():
        np.testing.assert_allclose(getattr(ours, name), getattr(theirs, name), 1e-7, 1e-9, err_msg=name)
    for name in "predict predict_proba score_samples score bic aic".split():
        np.testing.assert_allclose(getattr(ours, name)(ROWS), getattr(theirs, name)(ROWS), 1e-7, 1e-9, err_msg=name)
    np.testing.assert_allclose(ours.sample(50)[0], theirs.sample(50)[0], atol=1e-5)


def test_a_row_with_gaps_has_the_density_of_its_known_values():
    model = pickle.loads(pickle.dumps(fc.GaussianMixture(4).fit(HOLED)))
    for row, density in zip(HOLED[:40], model.score_samples(HOLED)):
        known = ~np.isnan(row)
        parts = zip(model.weights_, model.means_[:, known], model.covariances_[:, known][:, :, known])
        assert np.exp(density) == pytest.approx(sum(w * multivariate_normal(m, c).pdf(row[known]) for w, m, c in parts))


def test_the_mean_is_the_closer_fill_and_a_draw_keeps_the_spread():
    model, gaps = fc.GaussianMixture(4).fit(HOLED), np.isnan(HOLED) & ~np.isnan(HOLED).all(axis=1, keepdims=True)
    mean, drawn = model.impute(HOLED), model.impute(HOLED, "draw")
    np.testing.assert_array_equal(drawn[~gaps], HOLED[~gaps])
    assert np.mean((drawn - ROWS)[gaps] ** 2) / np.mean((mean - ROWS)[gaps] ** 2) == pytest.approx(2, abs=0.4)


def test_warm_steps_add_up_and_set_parameters_are_followed():
    warm = fc.GaussianMixture(3, max_iter=2, warm_start=True, tol=0).fit(HOLED).fit(HOLED)
    np.testing.assert_allclose(warm.means_, fc.GaussianMixture(3, max_iter=4, tol=0).fit(HOLED).means_)
    warm.means_[2] = 1e3
    assert list(warm.predict([[1e3] * 5])) == [2]
