"""Step 5: split rows into a table of cells."""

import io
from itertools import repeat

import numpy as np
import pandas as pd

from .headings import ROLES, candidates, family
from .records import Headings
from .step2_lines import Sheet


def to_cells(sheet: Sheet, headings: Headings, rows: list[int]) -> pd.DataFrame:
    """Split the rows of all blocks at once, so that many small ones cost no more than one."""
    width, lines = len(headings), [sheet.texts[n] for n in rows]
    _refuse_long_rows(sheet, lines, rows, width)
    # In a column that may play a role, 1.10 and 1.000 must stay as written.
    as_text = {n for n, heading in enumerate(headings) if not heading.name}
    for role in (*ROLES, "group"):
        as_text.update(candidates(headings, role, sheet.choices))
        as_text.update(family(headings, role, sheet.choices).values())
    numbering = sheet.separator.join(map(str, range(width)))
    try:
        with pd.read_csv(
            io.BytesIO("\n".join([numbering, *lines]).encode(errors="replace")),
            sep=r"\s+" if sheet.separator == " " else sheet.separator,
            usecols=range(width),
            dtype=dict.fromkeys(as_text, object),
            index_col=False,
            skipinitialspace=True,
            keep_default_na=False,
            na_values={column: [""] for column in range(width) if column not in as_text},
            low_memory=False,
            chunksize=100_000,
        ) as chunks:
            cells = pd.concat(chunks)
    except pd.errors.ParserError:
        cells = pd.DataFrame()
    if len(cells) != len(rows):
        line = next((n for n in rows if sheet.texts[n].count('"') % 2), rows[0]) + 1
        raise ValueError(f'line {line} opens a quote (") that is never closed')
    cells.index = pd.Index(np.array(rows) + 1, name="row" if sheet.name else "line")
    cells.columns = range(width)
    for column in as_text:
        trimmed = np.fromiter(map(str.strip, cells[column].to_numpy()), object)
        cells[column] = pd.Series(trimmed, cells.index, dtype=object)
    if sheet.separator == " ":  # where a cell that is left out shifts the rest along
        short = cells[width - 1].isna() | (cells[width - 1] == "")
        if short.any() and (width - 1 in as_text or not short.all()):
            raise _uneven(short.idxmax(), width)
    return cells


def _refuse_long_rows(sheet: Sheet, lines: list[str], rows: list[int], width: int) -> None:
    if sheet.separator == " ":
        most_cells = np.fromiter(map(len, map(str.split, lines)), int)
    else:
        trimmed = map(str.rstrip, lines, repeat(sheet.separator))
        most_cells = 1 + np.fromiter(map(str.count, trimmed, repeat(sheet.separator)), int)
    for n in np.flatnonzero(most_cells > width):  # some separators may be inside quotes
        if any(sheet.line(rows[n]).cells[width:]):
            raise _uneven(rows[n] + 1, width)


def _uneven(line: int, width: int) -> ValueError:
    return ValueError(f"line {line} does not have {width} cells, as others do")
