"""FastCluster's algorithms as scikit-learn estimators. They take NaN as a missing value, and release the GIL."""
from ._auto import AutoCluster
from ._clouds import oriented_boxes
from ._dbscan import DBSCAN
from ._fuzzy import FuzzyCMeans
from ._hdbscan import HDBSCAN
from ._header import VERSION
from ._kcmm import KCMM
from ._kmeans import KMeans
from ._meanshift import MeanShift
from ._mixture import GaussianMixture
from ._native import vector_bits
from ._tracking import SlidingWindow, Track, Tracker, TrackEvent

__version__ = VERSION
__all__ = [
    "AutoCluster",
    "DBSCAN",
    "FuzzyCMeans",
    "GaussianMixture",
    "HDBSCAN",
    "KCMM",
    "KMeans",
    "MeanShift",
    "SlidingWindow",
    "Track",
    "TrackEvent",
    "Tracker",
    "oriented_boxes",
    "vector_bits",
]
