"""Step 6: give each column its role, by its heading or by the user's choice."""

import pandas as pd

from .._table_checks import names_an_axis
from .cell_values import has_fractions, is_empty, looks_like_labels, roughly
from .headings import ROLES, candidates, family, fits, patterns
from .records import Choices, Columns, NoTableError, Request, Roles, Table
from .step6_columns_headless import guess_roles, refuse_time_along_rows
from .step6_columns_wide import wide_roles

WIDE_HINT = "if each is one track's position, head them x1, x2, …"


def find_columns(table: Table, request: Request) -> list[Columns]:
    """Return one set of columns, or one for each track of a wide table."""
    has_header = any(heading.name for heading in table.headings)
    if not has_header:
        refuse_time_along_rows(table)
        if not request.choices:
            return [Columns(table, guess_roles(table, request.notes))]
    wide = wide_roles(table, request.choices) if has_header else []
    every = wide or [_by_heading(table, request.choices)]
    used = {n for roles in every for n in roles.values()}
    unused = [n for n in table.cells if n not in used and not is_empty(table.cells[n])]
    if left_out := _positions_left_out(table, every[0], unused):
        request.notes.append(
            f"{_texts(table, left_out)} are not read: {WIDE_HINT} (and their times t1, t2, … "
            "unless they share one), and pass no t= or x="
        )
    axes = [n for n in unused if names_an_axis(table.headings[n].text, every[0])]
    axes = [n for n in axes if n not in left_out]
    groups, labels = _groups_and_labels(table, unused, "track" in every[0], bool(wide))
    return [
        Columns(table, roles, bool(wide), groups, labels, tuple(axes[n :: len(every)]))
        for n, roles in enumerate(every)
    ]


def _by_heading(table: Table, choices: Choices) -> Roles:
    found = {role: candidates(table.headings, role, choices) for role in ROLES}
    taken = [column for role in choices for column in found[role][:1]]
    if len(set(taken)) < len(taken):
        raise ValueError(f"one column cannot play two parts; got {choices}")
    for role in found.keys() - choices.keys():
        found[role] = [column for column in found[role] if column not in taken]
    frames = found.pop("frame")
    found["t"] = found["t"] if "t" in choices else found["t"] or frames
    for role in (*choices, "t", "x"):
        if not found[role]:
            raise _no_column(table, role, choices)
    found["y"] = [column for column in found["y"] if not is_empty(table.cells[column])]
    for role, columns in found.items():
        if not all(table.cells[n].equals(table.cells[columns[0]]) for n in columns[1:]):
            rivals = _texts(table, columns)
            raise ValueError(f"the {role} column is ambiguous, {rivals}: choose with {role}=")
    found["frame"] = [] if "t" in choices else frames
    return {role: columns[0] for role, columns in found.items() if columns}


def _no_column(table: Table, role: str, choices: Choices) -> NoTableError:
    asked = f" {choices[role]!r}" if role in choices else ""
    hint = f"name one with {role}="
    if role == "x":
        hint = f"{WIDE_HINT}; if one holds the positions of every track, name it with x="
    return NoTableError(f"no {role} column{asked} among {_texts(table, list(table.cells))}: {hint}")


def _groups_and_labels(
    table: Table, unused: list[int], has_ids: bool, wide: bool
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Return the columns that are known to tell tracks apart, and those that may."""
    groups, labels = [], []
    group_pattern = "|".join(patterns(table.headings, "group"))
    for column in unused:
        cells, is_group = table.cells[column], fits(table.headings[column], group_pattern)
        # With no IDs, a column such as 'cell' may be the IDs, which is for the user to say.
        if is_group and (has_ids or wide):
            groups.append(column)
        elif wide or (has_ids and _changes_often(cells.head(1000))):
            continue
        elif looks_like_labels(cells) or (is_group and not has_fractions(cells)):
            labels.append(column)
    return tuple(groups), tuple(labels)


def _changes_often(cells: pd.Series) -> bool:
    """Say whether a column changes on most rows, as the name of a movie does not."""
    changes = cells != cells.shift()
    return changes.sum() > changes.count() / 2


def _positions_left_out(table: Table, roles: Roles, unused: list[int]) -> list[int]:
    """Return the unused columns that may be more tracks."""
    positions = family(table.headings, "x", {})
    if not positions:  # the headings say nothing, so any measurement may be a position
        return [n for n in unused if "track" not in roles and _is_measurement(table.cells[n])]
    if "track" in roles and positions.keys() != family(table.headings, "t", {}).keys():
        return []  # x1 and x2 are more likely a spot's edges
    x = table.cells[roles["x"]]
    return [n for n in unused if n in positions.values() and not table.cells[n].equals(x)]


def _is_measurement(cells: pd.Series) -> bool:
    """Say whether a column holds numbers that neither label the rows nor count them."""
    numbers = roughly(cells.head(1000)).dropna()
    counts_rows = (numbers.diff().dropna() == 1).all() and not has_fractions(numbers)
    return not (counts_rows or looks_like_labels(numbers))


def _texts(table: Table, columns: list[int]) -> str:
    texts = [table.headings[column].text for column in columns]
    return f"{texts[:30]}" + (f" and {len(texts) - 30} more" if len(texts) > 30 else "")
