"""Where pickles from release 1.0 look for these estimators."""
from ._fuzzy import FuzzyCMeans
from ._kmeans import KMeans
from ._meanshift import MeanShift

__all__ = ["FuzzyCMeans", "KMeans", "MeanShift"]
