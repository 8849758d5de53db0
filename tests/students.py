"""Made-up submissions."""

import csv

import nbformat

from assignments.grader.releasing.course import earlier_handouts, sources, student_version

SOURCES = sources()


def cell_named(notebook, grade_id):
    return next(
        c for c in notebook.cells if c.metadata.get("nbgrader", {}).get("grade_id") == grade_id
    )


def submission(name, *edits, first_version=False):
    """Return the student version filled in with the model answers, after (old, new) edits."""
    notebook = earlier_handouts(name)[0] if first_version else student_version(SOURCES[name])
    for cell in notebook.cells:
        if cell.metadata.get("nbgrader", {}).get("solution"):
            cell.source = cell_named(SOURCES[name], cell.metadata.nbgrader.grade_id).source
    for old, new in edits:
        (cell,) = [cell for cell in notebook.cells if old in cell.source]
        cell.source = cell.source.replace(old, new)
    return notebook


def save(folder, notebook, name):
    folder.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, folder / f"{name}.ipynb")
    return folder / f"{name}.ipynb"


def rows(output, name="grades.csv"):
    with (output / name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
