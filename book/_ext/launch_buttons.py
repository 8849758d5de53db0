"""Add Binder and Colab buttons, if `repository.url` is set in _config.yml.

Binder installs bbcore from the repository's .binder folder. Colab opens one
notebook and nothing else, so it gets a copy that starts with an install cell. The
copies are made with the site, and published on the gh-pages branch.
"""

import re
import shutil
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
from sphinx.application import Sphinx
from sphinx.errors import ConfigError

COLAB = "https://colab.research.google.com/github/{}/blob/gh-pages/colab"


def repository(app: Sphinx) -> tuple[str, str] | None:
    """Return "owner/name" and the branch, or None if there is no address yet."""
    options = app.config.html_theme_options
    if not (url := options.get("repository_url")):
        return None
    found = re.fullmatch(r"https://github\.com/([\w.-]+/[\w.-]+?)(\.git)?/?", url)
    branch = options["repository_branch"]
    if not found or not re.fullmatch(r"[\w./-]+", branch):
        raise ConfigError(
            "repository.url must look like https://github.com/OWNER/NAME, because "
            f"Colab needs GitHub, with a plain branch name; got {url!r}, {branch!r}"
        )
    return found[1], branch


def add_buttons(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    if (
        not (found := repository(app))
        or not Path(app.srcdir, f"{page}.ipynb").exists()
    ):
        return
    name, branch = found
    links = {
        "Binder": f"https://mybinder.org/v2/gh/{name}/{quote(branch, safe='')}"
        f"?urlpath=lab/tree/{page}.ipynb",
        "Colab": f"{COLAB.format(name)}/{Path(page).name}.ipynb",
    }
    buttons = [
        {"type": "link", "text": text, "tooltip": f"Run on {text}", "url": url}
        | {"icon": "fas fa-play"}
        for text, url in links.items()
    ]
    group = {"type": "group", "tooltip": "Run this page", "icon": "fas fa-rocket"}
    menu = {**group, "buttons": buttons, "label": "launch-buttons"}
    context["header_buttons"].insert(0, menu)


def install_cell(name: str, branch: str) -> nbformat.NotebookNode:
    """Return a cell that adds bbcore, with no pins: Colab keeps its versions."""
    source = f"git+https://github.com/{name}@{branch}"
    return nbformat.v4.new_code_cell(
        f'%pip install --quiet "bbcore[notebook] @ {source}"'
    )


def fold_for_colab(notebook: nbformat.NotebookNode) -> None:
    """Fold the code and sections that JupyterLab folds, in Colab's terms."""
    sections = []
    for cell in notebook.cells:
        cell.metadata.id = cell.id
        if cell.metadata.get("jp-MarkdownHeadingCollapsed"):
            sections.append(cell.id)
        if cell.metadata.get("jupyter", {}).get("source_hidden"):
            cell.metadata.cellView = "form"
            cell.source = "# @title " + cell.source.removeprefix("# ")
    notebook.metadata.colab = {"collapsed_sections": sections}


def link_for_colab(notebook: nbformat.NotebookNode, name: str, branch: str) -> None:
    """Give full addresses to links between pages, since a copy opens alone."""
    homes = {
        "ipynb": COLAB.format(name),
        "md": f"https://github.com/{name}/blob/{branch}/book",
    }
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(
                r"(?<=\]\()[\w-]+\.(ipynb|md)\b",
                lambda link: f"{homes[link[1]]}/{link[0]}",
                cell.source,
            )


def write_colab_copies(app: Sphinx, error: Exception | None) -> None:
    folder = Path(app.outdir, "colab")
    shutil.rmtree(folder, ignore_errors=True)
    if error or app.builder.format != "html" or not (found := repository(app)):
        return
    folder.mkdir()
    for path in Path(app.srcdir, "book").glob("*.ipynb"):
        notebook = nbformat.read(path, 4)
        fold_for_colab(notebook)
        link_for_colab(notebook, *found)
        notebook.cells.insert(1, install_cell(*found))
        nbformat.write(notebook, folder / path.name)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", repository)  # a bad address fails early
    app.connect("html-page-context", add_buttons, priority=900)
    app.connect("build-finished", write_colab_copies)
    return {"parallel_read_safe": True}
