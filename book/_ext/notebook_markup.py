"""Dress up plain Markdown, so that the notebooks need no directives."""

import re

from docutils import nodes
from print_layout import raw_latex
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform

PARAGRAPH_CLASSES = {
    r"Figure \w+\.\d+\.": "figure-caption",
    r"(Pencil|Code|Pencil and code), (easy|medium|hard)\.$": "exercise-kind",
    r"Try this\.": "try-this",
}


def _raw_html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


class NotebookMarkup(SphinxTransform):
    default_priority = 400  # before the table of contents is collected

    def apply(self, **kwargs: object) -> None:
        for section in list(self.document.findall(nodes.section)):
            if re.fullmatch(r"Solution \w+\.\d+", section[0].astext()):
                self._fold(section)
        for paragraph in self.document.findall(nodes.paragraph):
            for opening, name in PARAGRAPH_CLASSES.items():
                if re.match(opening, paragraph.astext()):
                    paragraph["classes"].append(name)
        for equation in self.document.findall(nodes.math_block):
            # Sphinx would wrap these in `split`, where LaTeX allows no \tag.
            latex = (
                rf"\begin{{equation*}}{equation.astext().strip()}\end{{equation*}}"
            )
            equation[:], equation["nowrap"] = [nodes.Text(latex)], True

    @staticmethod
    def _fold(section: nodes.section) -> None:
        """Make a dropdown of what JupyterLab shows as a collapsed heading."""
        title = section[0].astext()
        folded = nodes.container()
        folded += _raw_html(f'<details class="solution"><summary>{title}</summary>')
        folded += raw_latex(rf"\subsubsection*{{{title}}}")
        folded += [*section[1:], _raw_html("</details>")]
        section.replace_self(folded)


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_transform(NotebookMarkup)
    return {"parallel_read_safe": True}
