import ctypes
import warnings
from ctypes import byref
from typing import Any, NamedTuple, Optional

import numpy as np
from sklearn.base import DensityMixin
from sklearn.cluster import kmeans_plusplus
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from . import _native, _normals
from ._base import Checked
from ._header import struct
from ._inputs import weights_of
from ._kmeans import KMeans
from ._native import Array, Model, Workspace

_Options = struct("fc_mixture_options")


class _Run(NamedTuple):
    model: Model
    labels: Array
    steps: Array
    converged: bool
    warnings: list[str]


class GaussianMixture(DensityMixin, Checked):  # type: ignore[misc]
    """EM on the values that are known, with the arguments, methods and attributes of `sklearn.mixture.GaussianMixture`.

    `missing` is auto or drop. `fit` also takes `sample_weight`, and `impute` fills gaps.
    """

    _Options = _Options
    _takes_sparse = False

    def __init__(
        self,
        n_components: int = 1,
        *,
        covariance_type: str = "full",
        tol: float = 1e-3,
        reg_covar: float = 1e-6,
        max_iter: int = 100,
        n_init: int = 1,
        init_params: str = "kmeans",
        weights_init: Any = None,
        means_init: Any = None,
        precisions_init: Any = None,
        random_state: Any = None,
        warm_start: bool = False,
        verbose: int = 0,
        verbose_interval: int = 10,
        missing: str = "auto",
        n_jobs: Optional[int] = None,
    ) -> None:
        self.n_components, self.covariance_type, self.tol, self.reg_covar = (
            n_components,
            covariance_type,
            tol,
            reg_covar,
        )
        self.max_iter, self.n_init, self.init_params, self.warm_start = max_iter, n_init, init_params, warm_start
        self.weights_init, self.means_init, self.precisions_init = weights_init, means_init, precisions_init
        self.verbose, self.verbose_interval = verbose, verbose_interval
        self.random_state, self.missing, self.n_jobs = random_state, missing, n_jobs

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> "GaussianMixture":
        self.fit_predict(X, y, sample_weight)
        return self

    def fit_predict(self, X: Any, y: Any = None, sample_weight: Any = None) -> Array:
        options, is_verbose = self._options(), self._count("verbose", least=0) > 0
        rows = self._rows(X, reset=True)
        if len(rows) < max(2, self.n_components):
            raise ValueError(f"Expected n_samples >= n_components and 2, but n_samples={len(rows)}.")
        weights, random = weights_of(sample_weight, len(rows)), check_random_state(self.random_state or 0)
        is_warm = self._flag("warm_start") and hasattr(self, "converged_")
        starts = (
            [self._model()] if is_warm else (self._start(rows, weights, random) for _ in range(self._count("n_init")))
        )
        best = max((self._run(rows, weights, start, options) for start in starts), key=lambda run: list(run.steps[-1:]))

        has_settled = is_warm and len(best.steps) > 0 and abs(best.steps[-1] - self.lower_bound_) < self.tol
        self._keep(best, converged=best.converged or bool(has_settled))
        if is_verbose:
            print(
                f"Initialization converged: {self.converged_}\t iterations {self.n_iter_}\t ll {self.lower_bound_:.5f}"
            )
        if not self.converged_ and self.max_iter > 0:
            message = f"Initialization {self.n_init} did not converge. Try different init parameters, or increase"
            warnings.warn(f"{message} max_iter, tol or check for degenerate data.", ConvergenceWarning, stacklevel=2)
        return best.labels.astype(np.intp)

    def predict(self, X: Any) -> Array:
        """The likeliest component of each row, or -1 for a row with no value."""
        return self._model().predict(self._rows(X, reset=False), self._threads()).astype(np.intp)

    def predict_proba(self, X: Any) -> Array:
        model, rows = self._model(), self._rows(X, reset=False)
        memberships = np.empty((len(rows), len(self.weights_)))
        model.predict(rows, self._threads(), memberships=memberships)
        return memberships

    def score_samples(self, X: Any) -> Array:
        """The log density of each row's known values, which for a row with none is 0."""
        model, rows = self._model(), self._rows(X, reset=False)
        densities = np.empty(len(rows))
        densities[model.predict(rows, self._threads(), log_densities=densities) < 0] = 0
        return densities

    def score(self, X: Any, y: Any = None) -> float:
        return float(self.score_samples(X).mean())

    def bic(self, X: Any) -> float:
        densities = self.score_samples(X)
        return float(self._n_parameters() * np.log(len(densities)) - 2 * densities.sum())

    def aic(self, X: Any) -> float:
        return float(2 * self._n_parameters() - 2 * self.score_samples(X).sum())

    def impute(self, X: Any, method: str = "mean") -> Array:
        """X with its gaps filled by their expected values, or with "draw" by a draw. A row with no value stays so."""
        if method not in (methods := _Options.choices("impute")):
            raise ValueError(f"method must be one of {', '.join(methods)}, not {method!r}.")
        loaded, rows = self._model().in_engine(), self._rows(X, reset=False)
        filled, data = np.empty(rows.shape), _native.data_of(rows)
        arguments = loaded.handle, byref(data), methods.index(method), self._seed(), _native.address(filled)
        Workspace.of_this_thread(self._threads()).run("fc_impute", *arguments)
        return filled.astype(rows.dtype, copy=False)

    def sample(self, n_samples: int = 1) -> tuple[Array, Array]:
        """Rows drawn from the mixture, component after component, and the component of each."""
        check_is_fitted(self)
        if n_samples < 1:
            raise ValueError(f"Invalid value for 'n_samples': {n_samples}. It must be at least 1.")
        random, kind = check_random_state(self.random_state), self.covariance_type
        counts, drawn = random.multinomial(n_samples, self.weights_), []
        for component, (mean, count) in enumerate(zip(self.means_, counts)):
            own = self.covariances_ if kind == "tied" else self.covariances_[component]
            if _normals.has_matrices(kind):
                drawn.append(random.multivariate_normal(mean, own, count))
            else:
                drawn.append(mean + random.standard_normal((count, len(mean))) * np.sqrt(own))
        return np.vstack(drawn), np.repeat(np.arange(len(counts)), counts)

    def _n_parameters(self) -> int:
        components, columns = self.means_.shape
        matrix = columns * (columns + 1) // 2
        shapes = {"full": components * matrix, "tied": matrix, "diag": components * columns, "spherical": components}
        return int(shapes[self.covariance_type] + components * (columns + 1) - 1)

    def _model(self) -> Model:
        """From the attributes as they stand, which callers often set themselves."""
        check_is_fitted(self)
        return _normals.to_model(self.weights_, self.means_, self.covariances_, self.covariance_type)

    def _options(self) -> dict[str, Any]:
        self._choice("init_params", ["kmeans", "k-means++", "random", "random_from_data"])
        self._count("verbose_interval")
        return {
            "clusters": self._count("n_components"),
            "covariance": self._choice("covariance_type", _normals.KINDS),
            "missing": self._choice("missing"),
            "max_iterations": self._count("max_iter", least=0),
            "tolerance": self._number("tol", may_be_zero=True),
            "added_variance": self._number("reg_covar", may_be_zero=True),
        }

    def _start(self, rows: Array, weights: Optional[Array], random: Any) -> Model:
        kind, shape = self.covariance_type, (self.n_components, rows.shape[1])
        priors = _normals.checked("weights", self.weights_init, shape[:1])
        means = _normals.checked("means", self.means_init, shape)
        precisions = _normals.checked(f"{kind} precision", self.precisions_init, _normals.shape_of(kind, *shape))
        if priors is not None:
            _normals.check_priors(priors)
        if precisions is not None:
            _normals.check_precisions(precisions, kind)
        given: list[Any] = [priors, means, None if precisions is None else _normals.inverse(precisions, kind)]
        guessed: Any = self._guess(rows, weights, random) if any(part is None for part in given) else given
        start = [guess if part is None else part for part, guess in zip(given, guessed)]
        return _normals.to_model(start[0], start[1], start[2], kind)

    def _guess(self, rows: Array, weights: Optional[Array], random: Any) -> tuple[Array, Array, Array]:
        shares, count = np.zeros((len(rows), self.n_components)), self.n_components
        # This also refuses the values and the weights that the engine cannot take, by their places.
        # The other starts must find `random` untouched, to draw what scikit-learn's draw.
        clusters, seed = (count, random) if self.init_params == "kmeans" else (1, 0)
        kmeans = KMeans(clusters, n_init=1, random_state=seed, n_jobs=self.n_jobs)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            labels = kmeans.fit_predict(rows, sample_weight=weights)
        filled = np.where(np.isnan(rows), kmeans.cluster_centers_[labels], rows)
        if self.init_params == "kmeans":
            shares[np.arange(len(rows)), labels] = labels >= 0
        elif self.init_params == "random":
            shares = random.uniform(size=shares.shape)
            shares /= shares.sum(axis=1, keepdims=True)
        elif self.init_params == "random_from_data":
            shares[random.choice(len(rows), count, replace=False), np.arange(count)] = 1
        else:
            shares[kmeans_plusplus(filled, count, random_state=random)[1], np.arange(count)] = 1
        shares = shares if weights is None else shares * np.nan_to_num(weights)[:, None]
        return _normals.estimate(filled, shares, self.covariance_type, self.reg_covar)

    def _run(self, rows: Array, weights: Optional[Array], start: Model, options: dict[str, Any]) -> _Run:
        if self.max_iter == 0:
            return _Run(start, start.predict(rows, self._threads()), np.empty(0), False, [])
        labels, steps = np.empty(len(rows), np.int32), np.empty(self.max_iter)
        loaded, fitted = start.in_engine(), Model.new_handle()
        output = _native.Output(labels=labels, step_likelihoods=steps, model=ctypes.addressof(fitted.handle))
        data, own = _native.data_of(rows, weights=weights), _Options(**options, initial_model=loaded.handle.value)
        said = _native.fit("fc_mixture", self._threads(), data, own, output)
        return _Run(Model.of(fitted), labels, steps[: output.iterations].copy(), bool(output.converged), said)

    def _keep(self, run: _Run, converged: bool) -> None:
        kind = self.covariance_type
        self.weights_, self.means_, self.covariances_ = _normals.of_model(run.model, kind)
        factors = self.precisions_cholesky_ = _normals.precision_factors(self.covariances_, kind)
        self.precisions_ = factors @ np.swapaxes(factors, -1, -2) if _normals.has_matrices(kind) else factors ** 2
        self.converged_, self.n_iter_, self.lower_bounds_ = converged, len(run.steps), list(run.steps)
        self.lower_bound_: float = run.steps[-1] if len(run.steps) else -np.inf
        _native.warn(run.warnings)
