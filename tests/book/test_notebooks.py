"""The notebooks as sources."""

import re
import shutil

import nbformat
import pytest
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from project import CHAPTERS, NOTEBOOKS, PAGES, ROOT


def prose(path):
    cells = nbformat.read(path, 4).cells
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_have_no_outputs_and_no_directives(path):
    notebook = nbformat.read(path, 4)
    assert f"book/{path.stem}" in PAGES and "widgets" not in notebook.metadata
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    assert not re.search(r"```\{|:::|\{\w+(:\w+)?\}`|^\(.*\)=$", prose(path), re.MULTILINE)


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_chapters_follow_the_pattern(path):
    text, number = prose(path), int(path.name[:2])
    words = re.sub(r"\$\$.*?\$\$|\$.*?\$", "x", text, flags=re.DOTALL).split()
    assert 1500 <= len(words) <= 3000
    exercises = re.findall(r"^### Exercise (\S+):", text, re.MULTILINE)
    assert 3 <= len(exercises) <= 5
    assert exercises == re.findall(r"^#### Solution (\S+)", text, re.MULTILINE)
    assert "**Try this.**" in text and "## Summary" in text
    for pattern in (r"\\tag\{(.*?)\}", r"\*\*Figure (\S+)\.\*\*", r"### Exercise (\S+):"):
        labels = re.findall(pattern, text)
        assert labels == [f"{number}.{n + 1}" for n in range(len(labels))]


def test_every_equation_that_is_cited_exists():
    text = "\n".join(map(prose, NOTEBOOKS))
    assert set(re.findall(r"(?<![\w$\\])\((\d+\.\d+)\)", text)) <= set(
        re.findall(r"tag\{(.*?)\}", text)
    )


@pytest.mark.parametrize(
    ("chapter", "module", "right", "wrong"),
    [
        (2, "cage.py", "mean * (5 * mean", "mean * (4 * mean"),
        (4, "jumps.py", "(5 * m4 - 2 * m2) / 3", "(5 * m4 - m2) / 3"),
        (9, "periodic.py", "4 * ell / s", "4 * ell / p"),
    ],
)
def test_a_wrong_formula_fails_a_chapter(tmp_path, chapter, module, right, wrong):
    shutil.copytree(ROOT / "bbcore", tmp_path / "bbcore")
    source = tmp_path / "bbcore" / "theory" / module
    source.write_text(source.read_text("utf-8").replace(right, wrong), "utf-8")
    notebook = nbformat.read(CHAPTERS[chapter - 1], 4)
    with pytest.raises(CellExecutionError, match="AssertionError"):
        NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
