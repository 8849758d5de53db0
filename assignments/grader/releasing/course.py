"""The instructor's notebooks, and the student versions made from them."""

import copy
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors

SOURCE = Path(__file__).parents[2] / "source"
EARLIER = Path(__file__).parents[2] / "earlier"


def sources() -> dict[str, NotebookNode]:
    """Return each assignment's notebook, with its solutions and hidden tests, by name."""
    return {path.stem: nbformat.read(path, 4) for path in sorted(SOURCE.glob("*/*.ipynb"))}


def earlier_handouts(name: str) -> list[NotebookNode]:
    """Return the student versions that were released before today's."""
    return [nbformat.read(path, 4) for path in sorted(EARLIER.glob(f"*/{name}.ipynb"))]


def student_version(source: NotebookNode) -> NotebookNode:
    notebook = copy.deepcopy(source)
    for step in (
        preprocessors.LockCells,
        preprocessors.ClearSolutions,
        preprocessors.ClearOutput,
        preprocessors.ClearHiddenTests,
        preprocessors.ClearMarkScheme,
        preprocessors.ComputeChecksums,
    ):
        notebook, _ = step().preprocess(notebook, {})
    return notebook


def release(folder: Path) -> None:
    """Write the student versions into `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, source in sources().items():
        nbformat.write(student_version(source), folder / f"{name}.ipynb")
