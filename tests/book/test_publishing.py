"""What the site offers, and what it must not."""

import re
import shutil
import subprocess
import sys
from zipfile import ZipFile

import nbformat
import pytest
from bs4 import BeautifulSoup
from project import NOTEBOOKS, ROOT, SITE, built

MARKER = "plantedmarkerxq"
ADDRESS = "https://github.com/OWNER/NAME"


def links(page):
    return [
        a["href"] for a in BeautifulSoup(page.read_text("utf-8"), "html.parser").select("a[href]")
    ]


def contents(path):
    if path.suffix not in (".zip", ".whl"):
        return path.read_bytes()
    with ZipFile(path) as archive:
        return b"".join(archive.read(name) for name in archive.namelist())


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """The site of a copy that has an address, and a marker in everything that is secret."""
    root = tmp_path_factory.mktemp("published") / "project"
    shutil.copytree(ROOT, root, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__"))
    shutil.copytree(ROOT / "_build" / "outputs", root / "_build" / "outputs")
    config = root / "_config.yml"
    config.write_text(re.sub(r"(?m)^  url: .*", f"  url: {ADDRESS}", config.read_text("utf-8")))
    for path in root.glob("assignments/source/*/*.ipynb"):
        notebook = nbformat.read(path, 4)
        for cell in notebook.cells:
            cell.source = re.sub(r"(BEGIN (SOLUTION|HIDDEN TESTS))", rf"\1\n{MARKER}", cell.source)
            if cell.cell_type == "markdown" and "nbgrader" in cell.metadata:
                cell.source += f" {MARKER}"
        nbformat.write(notebook, path)
        assert path.read_text("utf-8").count(MARKER) >= 8
    build = [
        sys.executable,
        "-c",
        "from jupyter_book.cli.main import main; main()",
        "build",
        ".",
        "-W",
    ]
    subprocess.run(build, cwd=root, check=True)
    return root / "_build" / "html"


def test_no_solution_or_hidden_test_reaches_the_site(published):
    files = [path for path in published.rglob("*") if path.is_file()]
    assert {"searchindex.js", "4-mystery.ipynb", "burnt-bridges-notebooks.zip"} <= {
        f.name for f in files
    }
    assert [path for path in files if MARKER.encode() in contents(path)] == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_with_an_address_the_buttons_lead_to_real_notebooks(published, path):
    found = links(published / "book" / f"{path.stem}.html")
    (binder,) = [link for link in found if "mybinder.org/v2/gh/OWNER/NAME/main" in link]
    assert ROOT / binder.split("urlpath=lab/tree/")[1] == path
    (colab,) = [link for link in found if "colab.research.google.com/github/OWNER/NAME" in link]
    copy = nbformat.read(published / colab.split("/blob/gh-pages/")[1], 4)
    assert f'"bbcore[notebook] @ git+{ADDRESS}@main"' in copy.cells.pop(1).source
    assert copy.cells == nbformat.read(path, 4).cells


@pytest.mark.skipif('url: ""' not in (ROOT / "_config.yml").read_text("utf-8"), reason="url is set")
def test_with_no_address_there_are_no_buttons():
    found = [link for path in NOTEBOOKS for link in links(built(f"book/{path.stem}.html"))]
    assert not [link for link in found if re.search("binder|colab|github", link)]
    assert not (SITE / "colab").exists()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_notebook_can_be_downloaded(path):
    page = built(f"book/{path.stem}.html")
    (link,) = [link for link in links(page) if link.endswith(f"_sources/book/{path.name}")]
    assert (page.parent / link).read_bytes() == path.read_bytes()


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_pdf_says_what_to_install():
    make = [shutil.which("make"), "pdf"]
    result = subprocess.run(make, cwd=ROOT, env={"PATH": ""}, capture_output=True, text=True)
    assert result.returncode != 0 and "apt-get install latexmk texlive-xetex" in result.stdout
