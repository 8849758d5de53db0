"""The instructor's commands, on a class that has every kind of trouble."""

import csv
import os
import shutil
import subprocess
import sys

import nbformat
from project import ROOT
from students import SOURCES, submission

from assignments import grading, marking
from assignments.course import student_version

NAME = "3-correlation"
FIT = "def fit_tail(t, C, error):\n"
MARKER = "planted_marker_7391"


def save(folder, notebook, name=NAME):
    folder.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, folder / f"{name}.ipynb")


def rows(output):
    with (output / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def command(*words, cwd=ROOT):
    words = [sys.executable, "-m", *map(str, words)]
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])  # for alembic
    return subprocess.run(
        words, cwd=cwd, env={**os.environ, "PATH": path}, capture_output=True, text=True
    )


def test_model_answers_get_full_marks_and_blank_notebooks_none(tmp_path):
    folder, output = tmp_path / "class", tmp_path / "grades"
    assert command("assignments", "release", "--output", folder / "blank").returncode == 0
    for name in SOURCES:
        save(folder / "model", submission(name), name)
    assert command("assignments", "grade", folder, "--output", output).returncode == 0
    table = rows(output)
    assert [(row["score"], row["out_of"]) for row in table] == [("0", "16")] * 4 + [
        ("16", "16")
    ] * 4
    assert [row["notes"] for row in table[4:]] == [""] * 4
    again = command("assignments", "grade", folder, "--output", output)
    assert again.returncode == 1 and "already exists" in again.stderr and rows(output) == table


def test_one_students_trouble_never_stops_the_rest(tmp_path):
    folder, output = tmp_path / "class", tmp_path / "grades"
    stubborn = (
        "while True:\n    try:\n        print('again')\n    except BaseException:\n        pass\n"
    )
    wrong = ("else 2 * np.cos(theta / 2)", "else np.cos(theta / 2)")
    save(folder / "Loop", submission(NAME, (FIT, stubborn + FIT)))
    save(
        folder / "Crash",
        submission(NAME, ("    late = t >", "    __import__('os')._exit(1)\n    late = t >")),
    )
    save(folder / "Edit", submission(NAME, wrong, ("assert len(C) == 1001", "assert True or 1001")))
    save(folder / "Zoë de la Cruz", submission(NAME), "final (2)")
    untidy = submission(
        NAME, ("import numpy as np", "import math, numpy as np"), ("np.arccos", "math.acos")
    )
    untidy.cells += [nbformat.v4.new_code_cell("exit()"), nbformat.v4.new_markdown_cell("My essay")]
    save(folder / "Untidy", untidy, "final")
    save(folder / "Untidy", student_version(SOURCES[NAME]))
    save(folder / "=1+1 <b>", nbformat.v4.new_notebook())
    (folder / "Missing").mkdir()
    (folder / "Broken").mkdir()
    (folder / "Broken" / f"{NAME}.ipynb").write_text('{"cells": [')
    grading.grade(folder, output, [NAME], timeout=12)
    table = {row["student"]: row for row in rows(output)}
    for student, score, reason in [
        ("Loop", 8, "endless loop"),
        ("Crash", 12, "stopped the kernel"),
        ("Edit", 11, "3-compute was edited"),
        ("Zoë de la Cruz", 16, "renamed: final (2).ipynb"),
        ("'=1+1 <b>", 0, "none of the assignment's cells"),
        ("Untidy", 16, "2 notebooks hold this assignment, and final.ipynb"),
        ("Missing", 0, "missing"),
        ("Broken", 0, "is broken"),
    ]:
        assert (table[student]["score"], reason in table[student]["notes"]) == (str(score), True)
    assert "Zoë de la Cruz" in (output / "feedback" / "Zoë de la Cruz.html").read_text("utf-8")
    assert "My essay" in (output / "feedback" / "Untidy.html").read_text("utf-8")
    assert "<b>" not in (output / "feedback" / "=1+1 <b>.html").read_text("utf-8")


def test_feedback_holds_no_hidden_test_or_solution_even_for_code_that_looks(tmp_path):
    source = nbformat.reads(nbformat.writes(SOURCES[NAME]), 4)
    for cell in source.cells:
        for start in ("### BEGIN HIDDEN TESTS", "    ### BEGIN SOLUTION"):
            indent = start.split("#")[0]
            cell.source = cell.source.replace(start, f"{start}\n{indent}assert 0, '{MARKER}'")
    assert MARKER in nbformat.writes(source)
    assert MARKER not in nbformat.writes(student_version(source))
    spy = "    raise ValueError([w for cell in In for w in cell.split() if '73' + '91' in w])\n"
    save(tmp_path, submission(NAME, (FIT, FIT + spy)))
    marks = marking.mark(NAME, source, list(tmp_path.glob("*.ipynb")), timeout=60)
    page = grading.FEEDBACK.render(student="", results=[marks])
    assert "hidden test:" in page and "ValueError" in page and MARKER not in page


def test_nbgraders_own_commands_accept_the_course(tmp_path):
    name = "2-design"
    course = shutil.copytree(ROOT / "assignments", tmp_path / "course")
    made = command("nbgrader", "generate_assignment", name, "--force", cwd=course)
    assert made.returncode == 0, made.stderr
    save(course / "submitted" / "model" / name, submission(name), name)
    for step in (["autograde", name], ["export"]):
        assert command("nbgrader", *step, cwd=course).returncode == 0
    with (course / "grades.csv").open() as file:
        assert [float(row["score"]) for row in csv.DictReader(file)] == [16]
