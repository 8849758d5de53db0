"""Turn a column's cells into numbers or IDs. The cells are either all text or all numbers."""

import contextlib
import re
from decimal import Decimal, InvalidOperation
from itertools import product

import numpy as np
import pandas as pd

NUMBER = re.compile(r"[-+−]?(\d+([.,]\d+)*\.?|[.,]\d+)([eE][-+]?\d+)?")
MISSING = ("", "nan", "na", "n/a", "#n/a", "none", "null")
# Looking up every mixture of cases is quicker than lowering a million cells.
MISSING_IN_ANY_CASE = {
    "".join(letters)
    for word in MISSING
    for letters in product(*zip(word, word.upper(), strict=True))
}


def count_numbers(cells: list[str]) -> int:
    return sum(bool(NUMBER.fullmatch(cell)) for cell in cells)


def is_text(cells: pd.Series) -> bool:
    return cells.dtype.kind not in "iuf"


def is_missing(cells: pd.Series) -> pd.Series:
    return cells.isin(MISSING_IN_ANY_CASE) if is_text(cells) else cells.isna()


def is_empty(cells: pd.Series) -> bool:
    return is_missing(cells.head(1)).all() and is_missing(cells).all()


def has_fractions(cells: pd.Series) -> bool:
    if is_text(cells):
        cells = cells[cells.astype(str).str.contains("[.,]", na=False)]  # 1e-6 may be a label
    return bool((roughly(cells) % 1 > 0).any())


def looks_like_labels(cells: pd.Series) -> bool:
    if has_fractions(cells.head(1000)):  # settles most columns at no cost
        return False
    labels = cells.drop_duplicates()
    return 2 * len(labels) <= len(cells) and not has_fractions(labels)


def roughly(cells: pd.Series) -> pd.Series:
    """Return the cells as numbers, with either decimal mark, and NaN for any that are not."""
    with contextlib.suppress(TypeError, ValueError):  # the usual case, and much the quickest
        return cells.astype(float)
    plain = cells.astype(str).str.replace(",", ".").str.replace("−", "-")
    # to_numeric knows a number, but may change its last digit.
    return plain.where(pd.to_numeric(plain, errors="coerce").notna()).astype(float)


def place(bad: pd.Series) -> str:
    """Name the first line that is `bad`."""
    return f"{bad.index.name} {bad.idxmax()}"


def refuse(bad: pd.Series, cells: pd.Series, cause: str) -> None:
    """Raise at the first of `cells` that is `bad`."""
    if bad.any():
        cell = str(cells[bad.idxmax()])
        raise ValueError(f"{place(bad)}, column {cells.name!r}: {cell!r:.60} {cause}")


def find_decimal(columns: list[pd.Series], separator: str) -> str:
    """Return the decimal mark, unless it might be grouping thousands."""
    columns = [cells for cells in columns if is_text(cells)]
    texts = ["".join(cells.to_numpy()) for cells in columns]
    if separator != ";" and not any("," in text for text in texts):
        return "."
    counts = {mark: sum(text.count(mark) for text in texts) for mark in ".,"}
    if counts["."] and separator == ";":  # a sign of a country where points group thousands
        _refuse_thousands(columns, ".")
    if counts[","]:
        _refuse_thousands(columns, ",")
    return "," if counts[","] > counts["."] else "."


def _refuse_thousands(columns: list[pd.Series], mark: str) -> None:
    """Raise if each mark could group thousands, and a column also has numbers without one."""
    grouped = re.compile(rf"-?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([.,]\d*)?")
    if all(grouped.fullmatch(cell) for cells in columns for cell in cells if mark in cell):
        cause = f"is ambiguous: remove thousands marks, or pass decimal={mark!r} if it has none"
        for cells in columns:
            marked = cells.str.contains(mark, regex=False)
            if not marked.all():
                refuse(marked, cells, cause)


def to_numbers(cells: pd.Series, decimal: str) -> pd.Series:
    """Convert one column exactly, or say which cell is not a number."""
    numbers = roughly(cells)
    bad, other = ~np.isfinite(numbers), "," if decimal == "." else "."
    if is_text(cells) and (bad.any() or re.search(f"[_{other}]", "".join(cells.to_numpy()))):
        for pattern, cause in (
            ("^=", "is a formula with no saved value: open the workbook in Excel, and save it"),
            (r"^\d+[-/:]\d", "is not a finite number, but a date or a clock time: use numbers"),
            (f"[{other}]", f"has a {other!r}: use one mark, {decimal!r}, and none for thousands"),
        ):
            refuse(cells.str.contains(pattern), cells, cause)
        bad |= cells.str.contains("_")  # which Python allows in a number
    refuse(bad, cells, "is not a finite number")
    return numbers


def whole_number(label: object) -> int | None:
    """Return the integer that a label stands for, however it is written, or None."""
    with contextlib.suppress(InvalidOperation):
        number = Decimal(str(label).replace(",", ".").replace("−", "-"))
        if abs(number) < 2**63 and number % 1 == 0:
            return int(number)
    return None


def to_ids(cells: pd.Series, notes: list[str]) -> pd.Series:
    """Make the IDs integers if all are whole numbers, and otherwise text."""
    codes, labels = pd.factorize(cells)
    numbers = [whole_number(label) for label in labels]
    if None not in numbers:
        return pd.Series(np.array(numbers, np.int64)[codes], cells.index)
    is_word = np.array([not NUMBER.fullmatch(str(label)) for label in labels])
    words = pd.Series(is_word[codes], cells.index)
    if 0 < words.mean() < 0.5:
        notes.append(f"{place(words)} has a track ID that is not a number, as most are")
    return cells.astype(str)
