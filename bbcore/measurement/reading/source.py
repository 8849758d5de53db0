"""From a path or an open file to sheets of lines."""

import codecs
import os
from os import PathLike
from pathlib import Path
from typing import IO, Any

from .formats import AS_CSV, refuse_other_formats
from .lines import to_sheet
from .records import Request, Sheet
from .workbook import is_workbook, sheets_as_text

MAX_BYTES = 500_000_000
File = str | PathLike[str] | IO[str] | IO[bytes]


def read_sheets(source: File, request: Request) -> list[Sheet]:
    """Return the one sheet of a text file, or every sheet of a workbook."""
    content = _content(source)
    if isinstance(content, str):
        text = content
        if request.encoding:
            request.notes.append("encoding is not used, because the file is already open as text")
    elif is_workbook(content):
        sheets = sheets_as_text(content, request.decimal or ".")
        return [to_sheet(sheets[name], request, name) for name in sheets]
    else:
        refuse_other_formats(content)
        text = decode(content, request.encoding)
    refuse_other_formats(text)  # such as XML in UTF-16
    return [to_sheet(text, request)]


def _content(source: File) -> str | bytes:
    if isinstance(source, str | PathLike):
        if not os.path.exists(source):  # a file's own name may start with ~
            source = os.path.expanduser(source)
        _check_size(Path(source).stat().st_size)
        with open(source, "rb") as file:
            return _read_to_end(file)
    return _read_to_end(source)


def _read_to_end(file: IO[Any]) -> str | bytes:
    """Read in pieces, because a stream does not tell its size beforehand."""
    pieces, size = [], 0
    try:
        while piece := file.read(2**24):
            size += len(piece)
            _check_size(size)
            pieces.append(piece)
    except UnicodeDecodeError as error:
        raise ValueError(f"it is not text in {error.encoding}: open it with 'rb'") from None
    if not pieces:
        raise ValueError("no rows: it is empty, or it is open and has been read to its end")
    return "".join(pieces) if isinstance(pieces[0], str) else b"".join(pieces)


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ValueError(
            f"it has {size:,} bytes or more, and the limit is {MAX_BYTES:,}: split it by track"
        )


def decode(data: bytes, encoding: str | None) -> str:
    """With no byte-order mark and no `encoding`, try UTF-8 and then Windows-1252."""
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
            return text
    raise ValueError(
        f"it is not text in {' or '.join(guesses)}: name its encoding with encoding=. "
        f"If it is not text at all, {AS_CSV}"
    )
