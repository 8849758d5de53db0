"""Exact draws for a free walker that starts in the middle of the interval (−r, r).

The radius r is a power of two. Until it reaches ±r, the walker is at a site y of the right
parity with probability (2/r) Σ cosᵗθ cos(θy), over θ = kπ/2r with k odd and below r.
Terms are dropped only where they are too small to change a 53-bit float.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from .._checks import Floats, Ints
from ._jit import inlined, kernel
from ._random import Words, next_word, to_uniform

TOP_LEVEL = 23  # r = 2^level; beyond this an exit time would not fit in a float exactly
MODES = 32
QUANTILES = 1024
NEGLIGIBLE = -42.0  # the logarithm of such a term


class Intervals(NamedTuple):
    """Tables indexed by [level, mode] or [level, quantile]."""

    angle: Floats  # θ
    decay: Floats  # log cos θ, or −∞ where there is no such mode
    weight: Floats  # the mode's share in the chance of still being inside
    quantile: Ints  # falling bounds on half the exit time, which shorten the search


@functools.cache
def intervals() -> Intervals:
    radius, k = 2.0 ** np.arange(TOP_LEVEL + 1)[:, None], np.arange(1, 2 * MODES, 2)
    angle = np.where(k < radius, k * np.pi / (2 * radius), 1.0)
    decay = np.where(k < radius, np.log1p(-2 * np.sin(angle / 2) ** 2), -np.inf)
    weight = 2 / radius * (-1.0) ** (k // 2) / np.tan(angle)
    tables = Intervals(angle, decay, weight, np.zeros((TOP_LEVEL + 1, QUANTILES + 1), np.int64))
    _fill_quantiles(tables)
    return tables


@inlined
def _still_inside(tables: Intervals, level: int, time: int) -> float:
    total = 0.0
    for mode in range(MODES):
        exponent = time * tables.decay[level, mode]
        if exponent < NEGLIGIBLE:
            break
        total += tables.weight[level, mode] * math.exp(exponent)
    return total


@inlined
def _search(tables: Intervals, level: int, uniform: float, low: int, high: int) -> int:
    """Find the least half-time at which the chance of being inside is below `uniform`."""
    while low < high:
        middle = (low + high) // 2
        if _still_inside(tables, level, 2 * middle) < uniform:
            high = middle
        else:
            low = middle + 1
    return low


@kernel
def _fill_quantiles(tables: Intervals) -> None:
    for level in range(1, TOP_LEVEL + 1):
        radius = 1 << level
        # Less than 2⁻⁵³ of the probability lies outside these bounds.
        low, high = max(radius // 2, radius**2 // 160), 16 * radius**2
        tables.quantile[level, 0], tables.quantile[level, QUANTILES] = high, low
        for i in range(1, QUANTILES):
            tables.quantile[level, i] = _search(tables, level, i / QUANTILES, low, high)


@inlined
def exit_time(tables: Intervals, level: int, uniform: float) -> int:
    """Turn a uniform number into the time at which the walker first reaches ±r."""
    i = math.ceil(uniform * QUANTILES)
    low, high = tables.quantile[level, i], tables.quantile[level, i - 1]
    return 2 * _search(tables, level, uniform, low, high)


@kernel
def site_if_inside(tables: Intervals, level: int, time: int, streams: Words, lane: int) -> int:
    """Draw the site at `time`, given no exit so far. It needs r ≤ 2√time to converge."""
    radius = 1 << level
    while True:
        pick = int(np.int64(next_word(streams, lane) >> np.uint64(64 - level)))
        site = 2 * pick - radius + time % 2
        density = bound = 0.0
        for mode in range(MODES):
            exponent = time * (tables.decay[level, mode] - tables.decay[level, 0])
            if exponent < NEGLIGIBLE:
                break
            bound += math.exp(exponent)
            density += math.exp(exponent) * math.cos(tables.angle[level, mode] * site)
        if site > -radius and to_uniform(next_word(streams, lane)) * bound <= density:
            return site
