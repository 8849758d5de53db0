"""The long-time results for every model, each sent to the simplest method that covers it."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Floats, like_input, wholes
from ..layouts import Track
from ..model import Model, require_model
from .given_track import track_gaps, track_transport
from .jumps import certain_burning
from .periodic import periodic_transport
from .transfer import Operator, converged


def velocity(model: Model) -> float:
    """Return the exact drift v = lim ⟨x⟩/t, in sites per step.

    At p = 1 it is ⟨ℓ⟩/⟨ℓ²⟩ under the original rule and ⟨ℓ⟩/⟨ℓ(ℓ + 1)⟩ under the modified
    one. Periodic bridges have a closed form at any p. Other laws are solved numerically to a
    relative 1e-9, with a `ConvergenceWarning` if that is not reached.
    """
    require_model(model)
    if model.p == 0:
        return 0.0
    if model.p == 1:
        return certain_burning(model)[0]
    if period := model.bridges.period:
        return periodic_transport(period, model.p, model.wall)[0]
    if isinstance(model.bridges, Track):
        return track_transport(model)[0]
    return float(converged(model, Operator.velocity, 1e-9))


def diffusion(model: Model) -> float:
    """Return the exact diffusion coefficient D = lim var(x)/2t, in sites² per step.

    For a law of spacings, D includes the spread between tracks; for a given `Track` it does
    not. At p = 0 it is ½ − 1/π, which is not the limit as p → 0. Periodic bridges and p = 1
    have closed forms. Other laws are solved numerically to a relative 1e-6, with a
    `ConvergenceWarning` if that is not reached.
    """
    require_model(model)
    period = model.bridges.period
    if model.p == 0:
        return 1 / 2 - 1 / math.pi
    if isinstance(model.bridges, Track) and not period:
        return track_transport(model)[1]
    if model.p == 1:
        return certain_burning(model)[1]
    if period:
        return periodic_transport(period, model.p, model.wall)[1]
    return float(converged(model, Operator.diffusion, 1e-6))


def intact_fraction(model: Model) -> float:
    """Return the exact fraction I of bridges that the walker leaves intact for ever.

    It is the same under both wall rules, and as accurate as `velocity`. For periodic
    bridges it is the paper's λ₋.
    """
    require_model(model)
    if model.p in (0, 1):
        return 1 - model.p
    if period := model.bridges.period:
        return periodic_transport(period, model.p, model.wall)[2]
    if isinstance(model.bridges, Track):
        return track_transport(model)[2]
    return float(converged(model, Operator.intact_fraction, 1e-9))


def gap_distribution(model: Model, k: ArrayLike) -> float | Floats:
    """Return the chance that two neighbouring burnt bridges have `k` intact ones between them.

    `k` may be an array. For periodic bridges the law is geometric, (1 − I) Iᵏ. For other laws
    the error is below 1e-9 of the chance at k = 0, so the far tail has fewer good digits.
    """
    require_model(model)
    k = wholes("k", k, 0)
    if model.p == 0:
        raise ValueError("gap_distribution needs p above 0; got 0, where nothing ever burns")
    if model.p == 1:
        return like_input(np.asarray(k == 0, dtype=float))
    if period := model.bridges.period:
        _, _, intact, burnt = periodic_transport(period, model.p, model.wall)
        decay = math.log1p(-burnt) if burnt < 0.5 else math.log(intact)
        return like_input(burnt * np.exp(k * decay))
    distinct = np.union1d(k, [0])
    if isinstance(model.bridges, Track):
        chances = track_gaps(model, distinct)
    else:
        chances = converged(model, lambda operator: operator.gaps(distinct), 1e-9)
    return like_input(chances[np.searchsorted(distinct, k)])
