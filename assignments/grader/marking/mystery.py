"""The answer to the mystery track, which differs from student to student."""

from bbcore.classroom import mystery_model, tidy_id

from ..reading.notebooks import Cell

ASSIGNMENT = "4-mystery"


def typed_id(student_id: str) -> str:
    """Return the ID as the track is drawn from it, or "" if it was left blank."""
    try:
        return tidy_id(student_id)
    except ValueError:
        return ""


def answer(cells: list[Cell], student_id: str) -> str:
    """Say which track this notebook's author was given."""
    if any("PACKED = " in cell.source for cell in cells):
        return "This handout holds its data, the same for everyone: a spacing of 7 and p = 0.12."
    if not typed_id(student_id):
        return "No student ID was filled in, so this student had no mystery track."
    model = mystery_model(student_id)
    spacing = round(1 / model.bridges.density)
    return f"The track for the ID {student_id!r} has a spacing of {spacing} and p = {model.p:g}."
