"""Set the formulas at build time. One that cannot be set fails the build."""

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator
from typesetter import FormulaError, stylesheet, typeset

STYLES = "formulas.css"


def write_formula(writer: HTML5Translator, node: nodes.Element) -> None:
    display = isinstance(node, nodes.math_block)
    tag = "div" if display else "span"
    try:
        markup = typeset(node.astext(), display)
    except FormulaError as error:
        logging.getLogger(__name__).warning(str(error), location=node)
        markup = ""
    opening = writer.starttag(node, tag, "", CLASS="math notranslate")
    writer.body.append(f"{opening}{markup}</{tag}>")
    raise nodes.SkipNode


def every_page(app: Sphinx, environment: BuildEnvironment) -> set[str]:
    """Write all the pages each time, as the style sheet covers only what is set."""
    return environment.found_docs


def write_styles(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.format == "html":
        Path(app.outdir, "_static", STYLES).write_text(stylesheet(), "utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_html_math_renderer(
        "built", (write_formula, None), (write_formula, None)
    )
    app.add_css_file(STYLES, priority=400)
    app.connect("env-updated", every_page)
    app.connect("build-finished", write_styles, priority=900)  # after the slides
    return {"parallel_read_safe": True, "parallel_write_safe": False}
