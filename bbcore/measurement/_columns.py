"""Pull the columns that matter out of a table's body, as text."""

import io
import re

import pandas as pd

from ._header import NAMES, Choices, Header, matches, name_and_unit

COMMENT = r"(?m)^(#(?!N/A|[A-Z/0]+[!?]).*|[ \t]+)$"  # but not a spreadsheet's error value


def uncalibrated(unit: str | None) -> bool:
    return unit is None or unit.lower().startswith(("frame", "pix", "px"))


def _looks_like_labels(cells: pd.Series) -> bool:
    return 2 * cells.nunique() <= len(cells) and not cells.str.contains(r"[.,]0*[1-9]").any()


def _cells(text: str, header: Header, wanted: set[int], notes: list[str]) -> pd.DataFrame:
    """Return the wanted columns as trimmed text, indexed by line number."""
    body = text.split("\n", header.first_line)[-1]
    body = re.sub(COMMENT, "", body)
    spare = header.width  # one column too many, to catch rows that overflow
    chunks = pd.read_csv(
        io.BytesIO(("\n" * (header.first_line + 1) + body).encode()),  # row n is line n
        sep=r"\s+" if header.separator == " " else header.separator,
        names=range(spare + 1),
        dtype=dict.fromkeys({*wanted, spare}, str),
        index_col=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        keep_default_na=False,
        na_values=[""],
        low_memory=False,
        chunksize=100_000,
    )
    parts, last = [], 0
    for chunk in chunks:
        last = chunk.index[-1]
        chunk = chunk.dropna(how="all")
        uneven = chunk[spare].notna()
        if header.separator == " ":  # a cell left out would shift the rest along
            uneven |= chunk[spare - 1].isna() & (spare - 1 in wanted or chunk[spare - 1].any())
        if uneven.any():
            raise ValueError(f"line {uneven.idxmax()} does not have {spare} cells, as others do")
        parts.append(chunk[sorted(wanted)].fillna(""))
    if joined := max(0, header.first_line + body.rstrip("\n").count("\n") + 1 - last):
        notes.append(f'{joined} lines lie inside quotes, and are not rows: is there a stray "?')
    return pd.concat(parts).apply(lambda cells: cells.str.strip())


def _guess_order(cells: pd.DataFrame, notes: list[str]) -> dict[str, int]:
    """Assign the columns of a table that has no header."""
    cells = cells.loc[:, (cells != "").any()]
    width, labels = cells.shape[1], _looks_like_labels(cells.iloc[:, 0])
    if list(cells.iloc[0]) == list(map(str, range(width))) and "." in cells.iloc[-1, -1]:
        notes.append(f"line {cells.index[0]} is read as data: delete it if it numbers the columns")
    if width > 4 or (width == 4 and not labels):
        raise ValueError(
            f"it has {width} columns and no header, which is ambiguous: "
            "number them from 0, as in track=0, t=1, x=2"
        )
    roles = (["track"] * (labels and width > 2) + ["t", "x", "y"])[:width]
    if width > 2:
        notes.append(f"no header, so the columns are taken as {', '.join(roles)}")
    return dict(zip(roles, cells.columns, strict=True))


def choose_columns(
    text: str, header: Header, choices: Choices, has_frame_time: bool, notes: list[str]
) -> tuple[dict[str, pd.Series], dict[str, str | None]]:
    """Return the cells and the unit of each role."""
    names = header.names or [str(column) for column in range(header.width)]
    found = {role: matches(header.names, role, choices) for role in NAMES}
    if not header.names and not choices:
        cells = _cells(text, header, set(range(header.width)), notes)
        found = {role: [column] for role, column in _guess_order(cells, notes).items()}
    else:
        for role, columns in found.items():
            if (not columns and role in ("t", "x", *choices)) or max([0, *columns]) >= len(names):
                asked = f" {choices[role]!r}" if role in choices else ""
                raise ValueError(f"no {role} column{asked} among {names}: name one with {role}=")
        if has_frame_time and uncalibrated(header.units[found["t"][0]]):
            found["t"] = matches(header.names, "t", choices, frames=True)
        taken = {found[role][0] for role in choices}
        found = {r: [c for c in cs if r in choices or c not in taken] for r, cs in found.items()}
        if not (found["t"] and found["x"]) or len(taken) < len(choices):
            raise ValueError(f"one column cannot play two parts; got {choices} for {names}")
        used = {column for columns in found.values() for column in columns}
        unused = set() if found["track"] else set(range(header.width)) - used
        cells = _cells(text, header, used | unused, notes)
        for column in sorted(unused):
            if cells[column].nunique() > 1 and _looks_like_labels(cells[column]):
                notes.append(f"read as one track: if {names[column]!r} labels tracks, pass track=")
        found["y"] = [column for column in found["y"] if (cells[column] != "").any()]
    chosen, units = {}, {}
    for role, (column, *others) in ((role, found[role]) for role in found if found[role]):
        if not all(cells[other].equals(cells[column]) for other in others):
            rivals = [names[i] for i in (column, *others)]
            raise ValueError(f"the {role} column is ambiguous, {rivals}: choose with {role}=")
        chosen[role] = cells[column].rename(names[column])
        counts_frames = name_and_unit(names[column])[0].startswith("frame")
        units[role] = "frame" if counts_frames else header.units[column]
    return chosen, units
