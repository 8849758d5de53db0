"""Recognise a wide table, which has a column or a group of columns for each track."""

import re

from .cell_values import is_empty
from .headings import ROLES, candidates, family, parse_heading
from .programs import OBJECT_WORDS
from .records import Choices, Roles, Table

Family = dict[str, int]  # columns by their tags
TRACK_NAME = re.compile(rf"({OBJECT_WORDS})?\d+|({OBJECT_WORDS})[a-z]")  # 7, "Track 7", "Motor B"


def wide_roles(table: Table, choices: Choices) -> list[Roles]:
    """Return the roles of each track's columns, or nothing if the table is not wide."""
    if _singles_out_a_track(table, choices):
        return []
    found = {role: family(table.headings, role, choices) for role in ROLES}
    if any(not found[role] for role in choices):
        return []
    if "t" in choices:
        found["frame"] = {}
    found["t"] = found["t"] or found["frame"]
    if "" not in found["x"] and candidates(table.headings, "x", choices):
        return []  # beside 'Position', x0 is something else
    if not found["x"] and not candidates(table.headings, "track", choices):
        found["x"], found["track"] = _named_as_tracks(table), {}
    if not _is_wide(table, found):
        return []

    paired = {role: _paired(table, role, found[role], found["x"]) for role in ROLES}
    return [
        {role: members[tag] for role, members in paired.items() if members}
        for tag, x in found["x"].items()
        if not is_empty(table.cells[x])
    ]


def _singles_out_a_track(table: Table, choices: Choices) -> bool:
    """Say whether the user has named one column of several, such as x='X2'."""
    for role in choices:
        usual = family(table.headings, role, {}).values()
        chosen = family(table.headings, role, choices).values()
        if len(usual) > 1 and len(chosen) == 1 and set(chosen) < set(usual):
            return True
    return False


def _named_as_tracks(table: Table) -> Family:
    """Return columns such as 'Track 1' and 'Track 2', each of which holds a position."""
    names = (parse_heading(heading.text).name for heading in table.headings)
    found = {str(n): n for n, name in enumerate(names) if TRACK_NAME.fullmatch(name)}
    return found if len(found) > 1 else {}


def _is_wide(table: Table, found: dict[str, Family]) -> bool:
    positions = found["x"]
    if not (positions and found["t"]) or positions.keys() == {""}:
        return False
    if found["track"] and found["track"].keys() != positions.keys():
        return False  # one column of IDs for all: each row is one spot
    if "" not in positions:
        return True
    first, *rest = positions.values()
    if all(table.cells[column].equals(table.cells[first]) for column in rest):
        return False  # copies of one column
    if found["t"].keys() == positions.keys():
        return True
    # Beside a plain x and one time, x2 could be its square, but a second x is a second track.
    headings = [table.headings[column] for column in positions.values()]
    return len({(heading.name, heading.unit) for heading in headings}) == 1


def _paired(table: Table, role: str, members: Family, positions: Family) -> Family:
    """Return the column of `role` that goes with each position."""
    if not members or members.keys() == positions.keys():
        return members
    if role in ("t", "frame") and len(members) == 1:
        return dict.fromkeys(positions, *members.values())
    if role == "t" and len(members) == len(positions):  # as in t, Track 1, t, Track 2
        return dict(zip(positions, members.values(), strict=True))
    if role == "frame":
        return {}
    texts = [table.headings[n].text for n in sorted([*members.values(), *positions.values()])]
    raise ValueError(
        f"its {role} and x columns do not pair up, {texts!r:.300}: head those of each track "
        f"with its number, as in {role}1, x1, {role}2, x2"
    )
