"""Read a heading, and find the columns whose headings fit a role."""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache

from .programs import COLUMNS, OBJECT_WORDS, OWN_COLUMNS, UNITS
from .records import Choices, Heading, Headings

ROLES = ("track", "t", "frame", "x", "y")
TAG_AFTER = re.compile(rf"({OBJECT_WORDS})?(\d+|[a-z])")  # x1, x_b, "x track 1"; not x_err1
TAG_BEFORE = re.compile(rf"[a-z]*\d+|({OBJECT_WORDS})?[a-z]")  # "Track 1 X", mol1_x, A_x
# A repeated heading, as pandas, R and people number it: x.1, x...4, x(1), "x (nm) 2"
REPEAT = re.compile(r"(.*[^\d.])\.+(\d+)|(.+?) *[(\[](\d+)[)\]]|(.*[)\]])[ _]*(\d+)")


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> Heading:
    if repeat := REPEAT.fullmatch(text):
        first, tag = filter(None, repeat.groups())
        return replace(parse_heading(first), text=text, tag=tag)
    found = re.fullmatch(r"(.*?)\s*[(\[（](.*)[)\]）]", text) or re.fullmatch(
        rf"(.+?)[\s_/]+({UNITS})", text, re.IGNORECASE
    )
    name, unit = found.groups() if found else (text, "")
    return Heading(text, re.sub(r"[\W_]", "", name).casefold(), unit.strip() or None)


def numbered_headings(width: int) -> Headings:
    """Return the headings of a table that has none."""
    return tuple(Heading(str(column)) for column in range(width))


def is_uncalibrated(unit: str | None) -> bool:
    return unit is None or unit.lower().startswith(("frame", "pix", "px"))


@lru_cache(maxsize=4096)
def fits(heading: Heading, pattern: str) -> bool:
    spellings = (heading.name, f"{heading.name}({heading.unit})")
    return any(re.fullmatch(pattern, spelling) for spelling in spellings)


def patterns(headings: Headings, role: str) -> list[str]:
    own = [(pattern, mark) for its_role, pattern, mark in OWN_COLUMNS if its_role == role]
    return [*COLUMNS[role], *(one for one, mark in own if any(fits(h, mark) for h in headings))]


def candidates(headings: Headings, role: str, choices: Choices) -> list[int]:
    """Return the columns that the user chose for `role`, or that have its likeliest name."""
    choice = choices.get(role)
    if isinstance(choice, int):
        return [choice] if choice < len(headings) else []
    if choice is None:
        wanted = patterns(headings, role)
    elif exact := [n for n, h in enumerate(headings) if h.name and h.text == choice.strip()]:
        return exact
    else:
        wanted = [_pattern_for(choice)]
    for pattern in wanted:
        if found := [n for n, h in enumerate(headings) if not h.tag and fits(h, pattern)]:
            return _without_pixels(headings, found)
    return []


def family(headings: Headings, role: str, choices: Choices) -> dict[str, int]:
    """Return the columns such as x, x.1 or X1, X2, by their tags. The first plain one has none."""
    choice = choices.get(role)
    if isinstance(choice, int):
        return dict.fromkeys([""] * len(candidates(headings, role, choices)), choice)
    for pattern in patterns(headings, role) if choice is None else [_pattern_for(choice)]:
        tags = {n: tag for n, h in enumerate(headings) if (tag := _tag(h, pattern)) is not None}
        if not {"a", "b"} <= set(tags.values()):  # then the v of v_x is no track's letter
            tags = {n: tag for n, tag in tags.items() if not _is_letter(tag, headings[n])}
        members: dict[str, int] = {}
        seen: Counter[tuple[str, str]] = Counter()
        for column in _without_pixels(headings, list(tags)):
            tag, name = tags[column], headings[column].name
            repeats = seen[tag, name]
            seen[tag, name] += 1
            members.setdefault(f"{tag}.{repeats}" if repeats else tag, column)
        if members:
            return members
    return {}


def roles_named(headings: Headings, choices: Choices) -> set[str]:
    """Return which of track, t, x and y these headings name. Frames count as t."""
    by_name: Choices = {role: name for role, name in choices.items() if isinstance(name, str)}
    named = {role for role in ROLES if candidates(headings, role, by_name)}
    named |= {role for role in ("t", "frame", "x") if len(family(headings, role, by_name)) > 1}
    if "frame" in named and "t" not in by_name:
        named.add("t")
    return named - {"frame"}


def _is_letter(tag: str, heading: Heading) -> bool:
    return len(tag) == 1 and tag.isalpha() and not heading.tag


def _pattern_for(choice: str) -> str:
    heading = parse_heading(choice.strip())
    return re.escape(heading.name + heading.tag or choice)


def _without_pixels(headings: Headings, columns: list[int]) -> list[int]:
    """Of 'time (pixels)' and 'time (seconds)', keep the second."""
    physical = [n for n in columns if not (headings[n].unit and is_uncalibrated(headings[n].unit))]
    return physical or columns


@lru_cache(maxsize=4096)
def _tag(heading: Heading, pattern: str) -> str | None:
    """Return the '1' of 'X1', '' for a plain 'X', or None for a heading of another name."""
    if fits(heading, pattern):
        return heading.tag
    text = heading.text.casefold()
    if heading.unit:
        text = "".join(text.rsplit(heading.unit.casefold(), 1))
    words = re.findall(r"[^\W\d_]+|\d+", text)
    for cut in range(1, min(len(words), 6)):
        left, right = "".join(words[:cut]), "".join(words[cut:])
        if re.fullmatch(pattern, left) and TAG_AFTER.fullmatch(right):
            return right
        if re.fullmatch(pattern, right) and TAG_BEFORE.fullmatch(left):
            return left
    return None
