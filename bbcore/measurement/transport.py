"""Estimate v and D from tracks that have noise, gaps and unequal lengths."""

import math
import sys
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from .._checks import Floats, Ints, real
from ..estimate import Estimate, ShortRunWarning

if TYPE_CHECKING:
    from ..simulation import Run

BLOCKS_WANTED = 50  # long tracks are cut up until there are about this many pieces …
LAGS_PER_BLOCK = 10  # … but no piece is shorter than this
FEWEST_BLOCKS = 10
ENOUGH_BLOCKS = 25  # with fewer, the error of D is itself rough


@dataclass(frozen=True)
class Transport:
    """What `estimate_transport` returns, in the units of the table.

    Attributes
    ----------
    velocity
        An `Estimate` of v.
    diffusion
        An `Estimate` of D.
    """

    velocity: Estimate[float]
    diffusion: Estimate[float]


def to_tracks(run: "Run") -> pd.DataFrame:
    """Return a simulation as a table like that of `read_tracks`, in sites and steps."""
    walkers, times = run.positions.shape
    columns = {"t": np.tile(run.times, walkers), "x": run.positions.ravel()}
    table = pd.DataFrame({"track": np.repeat(np.arange(walkers), times), **columns})
    return table.astype({"t": float, "x": float})


def _checked(tracks: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(tracks, pd.DataFrame):
        raise TypeError(f"tracks must be a table from read_tracks or to_tracks; got {tracks!r:.80}")
    if missing := sorted({"track", "t", "x"} - set(tracks.columns)):
        raise ValueError(f"tracks must have the columns track, t and x; it lacks {missing}")
    numbers = tracks.filter(["t", "x", "y"]).astype(float)
    table = numbers.assign(track=pd.factorize(tracks["track"], sort=True)[0])
    for bad, cause in (
        (~np.isfinite(numbers).all(axis=1) | (table["track"] < 0), "a missing value"),
        (table.duplicated(["track", "t"]), "a second position at one time"),
    ):
        if bad.any():
            raise ValueError(f"tracks has {cause} in row {bad.idxmax()}")
    return table.reset_index(drop=True).sort_values("t", kind="stable", ignore_index=True)


def _on_frames(table: pd.DataFrame, lag: float) -> tuple[pd.DataFrame, float, float]:
    """Return the table and the lag in whole frames, if it was filmed so, and the frame time.

    Times are often rounded when saved, and the rounding would pass for motion.
    """
    waits = table.groupby("track")["t"].diff()
    if waits.isna().all():
        raise ValueError("too little data: no track has two spots")
    frame = waits[waits < 1.5 * waits.quantile(0.25)].mean()
    counts = (waits / frame).round()
    if (counts == 0).any() or ((waits - counts * frame).abs() > frame / 3).mean() > 0.01:
        return table, lag, min(frame, lag)  # irregular times are taken as they are
    frame, frames = waits.sum() / counts.sum(), max(1, round(lag / frame))
    if abs(lag - frames * frame) > max(frame / 4, lag / 20):
        raise ValueError(f"lag must be a multiple of the frame time ({frame:g}); got {lag:g}")
    table = table.assign(t=frame * counts.fillna(0).groupby(table["track"]).cumsum())
    return table.sort_values("t", kind="stable", ignore_index=True), frames * frame, frame


def _pairs(table: pd.DataFrame, lag: float, tolerance: float) -> tuple[Ints, Ints]:
    """Return the rows that start and end each span of `lag` within a track."""
    spots = table[["track", "t"]]
    ends = pd.merge_asof(
        spots.assign(t=spots["t"] + lag),
        spots.assign(row=spots.index),
        on="t",
        by="track",
        tolerance=tolerance,
        direction="nearest",
    )["row"]
    ends = ends[ends > ends.index]
    return ends.index.to_numpy(), ends.to_numpy(np.int64)


def _blocks(table: pd.DataFrame, lag: float) -> Ints:
    """Number the pieces that are treated as independent: tracks, or long stretches of them."""
    times, track = table.groupby("track")["t"], table["track"].to_numpy()
    start, duration = times.min().to_numpy(), (times.max() - times.min()).to_numpy()
    length = max(duration.sum() / BLOCKS_WANTED, LAGS_PER_BLOCK * lag)
    pieces = np.maximum(duration // length, 1).astype(np.int64)
    progress = (table["t"].to_numpy() - start[track]) / (duration[track] + lag)
    return (np.cumsum(pieces) - pieces)[track] + (progress * pieces[track]).astype(np.int64)


def estimate_transport(
    tracks: pd.DataFrame, lag: float, *, angle: float | None = None
) -> Transport:
    """Estimate v and D along the motor's track, from displacements over `lag`.

    v is the mean displacement over the lag. D comes from the growth of the displacements'
    variance between one lag and two, so that a constant localisation noise cancels. For the
    ratchet's D, the lag must be longer than the time between burns.

    The errors come from the scatter between tracks, or between stretches of at least ten lags
    where tracks are few. With few of those the errors are widened, so that ±1.96 errors is
    still about a 95 % interval. Fewer than 25 give a `ShortRunWarning`, and fewer than ten
    are refused.

    Parameters
    ----------
    tracks
        A table with the columns ``track``, ``t`` and ``x``, from `read_tracks` or `to_tracks`.
    lag
        In the units of ``t``: close to a whole number of frames, to which it is rounded.
    angle
        The direction of the motor's track, in degrees from the x axis towards y. By default
        it lies along x, with a warning if the spots clearly drift in y.
    """
    table, lag = _checked(tracks), real("lag", lag, sys.float_info.min, sys.float_info.max)
    table, lag, frame = _on_frames(table, lag)
    t, along = table["t"].to_numpy(), table["x"].to_numpy()
    if angle is not None:
        if "y" not in table:
            raise ValueError(f"angle needs a y column; got the columns {list(tracks.columns)}")
        radians = math.radians(real("angle", angle, -360, 360))
        along = along * math.cos(radians) + table["y"].to_numpy() * math.sin(radians)

    spans = [_pairs(table, n * lag, frame / 4) for n in (1, 2)]
    block = _blocks(table, lag)
    sizes = [np.bincount(block[start]) for start, _ in spans]
    # Blocks of unequal size are worth fewer equal ones.
    count = min(size.sum() ** 2 / max(size @ size, 1) for size in sizes)
    if round(count) < FEWEST_BLOCKS:
        raise ValueError(
            f"too little data at lag={lag:g}: {count:.0f} independent stretches have spots one "
            f"and two lags apart, and {FEWEST_BLOCKS} are needed. Use more or longer tracks, or "
            "another lag"
        )
    if count < ENOUGH_BLOCKS:
        message = f"only {count:.0f} independent stretches, so the error of D is rough"
        warnings.warn(message, ShortRunWarning, stacklevel=2)
    widening = math.sqrt(count / (count - 1)) * stdtrit(count - 1, 0.975) / 1.96

    def by_block(start: Ints, shares: Floats) -> Floats:
        return np.bincount(block[start], shares, block.max() + 1).astype(float)

    def drift(position: Floats) -> Estimate[float]:
        start, end = spans[0]
        moved, waited = position[end] - position[start], t[end] - t[start]
        v = moved.sum() / waited.sum()
        error = np.linalg.norm(by_block(start, moved - v * waited)) / waited.sum()
        return Estimate(float(v), float(widening * error))

    velocity = drift(along)
    if angle is None and "y" in table:
        sideways = drift(table["y"].to_numpy())
        if not sideways.agrees_with(0) and abs(sideways.value) > 0.05 * abs(velocity.value):
            heading = math.degrees(math.atan2(sideways.value, velocity.value))
            message = f"these results are along x, but the spots drift at angle={heading:.0f}"
            warnings.warn(message, stacklevel=2)

    growth, elapsed, scatter = 0.0, 0.0, np.zeros(block.max() + 1)
    for sign, (start, end) in zip((-1, 1), spans, strict=True):
        waited = t[end] - t[start]
        squares = (along[end] - along[start] - velocity.value * waited) ** 2
        growth, elapsed = growth + sign * squares.mean(), elapsed + sign * waited.mean()
        scatter += sign * by_block(start, squares - squares.mean()) / len(squares)
    error = widening * np.linalg.norm(scatter)
    return Transport(velocity, Estimate(float(growth / elapsed / 2), float(error / elapsed / 2)))
