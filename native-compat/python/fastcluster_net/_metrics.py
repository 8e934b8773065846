"""scikit-learn's ways of naming a metric, and which of them the engine has."""
import warnings
from typing import Any, Optional

import numpy as np

from ._header import Sized

_NAMES = {
    **dict.fromkeys(["euclidean", "l2"], "euclidean"),
    **dict.fromkeys(["manhattan", "cityblock", "l1"], "manhattan"),
    **dict.fromkeys(["chebyshev", "infinity"], "chebyshev"),
    "cosine": "cosine",
    "haversine": "haversine-radians",
}
_POWERS = {1: "manhattan", 2: "euclidean", np.inf: "chebyshev"}


def engine_metric(options: type[Sized], metric: Any, p: Any, parameters: Optional[dict[str, Any]]) -> Optional[int]:
    """The metric's number in the engine, or None if it has to be measured by scikit-learn or is given as distances."""
    if not isinstance(metric, str) and not callable(metric):
        raise ValueError(f"metric must be a name or a function, not {metric!r}.")
    if p is not None and not (np.isscalar(p) and not isinstance(p, str) and p > 0):  # type: ignore[operator]
        raise ValueError(f"p must be a number above 0, not {p!r}.")
    others = dict(parameters or {})
    if "p" in others and p is not None:
        # Programs filter on scikit-learn's class and words.
        warnings.warn(
            "Parameter p is found in metric_params. The corresponding parameter from __init__ is ignored.",
            SyntaxWarning,
            stacklevel=3,
        )
    power = others.pop("p", 2 if p is None else p)
    if others:
        return None
    name = _POWERS.get(power) if metric in ("minkowski", "p") else _NAMES.get(metric)
    return None if name is None else options.choices("metric").index(name)
