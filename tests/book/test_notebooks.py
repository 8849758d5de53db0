"""The notebooks as sources."""

import re
import subprocess
import sys

import nbformat
import pytest
from project import CHAPTERS, NOTEBOOKS, PAGES

MARKED_EXERCISE = (
    r"^### Exercise (\S+):.*\n\n\*(?:Pencil|Code|Pencil and code), (?:easy|medium|hard)\.\*"
)


def open_cells(path):
    cells = nbformat.read(path, 4).cells
    return [c.source for c in cells if c.cell_type == "code" and not c.metadata.get("tags")]


def prose(path):
    cells = nbformat.read(path, 4).cells
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_are_in_the_contents_and_have_no_directives(path):
    assert f"book/{path.stem}" in PAGES
    assert not re.search(r"```\{|:::|\{\w+(:\w+)?\}`|^\(.*\)=$", prose(path), re.MULTILINE)


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_chapters_follow_the_pattern(path):
    text, number = prose(path), int(path.name[:2])
    exercises = re.findall(r"^### Exercise (\S+):", text, re.MULTILINE)
    assert len(exercises) >= 3
    assert exercises == re.findall(MARKED_EXERCISE, text, re.MULTILINE)
    assert exercises == re.findall(r"^#### Solution (\S+)", text, re.MULTILINE)
    assert "## Summary" in text
    assert text.count("**Try this.**") >= path.read_text("utf-8").count("explore(") >= 1
    for pattern in (r"\\tag\{(.*?)\}", r"\*\*Figure (\S+)\.\*\*", r"### Exercise (\S+):"):
        labels = re.findall(pattern, text)
        assert labels == [f"{number}.{n + 1}" for n in range(len(labels))]


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_open_cells_are_short_and_neither_import_nor_draw(path):
    lengths = [len(re.findall(r"(?m)^.*\S", source)) for source in open_cells(path)]
    assert max(lengths) <= 20 and sum(length > 15 for length in lengths) <= 1
    drawing = r"(?m)^(import|from) |\b(Diagram|explore|panels)\("
    assert [source for source in open_cells(path) if re.search(drawing, source)] == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_no_cell_needs_a_name_from_the_hidden_checks(path, tmp_path):
    notebook = nbformat.read(path, 4)
    notebook.cells = [c for c in notebook.cells if "remove-cell" not in c.metadata.get("tags", [])]
    nbformat.write(notebook, tmp_path / path.name)
    undefined = [sys.executable, "-m", "ruff", "check", "--isolated", "--select", "F821"]
    subprocess.run([*undefined, tmp_path / path.name], check=True)


@pytest.mark.parametrize(
    ("chapter", "number", "left_side"),
    [
        (2, "2.1", "T(x) = 1 +"),
        (2, "2.5", r"[\tau]_\ell ="),
        (4, "4.9", r"D \ge"),
        (8, "8.8", r"\langle w \rangle ="),
    ],
)
def test_equations_that_released_handouts_cite_keep_their_numbers(chapter, number, left_side):
    equations = prose(CHAPTERS[chapter - 1]).split("$$")[1::2]
    (equation,) = [one for one in equations if rf"\tag{{{number}}}" in one]
    assert left_side in equation


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_no_equation_starts_with_a_bracket_that_mathjax_would_drop_as_an_option(path):
    assert re.findall(r"\\begin\{(?:aligned|gathered)\}\s*\[.*", prose(path)) == []


def test_every_equation_that_is_cited_exists():
    text = "\n".join(map(prose, NOTEBOOKS))
    assert set(re.findall(r"(?<![\w$\\])\((\d+\.\d+)\)", text)) <= set(
        re.findall(r"tag\{(.*?)\}", text)
    )
