"""Work out which of a student's cells are which of the handout's, with or without metadata."""

import re
from dataclasses import dataclass
from typing import Literal

from nbformat import NotebookNode
from nbgrader import utils

from ..releasing.course import earlier_handouts, student_version
from .notebooks import Cell

Role = Literal["text", "given", "answer", "check", "written"]


@dataclass(frozen=True, eq=False)
class Original:
    """One cell of an assignment."""

    role: Role
    grade_id: str | None
    points: int
    full: str  # with the solution or the hidden tests
    released: list[str]  # as handed out today, and then in earlier versions

    def is_untouched(self, cell: Cell) -> bool:
        return any(_without_spaces(cell.source) == _without_spaces(text) for text in self.released)


def _without_spaces(text: str) -> str:
    return "".join(text.split())


def _lines(text: str) -> set[str]:
    return {_without_spaces(line) for line in text.splitlines() if len(line.strip()) > 20}


def _grade_id(cell: NotebookNode) -> str | None:
    return cell.metadata.get("nbgrader", {}).get("grade_id")


def _key(cell: NotebookNode) -> str:
    """Return what names a cell in every version: its ID, or else its heading."""
    return _grade_id(cell) or cell.source.partition("\n")[0]


def _role(cell: NotebookNode) -> Role:
    if utils.is_grade(cell):
        return "check" if cell.cell_type == "code" and not utils.is_solution(cell) else "written"
    if cell.cell_type != "code":
        return "text"
    return "given" if utils.is_locked(cell) else "answer"


def originals(name: str, source: NotebookNode) -> list[Original]:
    earlier = [cell for handout in earlier_handouts(name) for cell in handout.cells]
    found = []
    for cell, blank in zip(source.cells, student_version(source).cells, strict=True):
        released = [blank.source, *(old.source for old in earlier if _key(old) == _key(cell))]
        points = cell.metadata.get("nbgrader", {}).get("points", 0)
        found.append(Original(_role(cell), _grade_id(cell), points, cell.source, released))
    return found


def _resembles(cell: Cell, original: Original) -> bool:
    if original.role == "text":
        heading = cell.source.strip().partition("\n")[0]
        return cell.kind != "code" and heading == original.full.partition("\n")[0]
    if original.is_untouched(cell):
        return True
    if cell.kind != "code" or original.role == "written":
        return False
    if original.role == "answer":
        names = re.findall(r"(?m)^def (\w+)", original.released[0])
        return any(re.search(rf"(?m)^def {name}\b", cell.source) for name in names)
    theirs = _lines(cell.source)
    return any(2 * len(theirs & ours) > len(ours) for ours in map(_lines, original.released))


def match(cells: list[Cell], handout: list[Original]) -> list[Original | None]:
    """Return the original of each cell, or None for one of the student's own."""
    by_id = {original.grade_id: original for original in handout if original.grade_id}
    # Where cells were merged, a check in one matters most, and then an answer.
    ranked = sorted(handout, key=lambda one: (one.role != "check", one.role != "answer"))
    matches = []
    for cell in cells:
        alike = (original for original in ranked if _resembles(cell, original))
        matches.append(by_id.get(cell.grade_id or "") or next(alike, None))
    return matches


def holds_assignment(matches: list[Original | None]) -> bool:
    """The set-up, and the blank for a written answer, are the same in every assignment."""
    return any(original and original.role in ("answer", "check") for original in matches)


def places(check: Original, matches: list[Original | None], handout: list[Original]) -> list[int]:
    """Return the cells after which to run `check`: each copy of it, or where it used to be."""
    if copies := [n for n, original in enumerate(matches) if original is check]:
        return copies
    later = handout[handout.index(check) + 1 :]
    following = (n for n, original in enumerate(matches) if original in later)
    return [max(next(following, len(matches)) - 1, 0)]


def changes(
    cells: list[Cell], matches: list[Original | None], handout: list[Original]
) -> list[str]:
    """Describe what has happened to the handout's cells."""
    notes = []
    if not any(cell.grade_id for cell in cells):
        notes.append("the cells have no metadata, and were recognised by their text")
    for original in handout:
        if original.role not in ("given", "check"):
            continue
        copies = [cell for cell, found in zip(cells, matches, strict=True) if found is original]
        if not copies:
            notes.append(f"the cell {original.grade_id} was deleted, and the original was used")
        elif not any(map(original.is_untouched, copies)):
            notes.append(f"the cell {original.grade_id} was edited, and the original was used")
        elif len(copies) > 1:
            notes.append(f"the cell {original.grade_id} was copied, and every copy was run")
    return notes


def written_answers(
    cells: list[Cell], matches: list[Original | None], handout: list[Original]
) -> list[str]:
    """Return the student's own prose, and cells of any kind from the last question on."""
    question = [original for original in handout if original.role == "text"][-1]
    answers, asked = [], False
    for cell, original in zip(cells, matches, strict=True):
        asked = asked or original is question
        if not cell.source.strip() or (original and original.is_untouched(cell)):
            continue
        if cell.kind != "code" or asked or (original and original.role == "written"):
            answers.append(cell.source)
    return answers
