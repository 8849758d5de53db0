"""What grading leaves to be read: a page for each student, one for their marker, and a list."""

import json
import os
import re
from collections import Counter
from dataclasses import asdict, dataclass, field
from pathlib import Path

import jinja2

from ..marking.marking import Marks, Part
from ..reading.notebooks import Cell
from ..running.sandbox import containment
from .table import Student

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"), autoescape=True
)
FEEDBACK, MARKING, INDEX = map(
    _TEMPLATES.get_template, ("feedback.html", "marking.html", "index.html")
)


@dataclass
class Record:
    """All that is known of one student, kept so that a later run can add to their pages."""

    student: Student
    results: dict[str, Marks] = field(default_factory=dict)
    # For the instructor alone: doubts about the download, and about each assignment's row
    doubts: dict[str, list[str]] = field(default_factory=dict)


def file_stem(student: Student) -> str:
    """Return a file name of the student's own. One from a course site may hold anything."""
    if not student.id:
        return student.name  # which was a file's or a folder's name already
    words = student.name if student.id == student.name else f"{student.name[:60]} {student.id}"
    return re.sub(r"[^\w @+,.-]", "_", words).strip(". ")


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    draft.write_text(text, "utf-8", "replace")
    os.replace(draft, path)


def _load(path: Path) -> Record:
    stored = json.loads(path.read_text("utf-8"))
    record = Record(Student(**stored["student"]), doubts=stored["doubts"])
    for name, fields in stored["results"].items():
        fields["parts"] = [Part(**part) for part in fields["parts"]]
        fields["cells"] = [Cell(**cell) for cell in fields["cells"]]
        record.results[name] = Marks(**fields)
    return record


def write_pages(output: Path, student: Student, marks: Marks, doubts: list[str]) -> None:
    stem = file_stem(student)
    path = output / "records" / f"{stem}.json"
    record = _load(path) if path.exists() else Record(student)
    record.student = student
    record.results[marks.assignment], record.doubts[marks.assignment] = marks, doubts
    _write(path, json.dumps(asdict(record)))
    results = [record.results[name] for name in sorted(record.results)]
    page = FEEDBACK.render(student=student.name, results=results)
    _write(output / "feedback" / f"{stem}.html", page)
    page = MARKING.render(student=student, results=results, doubts=record.doubts)
    _write(output / "marking" / f"{stem}.html", page)


def _reasons_to_look(record: Record, marks: Marks, typed_ids: Counter[str]) -> list[str]:
    reasons = record.doubts[marks.assignment] + marks.notes
    if marks.mystery_id and typed_ids[marks.mystery_id] > 1:
        reasons.append("another student typed the same ID, and so had the same mystery track")
    zeros = [part for part in marks.parts if not part.earned and part.reason != "not run"]
    return reasons + [f"zero for {part.name}: {part.reason}" for part in zeros]


def write_summary(output: Path, general: list[str]) -> str:
    """Write the index of the marking pages, and the list to check by hand, which is returned."""
    records = [_load(path) for path in sorted((output / "records").glob("*.json"))]
    results = [(record, marks) for record in records for marks in record.results.values()]
    typed_ids = Counter(marks.mystery_id for _, marks in results)
    rows, lines = [], [f"  {note}" for note in general]
    for record, marks in results:
        reasons = _reasons_to_look(record, marks, typed_ids)
        rows.append((record.student, file_stem(record.student), marks, reasons))
    for student, _, marks, reasons in sorted(rows, key=lambda row: row[2].score > 0):
        if reasons:
            who = f"{student.name} ({student.id})" if student.id else student.name
            lines.append(f"  {who}, {marks.assignment}: {marks.score} of {marks.out_of}")
            lines += [f"    - {reason}" for reason in reasons]
    # A student's error message must not steer the instructor's terminal.
    lines = ["".join(c if c.isprintable() else " " for c in line) for line in lines]
    heading = "Check by hand:" if lines else "Check by hand: nothing."
    text = "\n".join([heading, *lines, "", containment()])
    _write(output / "check-by-hand.txt", text + "\n")
    _write(output / "marking.html", INDEX.render(rows=rows))
    return text
