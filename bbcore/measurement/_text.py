"""From a file's bytes to cells and numbers, however people have saved them."""

import codecs
import contextlib
import csv
import re
from pathlib import Path

import numpy as np
import pandas as pd

MAX_BYTES = 500_000_000
SEPARATORS = ("\t", ";", ",", "|", " ")
MISSING = ("", "nan", "na", "n/a", "#n/a", "none", "null")
NUMBER = re.compile(r"[-+−]?(\d+([.,]\d+)*\.?|[.,]\d+)([eE][-+]?\d+)?")


def read_text(path: Path, encoding: str | None) -> str:
    """Decode a file. With no mark and no `encoding`, try UTF-8 and then Windows-1252."""
    if (size := path.stat().st_size) > MAX_BYTES:
        raise ValueError(
            f"it has {size:,} bytes, and the limit is {MAX_BYTES:,}: split it by track"
        )
    data = path.read_bytes()
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"<?xml")):
        raise ValueError("it is a workbook, an archive or XML: save the table as CSV")
    if encoding:
        guesses = [encoding]
    elif data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        guesses = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        guesses = ["utf-16"]
    elif b"\0" in data[:2]:
        guesses = ["utf-16-le" if data[0] else "utf-16-be"]
    else:
        guesses = ["utf-8", "cp1252"]
    for guess in guesses:
        try:
            text = data.decode(guess)
        except (UnicodeDecodeError, LookupError):
            continue
        if "\0" not in text:
            return text.strip("\ufeff\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise ValueError(f"it is not text in {' or '.join(guesses)}: name its encoding with encoding=")


def split(line: str, separator: str) -> list[str]:
    """Split one line into trimmed cells."""
    if separator == " ":
        line = line.replace("\t", " ").strip()
    cells = next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def find_separator(lines: list[str]) -> str:
    """Return the separator that turns the largest share of these lines into numbers."""

    def score(separator: str) -> float:
        rows = [[cell for cell in split(line, separator) if cell] for line in lines]
        numbers = sum(bool(NUMBER.fullmatch(cell)) for row in rows if row[1:] for cell in row)
        return numbers / max(1, sum(map(len, rows)))

    return max(SEPARATORS, key=score)


def refuse(bad: pd.Series, cells: pd.Series, cause: str) -> None:
    """Raise at the first of `cells` that is `bad`. Their index is the line number."""
    if bad.any():
        line = bad.idxmax()
        raise ValueError(f"line {line}, column {cells.name!r}: {cells[line]!r:.60} {cause}")


def find_decimal(columns: list[pd.Series], separator: str) -> str:
    """Return the decimal mark, unless it might be grouping thousands."""
    if separator != ";" and not any("," in "".join(cells.to_numpy()) for cells in columns):
        return "."
    counts = {}
    for mark in ".,":
        marked = [cells.str.contains(mark, regex=False) for cells in columns]
        counts[mark] = sum(has.sum() for has in marked)
        if not counts[mark] or (mark == "." and separator != ";"):
            continue
        grouped = [
            c.str.fullmatch(rf"-?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([.,]\d*)?") for c in columns
        ]
        if all(has.equals(like) for has, like in zip(marked, grouped, strict=True)):
            cause = f"is ambiguous: remove thousands marks, or pass decimal={mark!r} if it has none"
            for cells, has in zip(columns, marked, strict=True):
                if not has.all():
                    refuse(has, cells, cause)
    return "," if counts[","] > counts["."] else "."


def to_numbers(cells: pd.Series, decimal: str) -> pd.Series:
    """Convert one column exactly, or say which cell is not a number."""
    if decimal == ".":
        with contextlib.suppress(ValueError):  # the usual case, and much the quickest
            numbers = cells.astype(float)
            if np.isfinite(numbers).all() and "_" not in "".join(cells.to_numpy()):
                return numbers
    other = "," if decimal == "." else "."
    cause = f"has a {other!r}, but the decimal mark is {decimal!r}: use one mark throughout"
    refuse(cells.str.contains(other, regex=False), cells, cause)
    plain = cells.str.replace(",", ".", regex=False).str.replace("−", "-", regex=False)
    refuse(~np.isfinite(pd.to_numeric(plain, errors="coerce")), cells, "is not a finite number")
    return plain.astype(float)
