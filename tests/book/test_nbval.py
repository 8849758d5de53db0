"""The test command runs every notebook under nbval, which sees what is wrong with one."""

import re
import shlex
import shutil
import subprocess
import sys

import nbformat
import pytest
from project import ROOT

from book._tools.tidy import sources


def nbval_words(file):
    """Return what follows pytest in the test command that `file` gives."""
    (words,) = re.findall(r"--nbval.*", (ROOT / file).read_text("utf-8"))
    return shlex.split(words)


def under_nbval(notebook):
    options = [word for word in nbval_words("Makefile") if word.startswith("--nbval")]
    command = [sys.executable, "-m", "pytest", *options, "--exitfirst", notebook.name]
    return subprocess.run(command, cwd=notebook.parent, capture_output=True)


def test_make_and_the_recipe_for_windows_both_take_in_every_notebook():
    words = nbval_words("Makefile")
    assert words == nbval_words("README.md")
    folders = {ROOT / word for word in words}
    assert sources() and all(folders.intersection(path.parents) for path in sources())


def test_a_broken_cell_fails(tmp_path):
    cells = [nbformat.v4.new_code_cell(code) for code in ("import bbcore as bb", "bb.plots.line")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "broken.ipynb")
    result = under_nbval(tmp_path / "broken.ipynb")
    assert result.returncode == 1 and b"1 failed, 1 passed" in result.stdout
    assert b"has no attribute 'plots'" in result.stdout


@pytest.mark.parametrize(
    ("chapter", "module", "right", "wrong"),
    [
        ("02-cage", "cage.py", "mean * (5 * mean", "mean * (4 * mean"),
        ("04-tracks", "jumps.py", "(5 * m4 - 2 * m2) / 3", "(5 * m4 - m2) / 3"),
        ("09-survive", "periodic.py", "4 * ell / s", "4 * ell / p"),
    ],
)
def test_a_wrong_formula_fails_a_chapter(tmp_path, chapter, module, right, wrong):
    shutil.copytree(ROOT / "bbcore", tmp_path / "bbcore")
    source = tmp_path / "bbcore" / "theory" / module
    source.write_text(source.read_text("utf-8").replace(right, wrong), "utf-8")
    shutil.copy(ROOT / "book" / f"{chapter}.ipynb", tmp_path)
    result = under_nbval(tmp_path / f"{chapter}.ipynb")
    assert result.returncode == 1 and b"AssertionError" in result.stdout
