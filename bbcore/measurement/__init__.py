"""A user's own tracks: reading them, estimating v and D, and working back to the bridges."""

from .fit import BridgeFit, fit_bridges
from .reading import read_tracks
from .transport import Transport, estimate_transport, to_tracks

__all__ = [
    "BridgeFit",
    "Transport",
    "estimate_transport",
    "fit_bridges",
    "read_tracks",
    "to_tracks",
]
