"""What the reader's steps hand to each other."""

from dataclasses import dataclass, field

import pandas as pd

Choices = dict[str, str | int]  # for a role, the heading or the column number that the user gave
Roles = dict[str, int]  # the columns of t and x, and perhaps of y, track and frame


class NoTableError(ValueError):
    """Nothing here looks like tracks. A workbook may have them on another sheet."""


@dataclass(frozen=True)
class Request:
    """The user's keywords, and the doubts that will become their warnings."""

    choices: Choices = field(default_factory=dict)
    frame_time: float | None = None
    pixel_size: float | None = None
    decimal: str | None = None
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Heading:
    """' Position X (µm).1' has the name 'positionx', the unit 'µm' and the tag '1'."""

    text: str
    name: str = ""  # empty if the table has no header
    unit: str | None = None
    tag: str = ""  # tells this column from others of the same name


Headings = tuple[Heading, ...]


@dataclass(frozen=True)
class Table:
    """All the rows under one set of headings."""

    headings: Headings
    cells: pd.DataFrame  # numbers or text; the columns are 0, 1, …, the index a "line" or "row"
    titles: dict[int, str] = field(default_factory=dict)  # by the line that each block follows
    separator: str = ","
    sheet: str = ""

    def column(self, number: int) -> pd.Series:
        """Return a column that knows its heading."""
        return self.cells[number].rename(self.headings[number].text)


@dataclass(frozen=True)
class Columns:
    """Which column is which. A wide table has one of these for each track."""

    table: Table
    roles: Roles
    wide: bool = False
    groups: tuple[int, ...] = ()  # such as the movie, in each of which the IDs may start again
    labels: tuple[int, ...] = ()  # unknown columns, which may yet tell tracks apart
    axes: tuple[int, ...] = ()  # such as z, which is not read, and so should not vary
