"""Step 7: take the spots out of a table, drop the incomplete ones, and give the rest units."""

import re
from dataclasses import replace

import pandas as pd

from .cell_values import (
    find_decimal,
    is_missing,
    place,
    roughly,
    to_ids,
    to_numbers,
    whole_number,
)
from .headings import ROLES, is_uncalibrated
from .records import Columns, Request, Table

SUMMARY = re.compile(r"(?i)(grand )?(totals?|sum|all|count|mean|average|avg|median)\W*(\(.*)?")


def without_summary(table: Table, notes: list[str]) -> Table:
    """End a table at one of its last rows, if that is led by a word such as 'Total'."""
    cells = table.cells
    for (line, column), word in cells.iloc[1:, :2].tail(8).T.unstack().items():
        if SUMMARY.fullmatch(str(word)) and (cells[column] == word).sum() == 1:
            where = f"{cells.index.name} {line}"
            notes.append(f"nothing is read from {where} on: if {word!r} is no summary, reword it")
            return replace(table, cells=cells[cells.index < line])
    return table


def read_spots(columns: Columns, request: Request) -> pd.DataFrame:
    """Return t, x, and perhaps y, the file's `id` and unread axes, by line and with their units."""
    table, notes = columns.table, request.notes
    roles = {**columns.roles, "t": _clock(columns, request)}
    cells = {role: table.column(roles[role]) for role in ROLES if role in roles and role != "frame"}
    cells = _complete(cells, columns.wide, notes)
    ids = {"id": to_ids(cells.pop("track"), notes)} if "track" in cells else {}
    decimal = request.decimal or find_decimal(list(cells.values()), table.separator)
    spots = pd.DataFrame({role: to_numbers(column, decimal) for role, column in cells.items()})
    for n in columns.axes:  # z1 and z2 of a wide table become one column
        spots[re.sub(r"[\W_]?\d+", "", table.headings[n].text)] = roughly(table.cells[n])

    units = {role: table.headings[n].unit for role, n in roles.items()}
    if units["x"] and units.get("y") not in (None, units["x"]):
        raise ValueError(f"x is in {units['x']} and y in {units['y']}: use one unit for both")
    if table.headings[roles["t"]].name.startswith("frame") or (
        roles["t"] == roles.get("frame") and not units["t"]
    ):
        units["t"] = "frame"
    if request.frame_time and is_uncalibrated(units["t"]) and (spots["t"] % 1).any():
        notes.append(
            "t is multiplied by frame_time, but these are not frame numbers, since some have "
            "fractions: leave frame_time out if they are times already"
        )
    for role, scaled, keyword, factor in (
        ("t", ["t"], "frame_time", request.frame_time),
        ("x", spots.columns.drop("t"), "pixel_size", request.pixel_size),
    ):
        if factor and is_uncalibrated(units[role]):
            spots[scaled], units[role] = spots[scaled] * factor, None  # its unit is not known
        elif factor:
            notes.append(f"{keyword} is not used, because the file gives {role} in {units[role]}")
    spots.attrs = {"time_unit": units["t"], "length_unit": units["x"]}
    return spots.assign(**ids)


def _clock(columns: Columns, request: Request) -> int:
    """Take the frames if the times stand still, or with `frame_time` if they are not true."""
    table, t = columns.table, columns.roles["t"]
    frame = columns.roles.get("frame", t)
    if frame == t:
        return t
    if table.cells[t].nunique() <= 1 < table.cells[frame].nunique():
        if not request.frame_time:
            request.notes.append("the times never change, so t counts frames: pass frame_time=")
        return frame
    if not request.frame_time:
        return t
    # An uncalibrated film has "seconds" that only repeat the frame numbers.
    pairs = table.cells[[t, frame]].drop_duplicates().itertuples(index=False)
    repeats = all(whole_number(time) == whole_number(count) for time, count in pairs)
    return frame if repeats or is_uncalibrated(table.headings[t].unit) else t


def _complete(cells: dict[str, pd.Series], wide: bool, notes: list[str]) -> dict[str, pd.Series]:
    """Drop the spots with no track or no position."""
    if wide:  # the empty cells beside longer tracks were never spots
        padding = is_missing(cells["x"]) & is_missing(cells.get("y", cells["x"]))
        cells = {role: column[~padding] for role, column in cells.items()}
    for role, test, lack in (
        ("track", _has_no_track, "no track (an empty ID, or -1)"),
        ("x", is_missing, "no position"),
        ("y", is_missing, "no position"),
    ):
        if role in cells and (lacking := test(cells[role])).any():
            notes.append(f"dropped {lacking.sum()} spots with {lack}, from {place(lacking)} on")
            cells = {name: column[~lacking] for name, column in cells.items()}
    if cells["t"].empty:
        raise ValueError("no spot has both a track and a position (an ID of -1 is no track)")
    return cells


def _has_no_track(ids: pd.Series) -> pd.Series:
    labels = ids.drop_duplicates()
    negative = {label: whole_number(label) for label in labels if str(label).startswith(("-", "−"))}
    none = list(labels[is_missing(labels)])
    if set(negative.values()) - {None} == {-1}:  # beside -2, it is an ID like any other
        none += [label for label, number in negative.items() if number == -1]
    return ids.isin(none) | ids.isna()
