"""Make the student versions, grade a class, or total the marks for a gradebook."""

import argparse
import io
import sys
from pathlib import Path

from .grader.grading import grade
from .grader.releasing.course import release, sources
from .grader.reporting.gradebooks import fill
from .grader.reporting.table import Table


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be 1 or more; got {text}")
    return int(text)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m assignments", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    releasing = commands.add_parser("release", help="make the student versions")
    releasing.add_argument("--output", type=Path, default=Path("assignments/release"))

    grading = commands.add_parser("grade", help="run and mark students' code")
    add = grading.add_argument
    add("submissions", type=Path, help="a course site's download, or a folder for each student")
    add(
        "--timeout",
        type=positive,
        default=60,
        help="seconds of work or sleep for each statement or check",
    )
    add("--resume", action="store_true", help="grade only what the table lacks")
    add("--student", action="append", default=[], help="regrade this name or ID; may be repeated")
    add("--jobs", type=positive, help="how many to grade at once; by default, one on each core")

    totalling = commands.add_parser("total", help="add the written marks, and fill in a gradebook")
    for command in (grading, totalling):
        add = command.add_argument
        add("--assignment", choices=list(sources()), help="by default, all that are there")
        add("--output", type=Path, default=Path("grades"), help="the folder of grades.csv")
        add("--gradebook", type=Path, help="an export from Canvas or Moodle, to fill in a copy of")
        add("--column", help="the gradebook's column, if its name does not tell")
    return parser


def total(options: argparse.Namespace) -> None:
    table = Table(options.output / "grades.csv")
    if not table.path.exists():
        raise ValueError(
            f"{table.path} does not exist: grade first, or name its folder with --output"
        )
    totals = [one for one in table.totals() if options.assignment in (None, one.assignment)]
    if options.command == "total":  # `grade` has done so already
        table.back_up()
    table.save()
    if unmarked := [one for one in totals if not one.written_is_marked]:
        names = ", ".join(dict.fromkeys(repr(one.student.name) for one in unmarked))
        print(f"No written mark yet, so the total is for the code alone: {names}")
    if options.gradebook:
        print(fill(options.gradebook, totals, options.output / "upload.csv", options.column))


def main(words: list[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # its encoding may lack a letter of a name
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = make_parser()
    options = parser.parse_args(words)
    try:
        if options.command == "release":
            release(options.output)
        if options.command == "grade":
            grade(
                options.submissions,
                options.output,
                [options.assignment] if options.assignment else None,
                options.timeout,
                resume=options.resume,
                students=options.student,
                jobs=options.jobs,
            )
        if options.command == "total" or (options.command == "grade" and options.gradebook):
            total(options)
    except (ValueError, OSError) as error:
        parser.exit(1, f"{error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "Stopped. The rows so far are saved: add --resume to go on.\n")
    print(f"Written to {options.output}")


if __name__ == "__main__":
    main()
