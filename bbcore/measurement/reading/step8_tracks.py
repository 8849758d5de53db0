"""Step 8: decide which spots make one track. An ID is not enough, since IDs can start again."""

import numpy as np
import pandas as pd

from ..._checks import Ints
from .cell_values import has_fractions, is_missing, place, refuse
from .programs import TRACKMATE
from .records import Columns, Table

LONE_SPOTS = 0.2  # a larger share of one-spot pieces is a sign of rows in no order
FAR = 10  # a leap between pieces is this many times the longest step inside one …
FAST = 2.5  # … and this many times as fast as that step would be over the longest wait

Signs = dict[str, Ints]  # for each thing that may part tracks, numbers that change at it


def find_tracks(columns: Columns, spots: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Part the spots by ID, by movie, by block and by their numbers. Add each track's `origin`."""
    table, has_ids = columns.table, "id" in spots
    tracks = pd.factorize(spots["id"])[0] if has_ids else np.zeros(len(spots), np.int64)
    for column in columns.groups:
        tracks = _cut_by_group(table.cells[column], spots, tracks)
    pieces = _cut(tracks, np.searchsorted(list(table.titles), spots.index))
    if has_ids and pieces.max() > tracks.max():
        notes.append(
            f"IDs come again below a title or a second header, as at "
            f"{_first_cut(spots, tracks, pieces)}, and are read as new tracks: if they go on "
            "from above, delete those titles and headers"
        )
    labels = {repr(table.headings[n].text): _codes(table.cells[n], spots) for n in columns.labels}
    tracks = _cut_at_signs(labels, _breaks(table, spots), spots, pieces, notes)
    names = [name for name in labels if _cut(tracks, labels[name]).max() > tracks.max()]
    if names and not has_ids:
        notes.append(f"read without IDs: if {' or '.join(names)} labels tracks, pass track=")
    _refuse_clashes(columns, spots, tracks)
    return spots.assign(origin=pd.Categorical.from_codes(tracks, _origins(columns, spots, tracks)))


def _cut(tracks: Ints, labels: Ints) -> Ints:
    """Number the pieces that each label makes of each track, in order of appearance."""
    return pd.factorize(tracks * (labels.max() + 1) + labels)[0] if labels.any() else tracks


def _cut_by_group(cells: pd.Series, spots: pd.DataFrame, tracks: Ints) -> Ints:
    if has_fractions(cells.drop_duplicates()):
        return tracks  # a measurement, such as a position
    pieces = _cut(tracks, _codes(cells, spots))
    changes_at_every_step = np.median(np.bincount(pieces)[pieces]) < 2
    return tracks if changes_at_every_step and not _clashes(spots, tracks).any() else pieces


def _breaks(table: Table, spots: pd.DataFrame) -> Signs:
    starts = {"a blank line or a remark": table.cells.index.to_series().diff() > 1}
    if not TRACKMATE.issubset(heading.name for heading in table.headings):
        starts["time runs back"] = spots["t"].diff() < 0
    if "id" in spots:
        starts["an ID comes again"] = spots["id"] != spots["id"].shift()
    return {sign: rows.cumsum()[spots.index].to_numpy() for sign, rows in starts.items()}


def _cut_at_signs(
    labels: Signs, breaks: Signs, spots: pd.DataFrame, tracks: Ints, notes: list[str]
) -> Ints:
    """Cut where the numbers demand it. `labels` may mean anything, so there a leap will not do."""
    for sign, numbers in (labels | breaks).items():
        pieces = _cut(tracks, numbers)
        if cure := _are_apart(spots, tracks, pieces, by_leap=sign in breaks):
            where = f"{_first_cut(spots, tracks, pieces)} ({sign})"
            notes.append(f"new tracks are taken to start, as at {where}. If that is wrong, {cure}")
            return _cut_at_signs(labels, breaks, spots, pieces, notes)  # more may now come to light
    return tracks


def _are_apart(spots: pd.DataFrame, tracks: Ints, pieces: Ints, by_leap: bool) -> str | None:
    """If the pieces of a track cannot be one, return what the user can do about it."""
    sizes = np.bincount(pieces)
    is_cut = np.zeros(len(sizes), bool)
    is_cut[pieces] = sizes[pieces] < np.bincount(tracks)[tracks]
    if not is_cut.any() or np.mean(sizes[is_cut] == 1) > LONE_SPOTS:
        return None
    inside = _steps(spots, pieces, pieces)
    if (inside["wait"] == 0).any():  # these are not the right cuts, or not all of them
        return None
    between = _steps(spots, tracks, pieces).query("crosses")
    if ((between["wait"] == 0) & (between["length"] > 0)).any():
        return "give each track its own ID, in a column headed 'track'"
    lengths, waits = (between[name] / inside[name].max() for name in ("length", "wait"))
    if by_leap and inside["length"].max() > 0 and (lengths > np.maximum(FAR, FAST * waits)).any():
        return "sort each track's rows by time, with nothing between them"
    return None


def _steps(spots: pd.DataFrame, tracks: Ints, pieces: Ints) -> pd.DataFrame:
    """Return each step of each track, in order of time, and whether it goes to another piece."""
    order, t = np.argsort(tracks, kind="stable"), spots["t"].to_numpy()
    same_track = np.diff(tracks[order]) == 0
    if (np.diff(t[order])[same_track] < 0).any():  # rare, and slow
        order = np.lexsort((t, tracks))
    lengths = np.abs(np.diff(spots.filter(["x", "y"]).to_numpy()[order], axis=0)).max(axis=1)
    steps = {"wait": np.diff(t[order]), "length": lengths, "crosses": np.diff(pieces[order]) != 0}
    return pd.DataFrame(steps)[same_track]


def _refuse_clashes(columns: Columns, spots: pd.DataFrame, tracks: Ints) -> None:
    clashes = _clashes(spots, tracks)
    if not clashes.any():
        return
    first = clashes.argmax()
    twins = (spots["t"] == spots["t"].iloc[first]) & (tracks == tracks[first])
    track, hint = 0, "If a column tells tracks apart, name it with track="
    if "id" in spots:
        track = spots["id"].iloc[first]
        hint = (
            "Splitting and merging tracks do this: turn both off in the tracker. If the IDs start "
            "again in each movie, say which in a column headed 'movie'"
        )
    cause = f"gives track {track} two positions at one time (see {place(twins)}). {hint}"
    refuse(clashes, columns.table.column(columns.roles["t"]), cause)


def _clashes(spots: pd.DataFrame, tracks: Ints) -> pd.Series:
    return spots[["t"]].assign(track=tracks).duplicated()


def _codes(cells: pd.Series, spots: pd.DataFrame) -> Ints:
    """Number each spot's label. An empty cell repeats the one above, as merged cells do."""
    codes, labels = pd.factorize(cells, use_na_sentinel=False)
    empty = (is_missing(pd.Series(labels)) | pd.isna(labels)).to_numpy()[codes]
    filled = pd.Series(codes, cells.index).mask(empty).ffill().bfill().fillna(0)
    return filled[spots.index].to_numpy(np.int64)


def _first_cut(spots: pd.DataFrame, tracks: Ints, pieces: Ints) -> str:
    starts_piece = ~pd.Series(pieces, spots.index).duplicated()
    return place(starts_piece & pd.Series(tracks, spots.index).duplicated())


def _origins(columns: Columns, spots: pd.DataFrame, tracks: Ints) -> list[str]:
    """Say where each track is in the file, as in 'CID 2, TID 1, from line 5'."""
    table, x = columns.table, columns.roles["x"]
    lines = pd.Series(tracks, spots.index).drop_duplicates().index
    titles = np.array(["", *table.titles.values()], object)
    fields = [
        [f"sheet {table.sheet!r}" if table.sheet else ""] * len(lines),
        [f"column {x} ({table.headings[x].text})"] * len(lines)
        if columns.wide
        else titles[np.searchsorted(list(table.titles), lines)],
    ]
    for column in (*columns.groups, columns.roles.get("track")):
        if column is not None:
            heading, cells = table.headings[column].text, table.cells[column][lines]
            fields.append([f"{heading} {cell}" if str(cell) else "" for cell in cells])
    fields.append([f"from {lines.name} {line}" for line in lines])
    return [", ".join(filter(None, row)) for row in zip(*fields, strict=True)]
