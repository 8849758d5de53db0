"""Leave a forwarding link at each old address that book/moved.yml lists."""

from pathlib import Path

import yaml
from docutils import nodes
from folding import raw_html
from sphinx.application import Sphinx


def leave_links(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.builder.format != "html":
        return
    moves = yaml.safe_load(Path(app.srcdir, "book/moved.yml").read_text("utf-8"))
    for anchor, address in moves.get(Path(page).name, {}).items():
        link = f'<a href="{address}">This part has moved.</a>'
        doctree += raw_html(f'<p class="moved" id="{anchor}">{link}</p>')


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-resolved", leave_links)
    return {"parallel_read_safe": True}
