"""Grade a folder of submissions into a CSV file and a feedback page for each student."""

import csv
from collections import defaultdict
from pathlib import Path

import jinja2

from .course import sources
from .marking import Marks, mark

COLUMNS = ["student", "assignment", "score", "out_of", "written_score", "written_out_of", "notes"]
FEEDBACK = jinja2.Template(
    (Path(__file__).parent / "feedback.html").read_text(encoding="utf-8"), autoescape=True
)


def _students(submissions: Path) -> dict[str, list[Path]]:
    """Return each student's notebooks: a folder named after them, or one such notebook."""
    files = defaultdict(list)
    for entry in sorted(submissions.iterdir()):
        if entry.name.startswith((".", "__MACOSX")):
            continue
        if entry.is_dir():
            found = {path: path.relative_to(entry).parts for path in entry.rglob("*.ipynb")}
            files[entry.name] += [
                path for path, parts in found.items() if not any(p.startswith(".") for p in parts)
            ]
        elif entry.suffix == ".ipynb":
            files[entry.stem].append(entry)
        else:
            print(f"Skipped {entry.name!r}: it is neither a folder nor a notebook.")
    return files


def _as_text(value: str) -> str:
    """Stop a spreadsheet from reading `value` as a formula."""
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value


def _row(student: str, marks: Marks) -> list[object]:
    lost = [f"{p.name}: {p.reason}" for p in marks.parts if p.reason not in ("passed", "not run")]
    score, out_of = sum(p.earned for p in marks.parts), sum(p.points for p in marks.parts)
    notes = _as_text("; ".join(marks.notes + lost))
    return [_as_text(student), marks.assignment, score, out_of, "", marks.written_points, notes]


def grade(submissions: Path, output: Path, names: list[str], timeout: int) -> None:
    """Grade the assignments in `names`. Each student's results are saved as they come."""
    if not submissions.is_dir() or not (students := _students(submissions)):
        raise ValueError(f"{submissions} must be a folder with a folder for each student")
    table = output / "grades.csv"
    if table.exists():  # it may hold written marks that were typed in
        raise ValueError(f"{table} already exists: move it, or choose another --output")
    (output / "feedback").mkdir(parents=True, exist_ok=True)
    notebooks = sources()
    with table.open("w", newline="", encoding="utf-8-sig", errors="replace") as file:
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for student, files in students.items():
            results = [mark(name, notebooks[name], files, timeout) for name in names]
            writer.writerows(_row(student, marks) for marks in results)
            file.flush()
            page = FEEDBACK.render(student=student, results=results)
            (output / "feedback" / f"{student}.html").write_text(page, "utf-8", "replace")
            print(f"Graded {student!r}")
