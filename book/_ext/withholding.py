"""Build the book without the solutions that the variable WITHHOLD names.

They go before a page is parsed, so nothing that is made from it can hold them.
"""

import os
import re
import shutil
from pathlib import Path

import nbformat
from cross_references import NUMBER, label_of
from jupyter_cache import get_cache
from run_notebooks import say
from sphinx.application import Sphinx
from sphinx.config import Config
from withheld_solutions import NOTICE, choose, solutions_in, without


def read_request(app: Sphinx, config: Config) -> None:
    if not (request := os.environ.get("WITHHOLD", "").strip()):
        return
    paths = sorted(Path(app.srcdir, "book").glob("*.ipynb"))
    notebooks = [nbformat.read(path, 4) for path in paths]
    numbers = [number for one in notebooks for number in solutions_in(one)]
    try:
        config.withheld = choose(request, numbers)
    except ValueError as error:
        raise SystemExit(f"Nothing was built. WITHHOLD: {error}") from None
    # Sphinx never deletes, and an earlier build's files may hold the solutions.
    shutil.rmtree(app.outdir)
    Path(app.outdir).mkdir()
    say(f"Withholding {len(config.withheld)} of the {len(numbers)} solutions")


def notice_with_anchors(number: str, prose: str) -> str:
    """Links to the solution, and to its figures and equations, land here."""
    figures = re.findall(rf"\*\*Figure ({NUMBER})\.", prose)
    equations = re.findall(rf"\\tag\{{({NUMBER})\}}", prose)
    labels = [
        label_of("solution", number),
        *(label_of("figure", one) for one in figures),
        *(label_of("eq", one) for one in equations),
    ]
    return "".join(f"({label})=\n" for label in labels) + NOTICE


def withhold(app: Sphinx, page: str, source: list[str]) -> None:
    if not app.config.withheld or Path(app.env.doc2path(page)).suffix != ".ipynb":
        return
    # The cache knows a notebook by all its code, so take the outputs first.
    cache = get_cache(app.config.nb_execution_cache_path)
    _, executed = cache.merge_match_into_notebook(nbformat.reads(source[0], 4))
    notebook = without(executed, app.config.withheld, notice_with_anchors)
    notebook.metadata.setdefault("mystnb", {})["execution_mode"] = "off"
    source[0] = nbformat.writes(notebook)


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_config_value(
        "withheld", [], "env"
    )  # a change has every page read again
    app.connect("config-inited", read_request)
    app.connect("source-read", withhold)
    return {"parallel_read_safe": True}
