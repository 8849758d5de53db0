"""Give each Matplotlib figure a twin in the dark theme's colours."""

import html
import re
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

from bbcore.plots import dark_colors

DARKER = dark_colors()


def darken(svg: str) -> str:
    """Swap the book's colours. Others, such as those of a map, stay as they are."""
    svg = re.sub(r"#[0-9a-f]{6}\b", lambda hit: DARKER.get(hit[0], hit[0]), svg)
    # Matplotlib leaves black fills, and so all lettering, to SVG's default.
    return svg.replace("<svg ", f'<svg fill="{DARKER["#000000"]}" ', 1)


def add_twins(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.builder.format != "html":
        return
    for image in list(doctree.findall(nodes.image)):
        source = Path(app.srcdir, image["uri"])
        if source.suffix != ".svg":
            continue
        name = f"_images/{source.stem}-dark.svg"
        twin = Path(app.outdir, name)
        twin.parent.mkdir(exist_ok=True)
        twin.write_text(darken(source.read_text("utf-8")), "utf-8")
        address = relative_uri(app.builder.get_target_uri(page), name)
        alt = html.escape(image.get("alt", ""))
        tag = f'<img class="only-dark" src="{address}" alt="{alt}">'
        image["classes"].append("only-light")
        place = image.parent.index(image) + 1
        image.parent.insert(place, nodes.raw("", tag, format="html"))


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-resolved", add_twins)
    return {"parallel_read_safe": True}
