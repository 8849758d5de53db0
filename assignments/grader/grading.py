"""Grade a class, on all cores, saving each result as it comes."""

import os
import queue
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from tqdm import tqdm

import bbcore as bb

from .collecting.downloads import Submission, collect
from .marking.marking import Marks, find_work, mark
from .reading.matching import originals
from .releasing.course import sources
from .reporting import reports
from .reporting.reports import FEEDBACK
from .reporting.spreadsheet import FileInUseError
from .reporting.table import COLUMNS, Student, Table
from .running.running import Slot
from .running.sandbox import containment

__all__ = ["COLUMNS", "FEEDBACK", "grade"]
Job = tuple[Submission, str]


def _student(submission: Submission) -> Student:
    return Student(submission.name, submission.id, submission.late)


def _named(submissions: list[Submission], who: str) -> Submission:
    found = [one for one in submissions if one.id == who]
    found = found or [one for one in submissions if one.name.casefold() == who.casefold()]
    if len(found) != 1:
        known = ", ".join(f"{one.name} {one.id}".strip() for one in found or submissions)
        raise ValueError(f"--student must be one student's name or ID; got {who!r}, among: {known}")
    return found[0]


def _assignments_in(submissions: list[Submission]) -> list[str]:
    """Return what a course site's download is of: usually one assignment."""
    handouts = {name: originals(name, source) for name, source in sources().items()}
    counts = Counter(
        name
        for one in submissions
        for name in handouts
        if find_work(name, handouts[name], one.files)[0]
    )
    if not counts:
        raise ValueError(
            "nothing in the download is one of the assignments: name it with --assignment"
        )
    return [name for name in handouts if 2 * counts[name] > max(counts.values())]


def _slots(jobs: int | None, stop: threading.Event) -> list[Slot]:
    if not hasattr(os, "sched_getaffinity"):
        return [Slot(None, stop) for _ in range(jobs or os.cpu_count() or 1)]
    cores = sorted(os.sched_getaffinity(0))
    first = os.getpid()  # so that two small runs at once seldom choose the same core
    return [Slot(cores[(first + n) % len(cores)], stop) for n in range(jobs or len(cores))]


def _in_parallel(
    work: Callable[[Job, Slot], Marks], todo: list[Job], jobs: int | None
) -> Generator[Marks, None, None]:
    """Yield the results in order. Closing this stops whatever still runs."""
    stop, free = threading.Event(), queue.SimpleQueue[Slot]()
    for slot in (slots := _slots(jobs, stop)):
        free.put(slot)

    def in_a_slot(job: Job) -> Marks:
        slot = free.get()
        try:
            return work(job, slot)
        finally:
            free.put(slot)

    with ThreadPoolExecutor(len(slots)) as pool:
        try:
            yield from pool.map(in_a_slot, todo)
        finally:
            stop.set()


def _record(output: Path, submission: Submission, marks: Marks) -> None:
    table = Table(output / "grades.csv")  # afresh, since marks may be typed in meanwhile
    news = table.enter(_student(submission), marks)
    reports.write_pages(output, _student(submission), marks, submission.notes + news)
    table.save()  # last, because a row tells a resumed run that all is done


def _record_when_closed(output: Path, submission: Submission, marks: Marks) -> None:
    """Wait for a table that was opened during the run. The grading goes on meanwhile."""
    told = False
    while True:
        try:
            _record(output, submission, marks)
            return
        except FileInUseError as error:
            if not told:
                advice = "If it is open in a spreadsheet, save and close it there."
                tqdm.write(f"Waiting to write {error.path}. {advice}", sys.stderr)
                told = True
            time.sleep(1)


def _grade_all(todo: list[Job], output: Path, timeout: int, jobs: int | None) -> None:
    notebooks = sources()
    if any("simulate(" in cell.source for _, name in todo for cell in notebooks[name].cells):
        # Compiled here once, or each student's checks would spend their time on it.
        bb.simulate(bb.Model(bb.Periodic(2), 0.5), 10, 2, times=range(10), rng=0)

    def work(job: Job, slot: Slot) -> Marks:
        submission, name = job
        return mark(name, notebooks[name], submission.files, timeout, slot)

    with closing(_in_parallel(work, todo, jobs)) as results:
        progress = tqdm(results, "Grading", total=len(todo), unit="notebook")
        for marks, (submission, _) in zip(progress, todo, strict=True):
            _record_when_closed(output, submission, marks)


def grade(
    submissions: Path,
    output: Path,
    names: list[str] | None,
    timeout: int,
    *,
    resume: bool = False,
    students: Sequence[str] = (),
    jobs: int | None = None,
) -> None:
    """Grade the assignments in `names`, from a folder or a course site's download.

    With no `names`, grade what a download holds, or for a plain folder all the assignments.
    `resume` grades only what the table lacks, and `students` names those to grade again.
    """
    path = output / "grades.csv"
    if path.exists() and not (resume or students):  # it may hold marks that were typed in
        raise ValueError(
            f"{path} already exists: add --resume to finish it, or --student to regrade one "
            "student, or choose another --output"
        )
    table = Table(path)
    with TemporaryDirectory() as workspace:
        download = collect(submissions, Path(workspace))
        if names is None:
            names = _assignments_in(download.submissions) if download.site else list(sources())
        again = [_named(download.submissions, who) for who in students]
        todo = [
            (one, name)
            for one in download.submissions
            for name in names
            if one in again or ((resume or not again) and not table.has(_student(one), name))
        ]
        output.mkdir(parents=True, exist_ok=True)
        table.back_up()
        print(containment(), flush=True)
        table.save()
        _grade_all(todo, output, timeout, jobs)
    print(reports.write_summary(output, download.notes))
