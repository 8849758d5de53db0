"""Take a DataFrame as a table. Its numbers stay numbers."""

import re
from dataclasses import replace

import pandas as pd

from .headings import numbered_headings, parse_heading, roles_named
from .programs import UNITS
from .records import Choices, Heading, Table

UNIT_ATTRIBUTES = {"t": "time_unit", "x": "length_unit", "y": "length_unit"}


def from_dataframe(frame: pd.DataFrame, choices: Choices) -> Table:
    """Return the columns, and after them any named levels of the index."""
    labels = list(frame.columns)
    columns = [frame.iloc[:, n] for n in range(len(labels))]
    for level, name in enumerate(frame.index.names):
        if name and name not in labels:
            labels.append(name)
            columns.append(frame.index.get_level_values(level).to_series())
    if frame.empty:
        raise ValueError("no rows of times and positions")

    headings = [_heading(label, choices) for label in labels]
    for n, heading in enumerate(headings):
        if columns[n].dtype.kind == "m":
            columns[n], headings[n] = columns[n].dt.total_seconds(), replace(heading, unit="s")
        elif unit := frame.attrs.get(UNIT_ATTRIBUTES.get(heading.name)):
            headings[n] = replace(heading, unit=heading.unit or unit)
    if not any(isinstance(label, str | tuple) for label in labels):
        headings = list(numbered_headings(len(labels)))

    cells = pd.DataFrame({n: _cells(column) for n, column in enumerate(columns)})
    filled = frame.notna().any(axis=1).to_numpy()
    return Table(tuple(headings), cells[filled].rename_axis("row"))


def _heading(label: object, choices: Choices) -> Heading:
    """Of a label with several levels, one gives the name, and the rest a unit or a tag."""
    if not isinstance(label, tuple):
        return parse_heading(str(label).strip())
    levels = [str(level).strip() for level in label if not re.match(r"$|Unnamed: ", str(level))]
    named = [level for level in levels if roles_named((parse_heading(level),), choices)]
    heading = parse_heading((named or levels or [""])[-1])
    rest = [level for level in levels if level != heading.text]
    units = [level for level in rest if re.fullmatch(rf"[(\[]?({UNITS})[)\]]?", level)]
    unit = units[0].strip("()[]") if units else heading.unit
    tag = " ".join(level for level in rest if level not in units)
    return Heading(" ".join(levels), heading.name, unit, tag)


def _cells(column: pd.Series) -> pd.Series:
    """Return numbers as they are, and anything else as the trimmed words that it holds."""
    column = column.reset_index(drop=True)
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    column = column.infer_objects()
    if column.dtype.kind in "iuf":
        return column
    words = [str(cell).strip() for cell in column]
    return pd.Series(words, dtype=object).mask(column.isna(), "")
