"""Grade each model answer and a blank handout, before any student's work."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from tqdm import tqdm

from ..marking.marking import Marks, mark
from ..running.parallel import compile_simulator, in_parallel
from ..running.running import Slot
from .course import model_answer, refuse_unsupported, sources, student_version

VERSIONS = {"model": model_answer, "blank": student_version}


def _faults(version: str, marks: Marks) -> Iterator[str]:
    for part in marks.parts:
        got = f"gets {part.earned:g} of {part.points:g} for {part.name}"
        if version == "blank" and part.earned:
            yield f"a blank handout {got}"
        elif version == "model" and part.reason != "passed":
            lines = (part.case or part.reason).splitlines()
            yield "\n      ".join([f"the model answer {got}", *lines])


def prove(names: list[str] | None, timeout: int) -> None:
    """Raise a `ValueError` unless each model answer gets full marks, and each blank none."""
    refuse_unsupported(names)
    notebooks = sources()
    todo = [(name, version) for name in names or notebooks for version in VERSIONS]
    compile_simulator(notebooks[name] for name, _ in todo)

    def work(job: tuple[str, str], slot: Slot) -> Marks:
        name, version = job
        with TemporaryDirectory() as folder:
            path = Path(folder, f"{name}.ipynb")
            nbformat.write(VERSIONS[version](notebooks[name]), path)
            return mark(name, notebooks[name], [path], timeout, slot)

    faults = []
    with closing(in_parallel(work, todo)) as results:
        progress = tqdm(results, "Grading models and blanks", total=len(todo), unit="notebook")
        for marks, (name, version) in zip(progress, todo, strict=True):
            faults += [f"{name}: {fault}" for fault in _faults(version, marks)]
            for note in marks.notes if version == "model" else ():
                tqdm.write(f"{name}: in the model answer, {note}")
    if faults:
        raise ValueError("\n  ".join(["Nothing was released.", *faults]))
