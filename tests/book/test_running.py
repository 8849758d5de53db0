"""How the build runs the notebooks."""

import os
from types import SimpleNamespace
from unittest import mock

import nbformat
import pytest
from jupyter_cache import get_cache
from nbclient import execute
from project import built

from book._ext.run_notebooks import NotebookError, is_cached, kernel, run, run_changed, setup

EXPLORER = """
from bbcore.plots import line
from bbcore.widgets import Slider, explore
height = 1
explore(lambda n: [line([0, 1], n * height)], {"n": Slider("n", [1, 2])}, alt="A level line")
"""


@pytest.fixture(scope="module")
def manager():
    with kernel() as manager:
        yield manager


def test_a_notebook_finds_no_name_or_file_from_the_one_before(tmp_path, manager):
    sources = {
        "first": "left = open('left', 'w')",
        "second": "import os; assert 'left' not in [*globals(), *os.listdir()]; missing",
    }
    for name, source in sources.items():
        cells = [nbformat.v4.new_code_cell(source)]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / name)
    run(tmp_path / "first", manager, timeout=120)
    with pytest.raises(NotebookError, match="name 'missing' is not defined"):
        run(tmp_path / "second", manager, timeout=120)


def test_a_later_cell_that_spoils_an_explorer_fails_the_build(tmp_path, manager):
    cells = [nbformat.v4.new_code_cell(source) for source in (EXPLORER, "height = 2")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "spoilt.ipynb")
    with pytest.raises(
        NotebookError, match=r"(?s)spoilt.ipynb.*a later cell changes a name that <lambda>"
    ):
        run(tmp_path / "spoilt.ipynb", manager, timeout=120)


def test_a_failure_ends_the_build_with_the_notebooks_name_and_its_own_error(tmp_path):
    (tmp_path / "book").mkdir()
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("1 / 0")])
    nbformat.write(notebook, tmp_path / "book" / "faulty.ipynb")
    config = SimpleNamespace(nb_execution_cache_path=tmp_path / "cache", nb_execution_timeout=120)
    with pytest.raises(SystemExit, match=r"(?s)faulty.ipynb.*1 / 0.*division by zero\s*$"):
        run_changed(SimpleNamespace(srcdir=tmp_path, config=config))


def test_a_notebook_that_is_run_behind_our_back_still_needs_no_kernel():
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(EXPLORER)])
    with mock.patch.dict(os.environ):
        setup(mock.Mock())
        execute(notebook)  # as MyST-NB does, when it finds no outputs in the cache
    assert "bb-explorer" in notebook.cells[0].outputs[0].data["text/html"]


def test_only_a_change_to_its_code_runs_a_notebook_again(tmp_path, manager):
    path, cache = tmp_path / "chapter.ipynb", get_cache(tmp_path / "cache")

    def write(code, prose):
        cells = [nbformat.v4.new_code_cell(code), nbformat.v4.new_markdown_cell(prose)]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
        return path

    cache.cache_notebook_bundle(
        run(write("1 + 1", "Two"), manager, timeout=120), check_validity=False
    )
    assert is_cached(cache, write("1 + 1", "It is two"))
    assert not is_cached(cache, write("1 + 2", "Two"))


def test_the_cells_that_the_build_adds_stay_off_the_page():
    assert "_explorers" not in built("book/01-walker.html").read_text("utf-8")
