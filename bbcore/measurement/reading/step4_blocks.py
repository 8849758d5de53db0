"""Step 4: sort a sheet's lines into blocks of rows, which titles and repeated headers part."""

import re

from .cell_values import MISSING, count_numbers
from .records import Headings, NoTableError, Table
from .step2_lines import COMMENT, Line, Sheet
from .step3_header import find_header, read_header
from .step5_cells import to_cells


def find_tables(sheet: Sheet, notes: list[str]) -> list[Table]:
    """Return a table for each set of headings. Blank lines and remarks are passed over."""
    headings, end = find_header(sheet)
    above = [sheet.line(n) for n in range(end)]
    if (count := sum(count_numbers(line.cells[:2]) == 2 for line in above)) > 1:
        notes.append(f"{count} rows of numbers above the header are not read: head them too")
    series = {word for line in above for word in line.series}
    keys = {
        line.cells[0] for line in above if line.text[:1].isalpha() and count_numbers(line.cells)
    }

    rows: list[int] = []
    under = {headings: rows}
    titles = {n: title for n, line in enumerate(above) if (title := line.title(series))}
    looks_like_data = sheet.data_pattern().match
    for n, text in enumerate(sheet.texts):
        if n < end:
            continue
        if text[:1].isdigit() or (looks_like_data(text) and not COMMENT.match(text)):
            rows.append(n)
        elif (line := sheet.line(n)).is_blank:
            continue
        elif _is_header(line, headings):
            _take_back(rows, sheet, set(keys))
            start = next(reversed(titles), 0)
            titles[n] = "" if rows and rows[-1] >= start else titles.get(start, "")
            headings, end = read_header(sheet, n)
            rows = under.setdefault(headings, [])
        elif not _is_remark(line, len(headings), series):
            rows.append(n)  # a row with gaps or faults, which a later step reports
        elif title := line.title(series):
            titles[n] = title
    if not any(under.values()):
        raise NoTableError("no row of times and positions below its header")
    return [
        Table(headings, to_cells(sheet, headings, rows), titles, sheet.separator, sheet.name)
        for headings, rows in under.items()
        if rows
    ]


def _take_back(rows: list[int], sheet: Sheet, keys: set[str]) -> None:
    """Remove lines such as 'Image size,512,512', which came with the next header."""
    while keys and rows and sheet.line(rows[-1]).cells[0] in keys:
        keys.remove(sheet.line(rows.pop()).cells[0])


def _is_header(line: Line, current: Headings) -> bool:
    is_sentence = line.is_comment and line.is_spaced  # which may well mention both t and x
    return line.headings == current or (not is_sentence and line.names_t_and_x)


def _is_remark(line: Line, width: int, series: set[str]) -> bool:
    """Say whether a line is a comment, a title or a few words, and not a row."""
    if line.is_comment:
        return True
    cells = [cell for cell in line.cells if cell]
    if not cells or cells[0].lower() in MISSING or re.match(r"[-+−.]?\d", cells[0]):
        return False
    if count_numbers(cells):
        return line.is_spaced and bool(line.title(series))
    not_a_row = len(cells) != width if line.is_spaced else len(cells) == 1
    return not_a_row or bool(line.title(series))
