"""Step 3: find a sheet's first header, and read the lines that belong to a header."""

import re
from dataclasses import replace
from statistics import mode

from .cell_values import MISSING, count_numbers
from .headings import candidates, numbered_headings, roles_named
from .programs import UNITS
from .records import Headings, NoTableError
from .step2_lines import LINES_SEARCHED, Line, Sheet

UNIT = re.compile(rf"[(\[].*[)\]]|{UNITS}")
NO_UNIT = re.compile(r"(?i)[\W_]*(1|n[./]?a|nan|none|null|a\.?u|unitless|dimensionless)?\W*")
RULE = re.compile("[-=–—]+")


def find_header(sheet: Sheet) -> tuple[Headings, int]:
    """Return the likeliest headings, or numbers if there are none, and where the data start."""
    lines = map(sheet.line, range(min(len(sheet.texts), LINES_SEARCHED)))
    top = {n: line for n, line in enumerate(lines) if not line.is_blank}
    rows = {n: line.cells for n, line in top.items() if _may_be_row(line)}
    data = [n for n, cells in rows.items() if count_numbers(cells) > 1]
    if not data:  # dates will do: they are refused later
        roughly = sheet.data_pattern()
        data = [n for n in rows if count_numbers(rows[n]) and roughly.match(top[n].text)]
    if not data:
        raise NoTableError(f"no row of times and positions within {LINES_SEARCHED} lines")
    width = mode(len(rows[n]) for n in data)
    full = [n for n in data if len(rows[n]) == width]

    # A title may hold numbers too, so the data start below any line that names t and x.
    clear_header = next((n for n in top if top[n].names_t_and_x), -1)
    first_row = next((n for n in full if n > clear_header), full[0])
    if _numbers_its_tracks([top[n] for n in rows if n >= first_row]):
        return read_header(sheet, first_row)
    ranks = {n: _rank(top[n], rows[first_row]) for n in top if n < first_row}
    if any(ranks.values()):
        return read_header(sheet, max(ranks, key=ranks.__getitem__))
    # A faulty first row must still count as data, and not as a title.
    start = min(n for n, cells in rows.items() if len(cells) == width and count_numbers(cells))
    return numbered_headings(width), start


def read_header(sheet: Sheet, start: int) -> tuple[Headings, int]:
    """Read the headings on one line, down to the last line of units, rules or other names."""
    headings, end = _with_time_from_above(sheet, start), start + 1
    used = {
        n for role in ("t", "frame", "x", "y") for n in candidates(headings, role, sheet.choices)
    }
    for n in range(end, min(len(sheet.texts), end + LINES_SEARCHED)):
        line = sheet.line(n)
        if line.is_blank:
            continue
        # Go by the times and positions, since a user's own column may be filled from the top.
        telling = [name for column, name in enumerate(line.names) if name and column in used]
        if len(used) < 2 or not telling:
            telling = [name for name in line.names if name]
        units = list(filter(None, map(_unit, telling)))
        if units and all(map(UNIT.fullmatch, units)):
            headings, end = _with_units(headings, line.names), n + 1
        elif count_numbers(telling) or any(name.lower() in MISSING for name in telling):
            break
        elif all(map(RULE.fullmatch, telling)) or len(line.roles) > 1:
            end = n + 1
    return headings, end


def _may_be_row(line: Line) -> bool:
    """Where spaces part the cells, the title 'Track 1' has two, just like a row or a header."""
    return not (line.is_comment or (line.is_spaced and line.title()))


def _rank(line: Line, row: list[str]) -> tuple[int, ...]:
    """Rank a line as the header of `row`: by the roles it names, its width, and being no comment.

    The rank is empty for a line that cannot be the header.
    """
    names, roles, plain = line.names, len(line.roles), not line.is_comment
    right_width = len(names) == len(row)
    # pandas and R leave the heading of their row numbers blank.
    over_row_numbers = len(names) > 2 and row[0] and all(names[1:3]) and not names[0]
    all_words = plain and (all(names) or over_row_numbers) and not count_numbers(names)
    if roles > 1 or (
        right_width and (roles or all_words) and not (line.is_spaced and line.title())
    ):
        return roles, right_width, plain
    return ()


def _numbers_its_tracks(rows: list[Line]) -> bool:
    """Say whether the first row is a header such as 'time,1,2,3', though it is mostly numbers."""
    tracks = rows[0].cells[1:]
    over_times = any(count_numbers(row.cells[:1]) for row in rows[1:2])
    numbered = all(map(str.isdecimal, tracks)) and len(set(tracks)) == len(tracks)
    return over_times and numbered and roles_named(rows[0].headings[:1], rows[0].choices) == {"t"}


def _unit(cell: str) -> str:
    return "" if NO_UNIT.fullmatch(cell) and not UNIT.fullmatch(cell) else cell


def _with_units(headings: Headings, cells: list[str]) -> Headings:
    if len(cells) != len(headings):
        return headings
    return tuple(
        replace(heading, unit=_unit(cell).strip("()[] ") or heading.unit)
        for heading, cell in zip(headings, cells, strict=True)
    )


def _with_time_from_above(sheet: Sheet, n: int) -> Headings:
    """Where a row of track names stands over 'x, y, x, y', 'Time' may be in the upper row."""
    headings = list(sheet.line(n).headings)
    if n > 0 and "t" not in roles_named(tuple(headings), {}):
        for column, above in enumerate(sheet.line(n - 1).headings[: len(headings)]):
            if not headings[column].name and roles_named((above,), {}) == {"t"}:
                headings[column] = above
    return tuple(headings)
