"""Find where a table starts, which column is which, and their units."""

import re
from dataclasses import dataclass
from statistics import mode

from ._text import NUMBER, find_separator, split

Choices = dict[str, str | int]

# For each role, patterns of names in order of preference
NAMES = {
    "track": (
        "(track|trace|traj|trajectory|particle|molecule|walker)(id|n|no|nr|number|idx|index|name)?",
        "t?id",
    ),
    "t": ("t|time|positiont", "frame(s|no|number)?"),
    "x": ("x|pos(ition)?x|xpos(ition)?", "pos(ition)?"),
    "y": ("y|pos(ition)?y|ypos(ition)?",),
}
PROSE = re.compile(r"(?i) (vs\.?|versus|against|over|and|of) ")
UNITS = r"s|sec|seconds?|ms|min|h|frames?|[nuµμm]?m|microns?|px|pixels?"
LINES_SEARCHED = 500


@dataclass
class Header:
    separator: str
    first_line: int  # of the data, counted from 0
    names: list[str]  # empty if the table has none
    width: int
    units: list[str | None]


def name_and_unit(cell: str) -> tuple[str, str | None]:
    """Split a heading such as ' Position X (µm)' into 'positionx' and 'µm'."""
    found = re.fullmatch(r"(.*?)\s*[(\[](.*)[)\]]", cell) or re.fullmatch(
        rf"(.+?)[\s_/]+({UNITS})", cell, re.IGNORECASE
    )
    name, unit = found.groups() if found else (cell, None)
    return re.sub(r"[\W_]", "", name).casefold(), unit.strip() if unit else None


def matches(names: list[str], role: str, choices: Choices, frames: bool = False) -> list[int]:
    """Return the columns that could play `role`. With `frames`, frame numbers beat times."""
    wanted = choices.get(role)
    if isinstance(wanted, int):
        return [wanted]
    keys = [name_and_unit(name)[0] for name in names]
    if wanted is not None:
        exact = [i for i, name in enumerate(names) if name == wanted.strip()]
        return exact or [i for i, key in enumerate(keys) if key == name_and_unit(wanted)[0]]
    for group in NAMES[role][:: -1 if frames else 1]:
        if found := [i for i, key in enumerate(keys) if re.fullmatch(group, key)]:
            return found
    return []


def _headings(line: str, separator: str) -> list[str]:
    line = re.sub(r"(?i)^[#% ]*(columns:)?", "", line)  # NumPy writes the header as a comment
    if separator == " ":  # keep "t (s)" and "Track ID" in one piece
        line = re.sub(r"(?i)(?<=\w) +(?=[(\[])|(?<=track) (?=id\b)", "", line)
    return split(line, separator)


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%", "//"))


def find_header(text: str, choices: Choices) -> Header:
    """Look through the top of a file for its heading rows and its first row of data."""
    top = text.split("\n", LINES_SEARCHED)[:LINES_SEARCHED]
    lines = {n: line for n, line in enumerate(top) if line.strip(' \t,;|"')}
    sample = [line for line in lines.values() if not _is_comment(line)][-50:]
    separator = find_separator(sample)
    rows = {n: split(line, separator) for n, line in lines.items() if not _is_comment(line)}
    numeric = {n: sum(bool(NUMBER.fullmatch(cell)) for cell in row) for n, row in rows.items()}
    if not any(count > 1 for count in numeric.values()):
        raise ValueError(f"no row of times and positions in its first {len(top)} lines")
    width = mode(len(rows[n]) for n in rows if numeric[n] > 1)
    full = [n for n in rows if numeric[n] > 1 and len(rows[n]) == width]

    by_name: Choices = {role: choice for role, choice in choices.items() if isinstance(choice, str)}
    headings = {
        n: _headings(line, separator)
        for n, line in lines.items()
        if not (separator == " " and PROSE.search(line))
    }
    named = (n for n, names in headings.items() if all(matches(names, r, by_name) for r in "tx"))
    after = next(named, -1)  # a title may hold numbers too
    first_full = next((n for n in full if n > after), full[0])
    above = {n: names for n, names in headings.items() if n < first_full}

    def fit(n: int) -> tuple[int, bool, bool]:
        roles = sum(bool(matches(above[n], role, by_name)) for role in NAMES)
        right_width = len(above[n]) == width
        return roles if right_width or roles > 1 else 0, right_width, n in rows

    start = max(above, key=fit, default=None)
    if start is None or not (
        fit(start)[0] or (all(fit(start)[1:]) and all(above[start]) and not numeric[start])
    ):
        # No header. A faulty first row must still count as data, and not as a title.
        first = min(n for n in rows if numeric[n] and len(rows[n]) == width)
        return Header(separator, first, [], width, [None] * width)

    names = above[start]
    units = [name_and_unit(name)[1] for name in names]
    for n in (n for n in above if n > start):  # TrackMate repeats the names, then gives units
        cells = [cell for cell in above[n] if cell]
        if all(re.fullmatch(rf"[(\[].*[)\]]|{UNITS}", cell) for cell in cells):
            if len(above[n]) == len(names):
                units = [cell.strip("()[] ") or u for cell, u in zip(above[n], units, strict=True)]
        elif n in rows and not (fit(n)[0] > 1 or all(set(cell) <= set("-=") for cell in cells)):
            return Header(separator, n, names, len(names), units)
    return Header(separator, first_full, names, len(names), units)
