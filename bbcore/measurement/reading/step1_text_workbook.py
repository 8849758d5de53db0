"""Open an .xlsx workbook, and write each sheet as the text that it would be saved as."""

import csv
import io
import re
import warnings
import zipfile
from typing import Any

MAX_UNPACKED_BYTES = 250_000_000
MAX_CELLS = 10_000_000  # counting the empty ones, which cost a small file nothing
MAIN_PART = rb"(spreadsheetml|ms-excel)[\w.]{1,30}\.main\+xml"  # its type, whatever its name

Rows = list[list[str | None]]  # None where nothing was saved


class _TooLargeError(ValueError):
    def __init__(self, size: str, limit: int) -> None:
        super().__init__(f"{size}, and a workbook's limit is {limit:,}: save the table as CSV")


def is_workbook(data: bytes) -> bool:
    if not data.startswith(b"PK\x03\x04"):
        return False
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "xl/workbook.xml" in archive.namelist():
            return True
        with archive.open("[Content_Types].xml") as types:
            return bool(re.search(MAIN_PART, types.read(2**20)))
    except Exception:  # the archive is damaged or locked, or lists no types
        return False


def sheets_as_text(data: bytes, decimal: str) -> dict[str, str]:
    """Return every sheet that holds anything, hidden or not, by name."""
    # zipfile unpacks no more than a member declares, so the declared sizes can be trusted.
    size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    if size > MAX_UNPACKED_BYTES:
        raise _TooLargeError(f"it unpacks to {size:,} bytes", MAX_UNPACKED_BYTES)
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and other things not needed
            sheets = _cells(data, decimal, saved_values=False)
            cells = (cell for rows in sheets.values() for row in rows for cell in row if cell)
            if any(cell.startswith("=") for cell in cells):
                _fill_in_formulas(sheets, _cells(data, decimal, saved_values=True))
    except _TooLargeError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in the library
        raise ValueError(f"the workbook is damaged ({error!r:.80}): save it again") from None
    return {name: _as_text(rows) for name, rows in sheets.items() if any(rows)}


def _cells(data: bytes, decimal: str, saved_values: bool) -> dict[str, Rows]:
    import openpyxl  # slow to load, and seldom needed

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved_values)
    sheets: dict[str, Rows] = {}
    room = MAX_CELLS
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state too few rows
        rows: Rows = []
        width = 1
        for row in sheet.iter_rows():
            rows.append([_cell_as_text(cell, decimal) for cell in row])
            width = max(width, len(row))
            if len(rows) * width > room:
                raise _TooLargeError("it spans too many cells", MAX_CELLS)
        room -= len(rows) * width
        sheets[sheet.title] = rows
    return sheets


def _cell_as_text(cell: Any, decimal: str) -> str | None:
    value = getattr(cell.value, "text", cell.value)  # an array formula is an object
    if value is None:
        return None if cell.data_type == "n" else ""  # a formula may mean to leave a blank
    if isinstance(value, float):
        return repr(value).replace(".", decimal)  # repr loses no digit
    return " ".join(str(value).split())  # one row must stay one line


def _fill_in_formulas(sheets: dict[str, Rows], saved: dict[str, Rows]) -> None:
    """A formula with no saved value stays, so that it cannot pass for an empty cell."""
    for name, rows in sheets.items():
        for row, values in zip(rows, saved[name], strict=True):
            for column, value in enumerate(values):
                if value is not None:
                    row[column] = value


def _as_text(rows: Rows) -> str:
    text, width = io.StringIO(), max(map(len, rows))
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows(row + [None] * (width - len(row)) for row in rows)
    return text.getvalue()
