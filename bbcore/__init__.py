"""Exact theory and fast simulation of the burnt-bridge Brownian ratchet.

>>> import bbcore as bb
>>> bb.velocity(bb.Model(bb.Periodic(10)))
0.1
"""

import importlib
from typing import TYPE_CHECKING

from .estimate import Estimate, ShortRunWarning
from .forces import Forces
from .layouts import Layout, Periodic, Random, Spacings, Track
from .model import Ladder, Model, trap_exponent
from .theory.cage import first_passage_distribution, first_passage_moments, return_probability
from .theory.given_track import NextBurn, next_burn, survival_probabilities
from .theory.jumps import jump_transport
from .theory.long_time import diffusion, gap_distribution, intact_fraction, velocity
from .theory.positions import position_distribution
from .theory.transfer import ConvergenceWarning

if TYPE_CHECKING:
    from .measurement import (
        BridgeFit,
        Transport,
        estimate_transport,
        fit_bridges,
        read_tracks,
        to_tracks,
    )
    from .simulation import History, Run, history, simulate
    from .sweeps import sweep

__version__ = "1.2.0"

# These load on first use, so that the theory needs neither numba nor pandas.
_LAZY = {
    "History": "simulation",
    "Run": "simulation",
    "history": "simulation",
    "simulate": "simulation",
    "sweep": "sweeps",
    "BridgeFit": "measurement",
    "fit_bridges": "measurement",
    "Transport": "measurement",
    "estimate_transport": "measurement",
    "read_tracks": "measurement",
    "to_tracks": "measurement",
}

__all__ = [
    "BridgeFit",
    "ConvergenceWarning",
    "Estimate",
    "Forces",
    "History",
    "Ladder",
    "Layout",
    "Model",
    "NextBurn",
    "Periodic",
    "Random",
    "Run",
    "ShortRunWarning",
    "Spacings",
    "Track",
    "Transport",
    "diffusion",
    "estimate_transport",
    "first_passage_distribution",
    "first_passage_moments",
    "fit_bridges",
    "gap_distribution",
    "history",
    "intact_fraction",
    "jump_transport",
    "next_burn",
    "position_distribution",
    "read_tracks",
    "return_probability",
    "simulate",
    "survival_probabilities",
    "sweep",
    "to_tracks",
    "trap_exponent",
    "velocity",
]


def __getattr__(name: str) -> object:
    if name not in _LAZY:
        raise AttributeError(f"module 'bbcore' has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_LAZY[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
