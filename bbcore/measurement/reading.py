"""Read particle tracks from a text table."""

import sys
import warnings
from decimal import Decimal, InvalidOperation
from os import PathLike
from pathlib import Path

import pandas as pd

from .._checks import one_of, real, whole
from ._columns import choose_columns, uncalibrated
from ._header import Choices, find_header
from ._text import MISSING, NUMBER, find_decimal, read_text, refuse, to_numbers


def _labels(cells: pd.Series, notes: list[str]) -> pd.Series:
    """Make whole-number IDs integers, however they were written. Others stay text."""
    try:
        numbers = {cell: Decimal(cell.replace(",", ".")) for cell in cells.unique()}
        if all(abs(number) < 2**63 and number % 1 == 0 for number in numbers.values()):
            return cells.map({cell: int(number) for cell, number in numbers.items()})
    except InvalidOperation:
        if (words := ~cells.str.fullmatch(NUMBER.pattern)).mean() < 0.5:
            notes.append(f"line {words.idxmax()} has a track ID that is not a number, as most are")
    return cells


def _parse(
    text: str, choices: Choices, scales: dict[str, float], decimal: str | None, notes: list[str]
) -> pd.DataFrame:
    header = find_header(text, choices)
    cells, units = choose_columns(text, header, choices, "frame_time" in scales, notes)
    for role, lack in (("track", "no track"), ("x", "no position"), ("y", "no position")):
        if role in cells and (blank := cells[role].str.lower().isin(MISSING)).any():
            notes.append(f"dropped {blank.sum()} spots with {lack}, from line {blank.idxmax()} on")
            cells = {name: column[~blank] for name, column in cells.items()}
    if cells["t"].empty:
        raise ValueError("no spot has both a track and a position")
    labels = _labels(cells.pop("track"), notes) if "track" in cells else 0
    decimal = decimal or find_decimal(list(cells.values()), header.separator)
    table = pd.DataFrame({"track": labels, **{r: to_numbers(c, decimal) for r, c in cells.items()}})

    repeated = table.duplicated(["track", "t"])
    if repeated.any():
        track, t = (table[role][repeated.idxmax()] for role in ("track", "t"))
        twin = ((table["track"] == track) & (table["t"] == t)).idxmax()
        cause = f"gives track {track} two positions at one time (see line {twin})"
        hint = "" if "track" in units else ". If a column tells tracks apart, name it with track="
        refuse(repeated, cells["t"], cause + hint)
    if units.get("y") and units["x"] and units["y"] != units["x"]:
        raise ValueError(f"x is in {units['x']} and y in {units['y']}: use one unit for both")
    for keyword, attribute, roles in (
        ("frame_time", "time_unit", ["t"]),
        ("pixel_size", "length_unit", [role for role in "xy" if role in cells]),
    ):
        unit = units[roles[0]]
        if keyword in scales and uncalibrated(unit):
            table[roles], unit = table[roles] * scales[keyword], None
        elif keyword in scales:
            notes.append(f"{keyword} is not used, because the file gives {roles[0]} in {unit}")
        table.attrs[attribute] = unit
    return table.sort_values(["track", "t"], ignore_index=True)


def _as_text(table: pd.DataFrame) -> str:
    """Write a DataFrame as a file would hold it, with its units and any named index."""
    if any(table.index.names):
        table = table.assign(**{n: table.index.get_level_values(n) for n in table.index.names if n})
    length = table.attrs.get("length_unit")
    units = {"t": table.attrs.get("time_unit"), "x": length, "y": length}
    table = table.rename(columns={name: f"{name} ({unit})" for name, unit in units.items() if unit})
    named = any(isinstance(name, str) for name in table.columns)
    return table.to_csv(index=False, header=named, lineterminator="\n")


def read_tracks(
    source: str | PathLike[str] | pd.DataFrame,
    *,
    track: str | int | None = None,
    t: str | int | None = None,
    x: str | int | None = None,
    y: str | int | None = None,
    frame_time: float | None = None,
    pixel_size: float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a TrackMate spots export, a trackpy table, or a plain table of times and positions.

    Rows may come in any order, and missing frames stay gaps. Spots with no track or no
    position are dropped, with a warning. Anything else that is unclear raises a `ValueError`
    that names the file, the place and the cause. Files of over 500 MB are refused.

    Parameters
    ----------
    source
        The path of a text file, or a DataFrame.
    track, t, x, y
        A column's heading, or its number from 0, where the usual headings do not find it.
        With no header, two columns are t and x. Three or four are track, t, x and y if the
        first holds repeated labels, and otherwise t, x and y; a warning says which.
    frame_time, pixel_size
        Factors for frame numbers and pixels, in units of your choice. They are not applied
        to a column for which the file gives a physical unit.
    decimal
        ``"."`` or ``","``, if it cannot be told from the file.
    encoding
        Needed only if the file is not UTF-8, UTF-16, UTF-32 or Windows-1252.

    Returns
    -------
    pandas.DataFrame
        The columns ``track``, ``t``, ``x`` and, if there is one, ``y``, sorted by track and
        time. ``attrs["time_unit"]`` and ``attrs["length_unit"]`` are the file's units, or None.
    """
    choices: Choices = {
        role: value if isinstance(value, str) else whole(role, value, 0)
        for role, value in {"track": track, "t": t, "x": x, "y": y}.items()
        if value is not None
    }
    scales = {
        name: real(name, value, sys.float_info.min, sys.float_info.max)
        for name, value in {"frame_time": frame_time, "pixel_size": pixel_size}.items()
        if value is not None
    }
    if decimal is not None:
        one_of("decimal", decimal, (".", ","))
    if not isinstance(source, str | PathLike | pd.DataFrame):
        raise TypeError(f"source must be a path or a DataFrame; got {source!r:.80}")
    name = "the DataFrame" if isinstance(source, pd.DataFrame) else str(source)
    notes: list[str] = []
    try:
        if isinstance(source, pd.DataFrame):
            text = _as_text(source)
        else:
            text = read_text(Path(source), encoding)
        table = _parse(text, choices, scales, decimal, notes)
    except ValueError as error:
        raise ValueError(f"{name}: {str(error).strip()}") from None
    for note in notes:
        warnings.warn(f"{name}: {note}", stacklevel=2)
    return table
