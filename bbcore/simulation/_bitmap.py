"""The stretch of track around each walker, kept as a bitmap with a set bit for each bridge."""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from .._checks import Ints
from ._jit import kernel
from ._random import Words
from ._track import LISTED, Law, list_spacings, seek
from ._walkers import Walkers

SITES = 2048  # on a map, at most
BEHIND = 128  # how many of them lie behind the walker when its map is drawn
CENTRE = 31  # the walker's bit in a 64-site window


class Maps(NamedTuple):
    words: Words  # [lane, word]
    origins: Ints  # the first site on each map
    batch: Ints  # room for the next few spacings


def blank_maps(lanes: int, steps: int) -> Maps:
    """Return maps that are out of reach, so that they are drawn when first read.

    A short run gets short maps, or drawing them would cost more than its hops.
    """
    sites = min(SITES, 2 * (BEHIND + steps))
    words = np.zeros((lanes, sites // 64 + 1), np.uint64)  # a window may touch one word more
    return Maps(words, np.full(lanes, -SITES), np.zeros(64, np.int64))


@kernel
def _draw_periodic(words: Words, spacing: int, origin: int) -> None:
    """Draw dense periodic bridges a word at a time, which is quicker than one by one."""
    comb = 0
    for site in range(0, 64, spacing):
        comb |= 1 << site
    first, slip = -origin % spacing, 64 % spacing
    for word in range(len(words)):
        words[word] = comb << first
        first += (spacing if first < slip else 0) - slip


@kernel
def _draw(walkers: Walkers, lane: int, law: Law, maps: Maps) -> None:
    origin = maps.origins[lane] = walkers.x[lane] - BEHIND
    words, key = maps.words[lane], walkers.track_key[lane]
    if law.kind == LISTED and len(law.spacings) == 1 and law.spacings[0] < 64:
        _draw_periodic(words, law.spacings[0], origin)
        return
    words[:] = 0
    sites = uint64(64 * (len(words) - 1))
    bridge, edge = seek(law, key, walkers.bridge[lane], walkers.edge[lane], max(origin, 0))
    while True:
        list_spacings(law, key, bridge, maps.batch)
        for spacing in maps.batch:
            bridge, edge = bridge + 1, edge + spacing
            site = uint64(edge - origin)
            if site >= sites:
                walkers.bridge[lane], walkers.edge[lane] = bridge, edge
                return
            words[site >> uint64(6)] |= uint64(1) << (site & uint64(63))


@kernel
def read_windows(walkers: Walkers, law: Law, maps: Maps, windows: Words) -> None:
    """Cut out the 64 sites around each walker, after redrawing any map that it has left."""
    x, words, origins = walkers.x, maps.words, maps.origins
    last_start = uint64(64 * (words.shape[1] - 2))
    for lane in range(len(x)):
        if uint64(x[lane] - CENTRE - origins[lane]) > last_start:
            _draw(walkers, lane, law, maps)
        site = uint64(x[lane] - CENTRE - origins[lane])
        word, bit = site >> uint64(6), site & uint64(63)
        low, high = words[lane, word], words[lane, word + uint64(1)]
        windows[lane] = low >> bit | high << uint64(1) << (uint64(63) - bit)
