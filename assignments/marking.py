"""Mark one student's work on one assignment.

nbgrader's own feedback shows the hidden tests, so this module runs them itself. It keeps
nothing that they, or the student's code, say while they run.
"""

import builtins
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from .course import student_version
from .running import Fault, run_cells

MAX_BYTES = 50_000_000


@dataclass
class Part:
    name: str
    points: int
    earned: int
    reason: str


@dataclass
class Marks:
    assignment: str
    parts: list[Part]
    written_points: int  # for the instructor to award
    written_answers: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def _info(cell: NotebookNode) -> dict:
    return cell.metadata.get("nbgrader", {})


def _by_id(notebook: NotebookNode) -> dict[str, NotebookNode]:
    """Index the course's cells. Of copies of one cell, the last counts, as when it is run."""
    return {_info(cell)["grade_id"]: cell for cell in notebook.cells if "grade_id" in _info(cell)}


def _find(
    name: str, blank: dict[str, NotebookNode], files: list[Path], notes: list[str]
) -> NotebookNode | None:
    """Return the notebook that holds this assignment's cells, whatever it is called."""
    expected, found = f"{name}.ipynb", []
    for path in sorted(files, key=lambda path: (path.name != expected, path)):
        try:
            if path.stat().st_size > MAX_BYTES:
                raise ValueError(f"it is larger than {MAX_BYTES:,} bytes")
            notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), 4)
            if blank.keys() & _by_id(notebook).keys():
                found.append((path.name, notebook))
            elif path.name == expected:
                notes.append(f"{expected} has none of the assignment's cells: start from ours")
        except Exception as error:  # nbformat raises many kinds
            notes.append(f"{path.name} is broken and could not be read ({str(error)[:80]})")
    if not found:
        notes.append(f"missing: no readable notebook for {name}")
        return None
    if len(found) > 1:
        untouched = {cell.source for cell in blank.values()}
        found.sort(key=lambda pair: all(c.source in untouched for c in _by_id(pair[1]).values()))
        notes.append(f"{len(found)} notebooks hold this assignment, and {found[0][0]} was graded")
    elif found[0][0] != expected:
        notes.append(f"renamed: {found[0][0]} was graded as {expected}")
    return found[0][1]


def _changes(work: NotebookNode, blank: dict[str, NotebookNode]) -> Iterator[str]:
    theirs = _by_id(work)
    for key, cell in blank.items():
        if key not in theirs:
            yield f"the cell {key} was deleted"
        elif _info(cell)["locked"] and theirs[key].source.strip() != cell.source.strip():
            yield f"the cell {key} was edited, and the original was used"


def _say(fault: Fault) -> str:
    if fault.kind == "NotImplementedError":
        return "not attempted"
    return f"{fault.kind}: {fault.message}" if fault.kind else fault.message


def _reason(visible: Fault | None, hidden: Fault | None) -> str:
    if hidden is None:
        return "passed"
    if visible:
        return f"self-check: {_say(visible)}"
    if not hidden.kind:
        return f"hidden test: {hidden.message}"
    if hidden.kind != "AssertionError" and hasattr(builtins, hidden.kind):
        return f"hidden test: your code raised {hidden.kind} for other parameters"
    return "hidden test: the result is wrong for other parameters"


def mark(name: str, source: NotebookNode, files: list[Path], timeout: int) -> Marks:
    """Mark the notebook among `files` that answers `source`. Trouble becomes a note."""
    handout = student_version(source)
    full, blank = _by_id(source), _by_id(handout)
    points = {key: _info(cell)["points"] for key, cell in full.items() if _info(cell)["grade"]}
    parts = [
        Part(key, points[key], 0, "not run") for key in points if full[key].cell_type == "code"
    ]
    tests = [part.name for part in parts]
    marks = Marks(name, parts, sum(points[key] for key in points if key not in tests))
    try:
        work = _find(name, blank, files, marks.notes)
        if work is None:
            return marks
        marks.notes += _changes(work, blank)
        ours = {cell.source for cell in handout.cells}
        prose = [cell.source for cell in work.cells if cell.cell_type == "markdown"]
        marks.written_answers = [text for text in prose if text not in ours]
        cells = [(_info(c).get("grade_id"), c.source) for c in work.cells if c.cell_type == "code"]
        code = [blank[key].source if key in tests else text for key, text in cells]
        given = [c.source for key, c in blank.items() if _info(c)["locked"] and key not in tests]
        # The given cells run again, in case their names were reused. The hidden tests run
        # last, so that no message in the feedback can depend on them.
        faults = run_cells([*given, *code, *given, *(full[key].source for key in tests)], timeout)
    except Exception as error:  # one student's trouble must not stop the rest
        marks.notes.append(f"could not be graded ({type(error).__name__}): check it by hand")
        return marks
    visible = {}
    for number, ((key, _), fault) in enumerate(zip(cells, faults[len(given) :], strict=False), 1):
        if key in tests:
            visible[key] = fault
        elif fault and fault.kind != "NotImplementedError":
            marks.notes.append(f"code cell {number}: {_say(fault)}")
    for part, fault in zip(parts, faults[-len(tests) :], strict=True):
        part.earned = 0 if fault else part.points
        part.reason = _reason(visible.get(part.name), fault)
    return marks
