"""Reasons not to trust an estimate. Each returns a message that names the cure, or None."""

import math

import numpy as np
import pandas as pd
from scipy.special import fdtri, ndtri

from .._checks import Flags, Floats
from ..estimate import Estimate
from ._film import Film, Fit
from ._spreading import Spreading

# A doubt must be both unlikely to come by chance, and large enough to matter.
CHANCE = 0.005
CHANGE_OF_D = 0.05
EXCESS_SCATTER = 1.25
LEAST_TRAVEL = 2  # a track that ends within this many spreads of its start may have no direction


def unused_tracks(
    film: Film, used: Flags, shortest: int, v: float, moved: Floats, weights: Floats
) -> str | None:
    """Count the tracks that go unused, and say how they would move `v`.

    `shortest` is how many lags a track must last. `moved` is how far each track went, and
    `weights` how much it counts in `v`. Tracks of one spot have a warning of their own.
    """
    unused = ~used & (film.duration > 0)
    if not unused.any():
        return None
    brief = np.count_nonzero(unused & (film.duration < shortest * film.lag))
    others = np.count_nonzero(unused) - brief
    parts = [f"{unused.sum()} of {len(used)} tracks are unused at lag={film.lag:g}"]
    if brief:
        cure = "use a shorter lag" if film.lag > 1.5 * film.frame else "film at a faster rate"
        parts.append(f"{brief} last under {shortest * film.lag:g}: {cure}, or drop them")
    if others:
        parts.append(
            f"{others} lack spots a whole lag apart: if frame times differ, use a lag that is "
            "a multiple of them all, or estimate each film by itself"
        )
    theirs = np.average(moved[unused] / film.duration[unused], weights=weights[unused])
    of_all = np.average([v, theirs], weights=[weights[used].sum(), weights[unused].sum()])
    parts.append(
        f"From end to end they go at {theirs:.3g}, so with them v would be about {of_all:.3g}, "
        f"not {v:.3g}"
    )
    return ". ".join(parts)


def scattered_velocities(film: Film, position: Floats, own: Spreading | None) -> str | None:
    """Compare the scatter between tracks with what the spreading within them predicts."""
    lasting = film.duration >= 2 * film.lag
    if own is None or lasting.sum() < 2:
        return None
    moved, duration = film.whole.change(position)[lasting], film.duration[lasting]
    # Where noise hides D, it may come out near 0 or below. Its error is then the better guess.
    diffusion = max(own.diffusion.value, own.diffusion.error)
    rounding = (1e-9 * np.abs(position).max()) ** 2 + np.finfo(float).tiny
    allowed = np.maximum(2 * diffusion * duration + own.offset, diffusion * duration + rounding)
    v = np.sum(moved * duration / allowed) / np.sum(duration**2 / allowed)
    excess = np.sum((moved - v * duration) ** 2 / allowed) / (len(moved) - 1)
    # A variance that is known to a relative error e is worth 2/e² degrees of freedom.
    doubt = np.mean(2 * own.diffusion.error * duration / allowed)
    freedom = 2 / max(doubt, 1e-3) ** 2
    if excess < max(EXCESS_SCATTER, fdtri(len(moved) - 1, freedom, 1 - CHANCE)):
        return None
    return (
        f"the tracks' velocities scatter {math.sqrt(excess):.2g} times as widely as D allows. If "
        "motors differ in direction or speed, or some are stuck, this D is too high: pass "
        "per_track=True. If they are alike, the lag is too short"
    )


def unsettled_diffusion(film: Film, once: Fit | None, twice: Fit | None) -> str | None:
    """Compare D at the lag with D at twice the lag. They share their data, and so their errors."""
    if once is None or twice is None:
        return None
    change = twice.less(once)
    rounding = (1e-9 * np.abs(film.x).max()) ** 2 / film.lag
    by_chance = ndtri(1 - CHANCE / 2) * change.error
    if abs(change.value) <= max(by_chance, CHANGE_OF_D * abs(once.value), rounding):
        return None
    return (
        f"D has not settled: it changes by {Estimate(change.value, change.error)} on doubling the "
        f"lag to {2 * film.lag:g}. Use a longer lag; plots.draw_film shows where D levels off"
    )


def speed_from_wandering(rows: pd.DataFrame, speed: Estimate[float]) -> str | None:
    """Every track ends somewhere, and would pass for a motor that was heading there."""
    undirected = rows["travel"] < LEAST_TRAVEL
    doubtful = rows["speed"][undirected].sum() / len(rows)
    if doubtful <= speed.error / 2:
        return None
    return (
        f"{undirected.sum()} of {len(rows)} tracks travel too little to tell their direction from "
        f"diffusion, and they account for {doubtful / speed.value:.0%} of this speed. Film "
        "for longer or, if the direction is known, leave out per_track"
    )
