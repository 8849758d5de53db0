"""D from the growth of the displacements' variance, about one drift or about each track's own."""

from typing import NamedTuple

import numpy as np

from .._checks import Flags, Floats
from ._film import FEWEST_BLOCKS, Film, Fit, Spans

SHORTEST_TRACK = 2.9  # in lags: three, less rounding. Over two, its own drift explains a track.


def common_drift(film: Film, position: Floats) -> Fit:
    """Return the velocity of all tracks together."""
    spans = film.spans[1]
    moved, waited = spans.change(position), spans.change(film.t)
    v = moved.sum() / waited.sum()
    shares = film.by_block(spans, moved - v * waited) / waited.sum()
    return Fit(float(v), shares, film.independent_blocks(spans, film.spans[2]))


def about_common_drift(
    film: Film, position: Floats, lags: int = 1, v: float | None = None
) -> Fit | None:
    """Return D from the growth between `lags` and twice that, or None for too little data.

    The drift is measured, unless it is given as `v`.
    """
    short, long = film.spans[lags], film.spans[2 * lags]
    blocks = film.independent_blocks(short, long)
    if round(blocks) < FEWEST_BLOCKS:
        return None
    if v is None:
        v = common_drift(film, position).value
    growth, elapsed, shares = 0.0, 0.0, np.zeros(film.block.max() + 1)
    for sign, spans in ((-1, short), (1, long)):
        waited = spans.change(film.t)
        squares = (spans.change(position) - v * waited) ** 2
        growth += sign * squares.mean()
        elapsed += sign * waited.mean()
        shares += sign * film.by_block(spans, squares - squares.mean()) / len(squares)
    return Fit(float(growth / elapsed / 2), shares / elapsed / 2, blocks)


class Spreading(NamedTuple):
    """Over a time t, a displacement's variance is 2Dt + `offset`. Noise makes the offset."""

    diffusion: Fit
    offset: float
    each_track: Floats  # its own D, or NaN if the track is too short

    def variance(self, time: Floats) -> Floats:
        return np.maximum(2 * self.diffusion.value * time + self.offset, 0)


def long_enough(film: Film, lags: int = 1) -> Flags:
    """Return whether each track can show a spread about its own drift."""
    has_spans = [film.by_track(film.spans[n]) > 0 for n in (lags, 2 * lags)]
    return np.all([*has_spans, film.duration >= SHORTEST_TRACK * lags * film.lag], axis=0)


def _squares(film: Film, position: Floats, spans: Spans) -> Floats:
    """Return three rows: each span's squared residual r², and a and b in ⟨r²⟩ = aD + b·offset.

    A track's own drift joins its two ends, and so takes up part of the wandering: a span
    that is a fraction f of the track keeps 1 − f of it. It also brings in the ends' noise.
    """
    track, waited = film.track[spans.start], spans.change(film.t)
    fraction = waited / film.duration[track]
    residual = spans.change(position) - fraction * film.whole.change(position)[track]
    at_first, at_last = spans.start == film.whole.start[track], spans.end == film.whole.end[track]
    of_offset = 1 + fraction**2 - fraction * at_first - fraction * at_last
    return np.array([residual**2, 2 * waited * (1 - fraction), of_offset])


def about_own_drifts(film: Film, position: Floats, lags: int = 1) -> Spreading | None:
    """Return D and the offset from `lags` and twice that, or None for too little data."""
    used = long_enough(film, lags)
    lengths = []
    for start, end in (film.spans[lags], film.spans[2 * lags]):
        kept = used[film.track[start]]
        lengths.append(Spans(start[kept], end[kept]))
    blocks = film.independent_blocks(*lengths)
    if round(blocks) < FEWEST_BLOCKS:
        return None

    # Each length of span gives one equation for the two unknowns: sums[length, row, track].
    rows = [_squares(film, position, spans) for spans in lengths]
    pairs = list(zip(lengths, rows, strict=True))
    sums = np.array([[film.by_track(spans, row) for row in three] for spans, three in pairs])
    totals = sums.sum(axis=2)
    inverse = np.linalg.inv(totals[:, 1:])
    diffusion, offset = inverse @ totals[:, 0]
    misses = [film.by_block(spans, r2 - a * diffusion - b * offset) for spans, (r2, a, b) in pairs]

    (r2, a, b), (long_r2, long_a, long_b) = sums
    each_track = np.full(len(used), np.nan)
    determinant = long_a * b - a * long_b
    np.divide(long_r2 * b - r2 * long_b, determinant, out=each_track, where=determinant != 0)
    return Spreading(Fit(float(diffusion), inverse[0] @ misses, blocks), float(offset), each_track)
