"""Call the steps in turn, for each sheet and for each table on it."""

from dataclasses import replace

import pandas as pd

from .headings import roles_named
from .records import NoTableError, Request, Table
from .step2_lines import Sheet
from .step3_header import find_header
from .step4_blocks import find_tables
from .step6_columns import find_columns
from .step7_spots import read_spots, without_summary
from .step8_tracks import find_tracks


def table_tracks(table: Table, request: Request) -> list[pd.DataFrame]:
    every = find_columns(without_summary(table, request.notes), request)
    return [find_tracks(columns, read_spots(columns, request), request.notes) for columns in every]


def sheet_tracks(sheet: Sheet, request: Request) -> list[pd.DataFrame]:
    tables = find_tables(sheet, request.notes)
    return [part for table in tables for part in table_tracks(table, request)]


def file_tracks(texts: dict[str, str], request: Request) -> list[pd.DataFrame]:
    """Read every sheet. In a workbook, those with no tracks are named and passed over."""
    sheets = [Sheet(text, request, name) for name, text in texts.items()]
    if "" in texts:
        return sheet_tracks(sheets[0], request)
    headed = [sheet for sheet in sheets if _has_header(sheet)]
    parts = []
    for sheet in sheets:
        own = replace(request, notes=[])
        try:
            if headed and sheet not in headed:
                raise NoTableError("it has no header of times and positions, as other sheets do")
            parts += sheet_tracks(sheet, own)
        except NoTableError as error:
            request.notes.append(f"sheet {sheet.name!r} is not read: {error}")
        except ValueError as error:
            raise ValueError(f"sheet {sheet.name!r}: {error}") from None
        request.notes.extend(f"sheet {sheet.name!r}: {note}" for note in own.notes)
    if not parts:
        raise ValueError("no sheet holds tracks" if sheets else "no rows: every sheet is empty")
    return parts


def _has_header(sheet: Sheet) -> bool:
    try:
        return "t" in roles_named(find_header(sheet)[0], sheet.choices)
    except NoTableError:
        return False
