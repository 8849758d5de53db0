"""Guess the columns of a table that has no header."""

import numpy as np
import pandas as pd

from .cell_values import is_empty, looks_like_labels, roughly
from .records import NoTableError, Roles, Table


def guess_roles(table: Table, notes: list[str]) -> Roles:
    """Take the columns as t, x and y, after a track if the first holds labels."""
    columns = [n for n in table.cells if not is_empty(table.cells[n])]
    width = len(columns)
    if width < 2:
        raise NoTableError("no row has both a time and a position")
    first, second = (table.cells[n] for n in columns[:2])
    labels = width > 2 and looks_like_labels(first) and not _is_clock_of_each_block(first, second)
    if width > 4 or (width == 4 and not labels):
        raise NoTableError(
            f"it has {width} columns and no header, which is ambiguous. If they hold several "
            "tracks side by side, add a header such as t,x1,x2 or t1,x1,t2,x2. If each row is "
            "one spot, number them from 0, as in track=0, t=1, x=2"
        )
    names = (["track"] * labels + ["t", "x", "y"])[:width]
    found = dict(zip(names, columns, strict=True))
    if width > 2:
        notes.append(f"no header, so the columns are taken as {', '.join(names)}")
    if not labels and _wanders(roughly(first)):
        notes.append(
            "the first column is taken as t, but it does not rise: if the second is the evenly "
            "spaced one, pass t=1, x=0. If neither is, add a column of times and a header"
        )
    return found


def refuse_time_along_rows(table: Table) -> None:
    """Raise if the first row, and not a column, rises in the even steps of a clock."""
    rows, width = table.cells.shape
    if width < 4 or (width == 4 and (rows >= width or looks_like_labels(table.cells[0]))):
        return
    steps = np.diff(roughly(table.cells.iloc[0]).dropna())
    if len(steps) >= max(3, width - 2) and 0 < steps.max() < 2.1 * steps.min():
        raise NoTableError(
            f"it has {width} columns and no header, and time seems to run along a row: "
            "transpose it, and head the columns t,x or t,x1,x2. If it does not, add a header"
        )


def _is_clock_of_each_block(first: pd.Series, second: pd.Series) -> bool:
    """Times that start again in each block repeat, just as labels do."""
    rises = _changes(roughly(first))
    return len(rises) > 0 and (rises > 0).all() and (_changes(roughly(second)) != 0).any()


def _wanders(values: pd.Series) -> bool:
    """Say whether a column falls within a block, other than to start again."""
    changes = _changes(values)
    falls_to = values[changes.index[changes < 0]]
    return len(values) > 2 and (falls_to != values.iloc[0]).any()


def _changes(values: pd.Series) -> pd.Series:
    """Return the changes from line to line, but not across blank lines or titles."""
    return values.diff()[values.index.to_series().diff() == 1]
