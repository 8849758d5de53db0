"""Make the student versions, or grade a folder of submissions."""

import argparse
from pathlib import Path

from .course import release, sources
from .grading import grade


def main() -> None:
    names = list(sources())
    parser = argparse.ArgumentParser("python -m assignments", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    releasing = commands.add_parser("release", help="make the student versions")
    releasing.add_argument("--output", type=Path, default=Path("assignments/release"))
    grading = commands.add_parser("grade", help="run and mark students' code, unsandboxed")
    grading.add_argument("submissions", type=Path, help="holds a folder for each student")
    grading.add_argument("--assignment", choices=names, help="by default, all of them")
    grading.add_argument("--output", type=Path, default=Path("grades"))
    grading.add_argument("--timeout", type=int, default=60, help="seconds for each cell")
    options = parser.parse_args()
    try:
        if options.command == "release":
            release(options.output)
        elif options.timeout < 1:
            parser.error(f"--timeout must be 1 or more; got {options.timeout}")
        else:
            chosen = [options.assignment] if options.assignment else names
            grade(options.submissions, options.output, chosen, options.timeout)
    except (ValueError, OSError) as error:
        parser.exit(1, f"{error}\n")
    print(f"Written to {options.output}")


if __name__ == "__main__":
    main()
