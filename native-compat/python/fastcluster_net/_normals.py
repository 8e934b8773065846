"""A mixture's parameters in scikit-learn's shapes: checked, estimated for a start, and passed to the engine."""
from ctypes import byref
from typing import Any, Optional

import numpy as np

from . import _native
from ._native import Array, Model

# In the order of FC_COVARIANCE_...
KINDS = ["full", "diag", "tied", "spherical"]


def shape_of(kind: str, components: int, columns: int) -> tuple[int, ...]:
    return {
        "full": (components, columns, columns),
        "diag": (components, columns),
        "tied": (columns, columns),
        "spherical": (components,),
    }[kind]


def has_matrices(kind: str) -> bool:
    return kind in ("full", "tied")


def inverse(values: Array, kind: str) -> Array:
    return np.asarray(np.linalg.inv(values) if has_matrices(kind) else 1 / values)


def precision_factors(covariances: Array, kind: str) -> Array:
    """Upper triangular U such that the precision is U Uᵀ."""
    if not has_matrices(kind):
        return np.asarray(covariances**-0.5)
    widened = covariances
    for share in 10.0 ** np.arange(-10, 1):
        try:
            return np.triu(np.swapaxes(np.linalg.inv(np.linalg.cholesky(widened)), -1, -2))
        except np.linalg.LinAlgError:
            # The engine too widens one that is singular to within rounding.
            widened = covariances * (1 + share * np.eye(covariances.shape[-1]))
    raise ValueError("A covariance is not positive-definite.")


def checked(name: str, values: Any, shape: tuple[int, ...]) -> Optional[Array]:
    if values is None:
        return None
    array = np.array(values, dtype=float)
    if array.shape != shape:
        raise ValueError(f"The parameter '{name}' should have the shape of {shape}, but got {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"The parameter '{name}' should be finite.")
    return array


def check_priors(priors: Array) -> None:
    if priors.min() < 0 or priors.max() > 1:
        raise ValueError(
            "The parameter 'weights' should be in the range [0, 1], "
            f"but got max value {priors.max():.5f}, min value {priors.min():.5f}"
        )
    if not np.isclose(priors.sum(), 1):
        raise ValueError(f"The parameter 'weights' should be normalized, but got sum(weights) = {priors.sum():.5f}")


def check_precisions(precisions: Array, kind: str) -> None:
    if not has_matrices(kind):
        if (precisions <= 0).any():
            raise ValueError(f"'{kind} precision' should be positive")
    elif not np.allclose(precisions, np.swapaxes(precisions, -1, -2)) or (np.linalg.eigvalsh(precisions) <= 0).any():
        raise ValueError(f"'{kind} precision' should be symmetric, positive-definite")


def estimate(rows: Array, shares: Array, kind: str, added: float) -> tuple[Array, Array, Array]:
    """The priors, means and covariances that go with some shares of complete rows."""
    totals = shares.sum(axis=0) + 10 * np.finfo(float).eps
    means, spreads = shares.T @ rows / totals[:, None], []
    for own, mean, total in zip(shares.T, means, totals):
        deviations = rows[own > 0] - mean
        weighted = deviations * own[own > 0, None] / total
        spreads.append(weighted.T @ deviations if has_matrices(kind) else (weighted * deviations).sum(axis=0))
    covariances = np.array(spreads) + added * (np.eye(rows.shape[1]) if has_matrices(kind) else np.ones(1))
    if kind == "tied":
        covariances = np.average(covariances, axis=0, weights=totals)
    return totals / totals.sum(), means, covariances.mean(axis=1) if kind == "spherical" else covariances


def to_model(priors: Array, means: Array, covariances: Array, kind: str) -> Model:
    priors, means = np.ascontiguousarray(priors, float), np.ascontiguousarray(means, float)
    each = np.asarray(covariances)[:, None] if kind == "spherical" else covariances
    whole = np.ascontiguousarray(np.broadcast_to(each, _engine_shape(kind, *means.shape)), float)
    if priors.shape != means.shape[:1]:
        raise ValueError(f"There are {len(means)} means, but the weights have the shape {priors.shape}.")
    made, pointers = Model.new_handle(), (_native.address(priors), _native.address(whole))
    _native.call(
        "fc_model_from_mixture", byref(_native.data_of(means)), *pointers, KINDS.index(kind), byref(made.handle)
    )
    return Model.of(made)


def of_model(model: Model, kind: str) -> tuple[Array, Array, Array]:
    means, loaded = model.centers(), model.in_engine()
    priors, whole = np.empty(len(means)), np.empty(_engine_shape(kind, *means.shape))
    _native.call("fc_model_mixture", loaded.handle, _native.address(priors), _native.address(whole))
    return priors, means, whole[0] if kind == "tied" else whole[:, 0] if kind == "spherical" else whole


def _engine_shape(kind: str, components: int, columns: int) -> tuple[int, ...]:
    return shape_of("full" if has_matrices(kind) else "diag", components, columns)
