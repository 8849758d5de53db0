"""A user's own particle tracks: reading them, and estimating v and D from them."""

from .reading import read_tracks
from .transport import Transport, estimate_transport, to_tracks

__all__ = ["Transport", "estimate_transport", "read_tracks", "to_tracks"]
