"""grades.csv, which the grader and the instructor both write in."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from ..marking.marking import Marks
from .spreadsheet import as_text, from_text, number, read_rows, write_rows, writing

FIRST_COLUMNS = [
    "student",
    "assignment",
    "score",
    "out_of",
    "written_score",
    "written_out_of",
    "notes",
]
# `auto_score` is what the grader gave, so that a `score` that was typed over can be told.
COLUMNS = [*FIRST_COLUMNS, "id", "late", "total", "total_out_of", "auto_score"]


@dataclass(frozen=True)
class Student:
    name: str
    id: str = ""
    late: bool = False


@dataclass(frozen=True)
class Total:
    student: Student
    assignment: str
    points: float
    out_of: float
    written_is_marked: bool


class Table:
    """The table as it is on disk now. Columns and rows that the instructor added are kept."""

    def __init__(self, path: Path) -> None:
        self.path = path
        rows, self._separator = read_rows(path) if path.exists() else ([COLUMNS], ",")
        # A title may have been typed above the header.
        names = [[cell.strip().lower() for cell in row] for row in rows]
        starts = [n for n, row in enumerate(names) if set(FIRST_COLUMNS) <= set(row)]
        if not starts:
            raise ValueError(f"{path} must have the columns {', '.join(FIRST_COLUMNS)}")
        self._above, header, self._rows = rows[: starts[0]], rows[starts[0]], rows[starts[0] + 1 :]
        header += [""] * (max(map(len, rows)) - len(header))
        self._header = header + [name for name in COLUMNS if name not in names[starts[0]]]
        self._column = {
            name.strip().lower(): n for n, name in reversed(list(enumerate(self._header)))
        }
        for row in self._rows:
            row += [""] * (len(self._header) - len(row))

    def _get(self, row: list[str], column: str) -> str:
        return from_text(row[self._column[column]]).strip()

    def _set(self, row: list[str], **values: object) -> None:
        for column, value in values.items():
            row[self._column[column]] = as_text(value) if isinstance(value, str) else f"{value:g}"

    def _find(self, student: Student, assignment: str) -> list[str] | None:
        for row in self._rows:
            if self._get(row, "assignment") != assignment:
                continue
            if student.id and self._get(row, "id"):
                # A spreadsheet drops an ID's leading zeros.
                if self._get(row, "id").lstrip("0") == student.id.lstrip("0"):
                    return row
            elif self._get(row, "student") == student.name.strip():
                return row
        return None

    def has(self, student: Student, assignment: str) -> bool:
        return self._find(student, assignment) is not None

    def enter(self, student: Student, marks: Marks) -> list[str]:
        """Add a result, or bring its row up to date. Return what the instructor should know."""
        row = self._find(student, marks.assignment)
        if row is None:
            self._rows.append(row := [""] * len(self._header))
        old, given = self._get(row, "score"), self._get(row, "auto_score")
        news = []
        if old and given and number(old) != number(given):
            news.append(f"your score of {old} was kept; the grader gives {marks.score}")
        else:
            self._set(row, score=marks.score)
            if old and number(old) != marks.score:
                news.append(f"the score was {old}, and is now {marks.score}")
        lost = [
            f"{p.name}: {p.reason}" for p in marks.parts if p.reason not in ("passed", "not run")
        ]
        self._set(row, student=student.name, id=student.id, assignment=marks.assignment)
        self._set(row, out_of=marks.out_of, written_out_of=marks.written_points)
        self._set(row, notes="; ".join(marks.notes + lost + news), auto_score=marks.score)
        self._set(row, late="late" if student.late else self._get(row, "late"))
        return news

    def _total(self, row: list[str]) -> Total:
        student = Student(
            self._get(row, "student"), self._get(row, "id"), bool(self._get(row, "late"))
        )
        assignment, values = self._get(row, "assignment"), {}
        for column in ("score", "out_of", "written_score", "written_out_of"):
            text = self._get(row, column) or ("0" if column == "written_score" else "")
            if (value := number(text)) is None:
                raise ValueError(
                    f"{self.path}: the {column} of {student.name!r} for {assignment} must be a "
                    f"number; got {text!r}"
                )
            values[column] = value
        if not 0 <= values["written_score"] <= values["written_out_of"]:
            raise ValueError(
                f"{self.path}: the written_score of {student.name!r} for {assignment} must be from "
                f"0 to {values['written_out_of']:g}; got {values['written_score']:g}"
            )
        points = values["score"] + values["written_score"]
        out_of = values["out_of"] + values["written_out_of"]
        return Total(student, assignment, points, out_of, bool(self._get(row, "written_score")))

    def _results(self) -> list[list[str]]:
        return [row for row in self._rows if self._get(row, "assignment")]

    def totals(self) -> list[Total]:
        """Add the written marks to the code's. A mark that is not a number is an error."""
        return [self._total(row) for row in self._results()]

    def back_up(self) -> None:
        """Keep the file as the instructor left it."""
        if self.path.exists():
            copy = self.path.with_name("grades-before.csv")
            with writing(copy):
                shutil.copyfile(self.path, copy)

    def save(self) -> None:
        for row in self._results():
            try:
                total = self._total(row)
            except ValueError:  # `totals` will name it; a long run should not stop for it
                self._set(row, total="")
            else:
                points = f"{total.points:g}"
                comma = self._separator == ";"  # as in the locales that part cells with it
                row[self._column["total"]] = points.replace(".", ",") if comma else points
                self._set(row, total_out_of=total.out_of)
        write_rows(self.path, [*self._above, self._header, *self._rows], self._separator)
