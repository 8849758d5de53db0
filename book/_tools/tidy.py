"""Make notebooks ready to commit: no outputs, folded as tagged, and formatted."""

import argparse
import re
import subprocess
import sys
from pathlib import Path

import nbformat
from nbformat import NotebookNode

ROOT = Path(__file__).parents[2]
METADATA = {
    "kernelspec": {
        "display_name": "Python 3",
        "language": "python",
        "name": "python3",
    },
    "language_info": {"name": "python"},
}
# What Jupyter records of how a notebook was last run and viewed
VIEW_KEYS = ("collapsed", "execution", "jupyter", "scrolled", "trusted")
FOLDED_HEADING = "jp-MarkdownHeadingCollapsed"
FOLDED_TAGS = {"hide-input", "remove-cell"}
SOLUTION = re.compile(r"^(#### Solution \w+\.\d+)$", re.MULTILINE)
ASIDE = re.compile(r"#{2,3} Aside: ")


def sources() -> list[Path]:
    patterns = ("book/*.ipynb", "assignments/source/*/*.ipynb")
    return [path for pattern in patterns for path in sorted(ROOT.glob(pattern))]


def split_at_solutions(cell: NotebookNode) -> list[NotebookNode]:
    """Give each solution's heading a cell, as JupyterLab folds only whole cells."""
    if cell.cell_type != "markdown" or not SOLUTION.search(cell.source):
        return [cell]
    parts = [part.strip() for part in SOLUTION.split(cell.source)]
    cell.source, *others = [part for part in parts if part]
    return [cell, *map(nbformat.v4.new_markdown_cell, others)]


def tidy_cell(cell: NotebookNode) -> None:
    for key in (*VIEW_KEYS, FOLDED_HEADING):
        cell.metadata.pop(key, None)
    if cell.cell_type == "code":
        cell.outputs, cell.execution_count = [], None
        if FOLDED_TAGS.intersection(cell.metadata.get("tags", [])):
            cell.metadata.jupyter = {"source_hidden": True}
    elif SOLUTION.fullmatch(cell.source) or ASIDE.match(cell.source):
        cell.metadata[FOLDED_HEADING] = True


def formatted(text: str, path: Path) -> str:
    """Sort the imports and format the code, by ruff's rules for `path`."""
    for words in ("check --select I --fix-only", "format"):
        ruff = [sys.executable, "-m", "ruff", *words.split(), "--quiet"]
        result = subprocess.run(
            [*ruff, "--stdin-filename", str(path)],
            input=text,
            capture_output=True,
            encoding="utf-8",
        )
        if result.returncode:
            raise ValueError(result.stderr.strip())
        text = result.stdout
    return text


def tidied(path: Path) -> str:
    """Return the text that the notebook at `path` should have."""
    notebook = nbformat.read(path, 4)
    notebook.metadata = nbformat.from_dict(METADATA)
    cells = [part for cell in notebook.cells for part in split_at_solutions(cell)]
    notebook.cells = cells
    for cell in cells:
        tidy_cell(cell)
    return formatted(nbformat.writes(notebook) + "\n", path)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="by default, all")
    for path in parser.parse_args(arguments).notebooks or sources():
        try:
            text = tidied(path)
        except (OSError, ValueError) as error:
            raise SystemExit(f"{path} was left as it is: {error}") from None
        if text != path.read_text("utf-8"):
            path.write_text(text, "utf-8", newline="\n")
            print(f"Tidied {path}")


if __name__ == "__main__":
    main()
