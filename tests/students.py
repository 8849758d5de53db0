"""Made-up submissions."""

from assignments.course import sources, student_version

SOURCES = sources()


def submission(name, *edits):
    """Return the student version filled in with the model answers, after (old, new) edits."""
    notebook = student_version(SOURCES[name])
    for cell, source in zip(notebook.cells, SOURCES[name].cells, strict=True):
        if cell.metadata.get("nbgrader", {}).get("solution"):
            cell.source = source.source
    for old, new in edits:
        (cell,) = [cell for cell in notebook.cells if old in cell.source]
        cell.source = cell.source.replace(old, new)
    return notebook
