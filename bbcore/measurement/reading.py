"""Read particle tracks from a text table."""

import io
import re
import sys
import warnings
from decimal import Decimal, InvalidOperation
from os import PathLike
from pathlib import Path

import pandas as pd

from .._checks import one_of, real, whole
from ._header import NAMES, Choices, Header, find_header, matches, name_and_unit
from ._text import MISSING, find_decimal, read_text, refuse, to_numbers

UNCALIBRATED = (None, "frame", "frames", "px", "pixel", "pixels")


def _cells(text: str, header: Header, wanted: set[int]) -> pd.DataFrame:
    """Return the wanted columns as trimmed text, indexed by line number."""
    body = text.split("\n", header.first_line)[-1]
    # Blank out comments, but not a first cell such as "#N/A".
    body = re.sub(rf"(?m)^(#[# ].*|#[^\n{header.separator}]*|[ \t]+)$", "", body)
    spare = header.width  # one column too many, to catch rows that overflow
    chunks = pd.read_csv(
        io.BytesIO(("\n" * (header.first_line + 1) + body).encode()),  # row n is line n
        sep=r"\s+" if header.separator == " " else header.separator,
        names=range(spare + 1),
        dtype=dict.fromkeys({*wanted, spare}, str),
        index_col=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        keep_default_na=False,
        na_values=[""],
        low_memory=False,
        chunksize=100_000,
    )
    parts = []
    for chunk in chunks:
        chunk = chunk.dropna(how="all")
        uneven = chunk[spare].notna()
        if header.separator == " ":  # a cell left out would shift the rest along
            uneven |= chunk[spare - 1].isna() & (spare - 1 in wanted or chunk[spare - 1].any())
        if uneven.any():
            raise ValueError(f"line {uneven.idxmax()} does not have {spare} cells, as others do")
        parts.append(chunk[sorted(wanted)].fillna(""))
    return pd.concat(parts).apply(lambda cells: cells.str.strip())


def _guess_order(cells: pd.DataFrame, notes: list[str]) -> dict[str, int]:
    """Assign the columns of a table that has no header."""
    width, first = cells.shape[1], cells[0]
    labels = 2 * first.nunique() <= len(first) and not first.str.contains(r"[.,]0*[1-9]").any()
    if width > 4 or (width == 4 and not labels):
        raise ValueError(
            f"it has {width} columns and no header, which is ambiguous: "
            "number them from 0, as in track=0, t=1, x=2"
        )
    roles = (["track"] * (labels and width > 2) + ["t", "x", "y"])[:width]
    if width > 2:
        notes.append(f"no header, so the columns are taken as {', '.join(roles)}")
    return {role: column for column, role in enumerate(roles)}


def _choose(
    text: str, header: Header, choices: Choices, has_frame_time: bool, notes: list[str]
) -> tuple[dict[str, pd.Series], dict[str, str | None]]:
    """Return the cells and the unit of each role."""
    names = header.names or [str(column) for column in range(header.width)]
    found = {role: matches(header.names, role, choices) for role in NAMES}
    if not header.names and not choices:
        cells = _cells(text, header, set(range(header.width)))
        found = {role: [column] for role, column in _guess_order(cells, notes).items()}
    else:
        for role, columns in found.items():
            if (not columns and role in ("t", "x", *choices)) or max([0, *columns]) >= len(names):
                asked = f" {choices[role]!r}" if role in choices else ""
                raise ValueError(f"no {role} column{asked} among {names}: name one with {role}=")
        if has_frame_time and header.units[found["t"][0]] in UNCALIBRATED:
            found["t"] = matches(header.names, "t", choices, frames=True)
        taken = {found[role][0] for role in choices}
        found = {r: [c for c in cs if r in choices or c not in taken] for r, cs in found.items()}
        if not (found["t"] and found["x"]) or len(taken) < len(choices):
            raise ValueError(f"one column cannot play two parts; got {choices} for {names}")
        cells = _cells(text, header, {column for columns in found.values() for column in columns})
    chosen, units = {}, {}
    for role, (column, *others) in ((role, found[role]) for role in found if found[role]):
        if not all(cells[other].equals(cells[column]) for other in others):
            rivals = [names[i] for i in (column, *others)]
            raise ValueError(f"the {role} column is ambiguous, {rivals}: choose with {role}=")
        chosen[role] = cells[column].rename(names[column])
        counts_frames = name_and_unit(names[column])[0].startswith("frame")
        units[role] = "frame" if counts_frames else header.units[column]
    return chosen, units


def _labels(cells: pd.Series) -> pd.Series:
    """Make whole-number IDs integers, however they were written. Others stay text."""
    try:
        numbers = {cell: Decimal(cell.replace(",", ".")) for cell in cells.unique()}
        if all(abs(number) < 2**63 and number % 1 == 0 for number in numbers.values()):
            return cells.map({cell: int(number) for cell, number in numbers.items()})
    except InvalidOperation:
        pass
    return cells


def _parse(
    text: str, choices: Choices, scales: dict[str, float], decimal: str | None, notes: list[str]
) -> pd.DataFrame:
    header = find_header(text, choices)
    cells, units = _choose(text, header, choices, "frame_time" in scales, notes)
    for role, lack in (("track", "no track"), ("x", "no position"), ("y", "no position")):
        if role in cells and (blank := cells[role].str.lower().isin(MISSING)).any():
            notes.append(f"dropped {blank.sum()} spots with {lack}, from line {blank.idxmax()} on")
            cells = {name: column[~blank] for name, column in cells.items()}
    if cells["t"].empty:
        raise ValueError("no spot has both a track and a position")
    labels = _labels(cells.pop("track")) if "track" in cells else 0
    decimal = decimal or find_decimal(list(cells.values()))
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
        if keyword in scales and (unit and unit.lower()) in UNCALIBRATED:
            table[roles], unit = table[roles] * scales[keyword], None
        elif keyword in scales:
            notes.append(f"{keyword} is not used, because the file gives {roles[0]} in {unit}")
        table.attrs[attribute] = unit
    return table.sort_values(["track", "t"], ignore_index=True)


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
            text = source.to_csv(index=any(source.index.names), lineterminator="\n")
        else:
            text = read_text(Path(source), encoding)
        table = _parse(text, choices, scales, decimal, notes)
    except ValueError as error:
        raise ValueError(f"{name}: {str(error).strip()}") from None
    for note in notes:
        warnings.warn(f"{name}: {note}", stacklevel=2)
    return table
