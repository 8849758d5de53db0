"""Step 1: read a path or an open file, and decode it."""

import codecs
import os
from typing import IO, Any

from .records import Request
from .step1_text_formats import AS_CSV, refuse_other_formats
from .step1_text_workbook import is_workbook, sheets_as_text

MAX_BYTES = 500_000_000
File = str | os.PathLike[str] | IO[str] | IO[bytes]


def read_texts(source: File, encoding: str | None, request: Request) -> dict[str, str]:
    """Return the text of each sheet by its name. A text file is one sheet, with no name."""
    content = _content(source)
    if isinstance(content, bytes):
        if is_workbook(content):
            return sheets_as_text(content, request.decimal or ".")
        refuse_other_formats(content)
        content = decode(content, encoding)
    elif encoding:
        request.notes.append("encoding is not used, because the file is already open as text")
    refuse_other_formats(content)  # such as XML in UTF-16
    return {"": content}


def _content(source: File) -> str | bytes:
    if isinstance(source, str | os.PathLike):
        if not os.path.exists(source):  # a file's own name may start with ~
            source = os.path.expanduser(source)
        _check_size(os.path.getsize(source))
        with open(source, "rb") as file:
            return _content(file)
    pieces: list[Any] = []
    size = 0  # which a stream does not tell beforehand
    try:
        while piece := source.read(2**24):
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
        raise ValueError(f"it has {size:,} bytes or more, and the limit is {MAX_BYTES:,}: split it")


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
        before, nul, _ = text.partition("\0")
        if not nul:
            return text
        if len(before) > 3:  # a wrong encoding shows one at once
            line = len(f"{before}.".splitlines())
            raise ValueError(f"line {line} has a NUL byte: delete it, or {AS_CSV}")
    raise ValueError(
        f"it is not text in {' or '.join(guesses)}: name its encoding with encoding=. "
        f"If it is not text at all, {AS_CSV}"
    )
