"""The command that readies notebooks for a commit."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from book._tools.tidy import main, sources, tidied


@pytest.mark.parametrize("path", sources(), ids=lambda path: path.stem)
def test_every_notebook_is_tidy(path):
    is_tidy = tidied(path) == path.read_text("utf-8")
    assert is_tidy, "run `make tidy`, or `python -m book._tools.tidy`"


def test_it_clears_folds_and_formats_and_keeps_the_rest(tmp_path):
    ran = {"execution_count": 3, "outputs": [new_output("stream", text="2")]}
    alt = {"mystnb": {"image": {"alt": "A line"}}}
    cells = [
        new_code_cell("import sys\nimport os", metadata={"tags": ["hide-input"], **alt}),
        new_code_cell("print( 1+1 )", metadata={"jupyter": {"source_hidden": True}}, **ran),
        new_markdown_cell("Find ℓ.\n\n#### Solution 1.1\n\nIt is 2."),
    ]
    path = tmp_path / "edited.ipynb"
    nbformat.write(new_notebook(cells=cells, metadata={"widgets": {}}), path)
    main([str(path)])

    notebook = nbformat.read(path, 4)
    assert [(cell.source, cell.metadata) for cell in notebook.cells] == [
        ("import os\nimport sys", {"tags": ["hide-input"], "jupyter": {"source_hidden": 1}, **alt}),
        ("print(1 + 1)", {}),
        ("Find ℓ.", {}),
        ("#### Solution 1.1", {"jp-MarkdownHeadingCollapsed": True}),
        ("It is 2.", {}),
    ]
    assert (notebook.cells[1].outputs, notebook.cells[1].execution_count) == ([], None)
    assert "widgets" not in notebook.metadata and tidied(path) == path.read_text("utf-8")


def test_a_notebook_that_cannot_be_formatted_is_named_and_left_alone(tmp_path):
    path = tmp_path / "broken.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell("def (")]), path)
    before = path.read_bytes()
    with pytest.raises(SystemExit, match="broken.ipynb was left as it is"):
        main([str(path)])
    assert path.read_bytes() == before
