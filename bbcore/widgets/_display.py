"""What the widgets share: their scripts, still images, and safe markup for pages with no kernel."""

import base64
import html
import io
import json
import uuid
from collections.abc import Callable
from importlib import resources
from typing import Any

import anywidget
import matplotlib
from matplotlib.figure import Figure

from ..plots._palette import theme_css
from ..plots.style import STYLE, building_site

# A cell's output: its data by MIME type, or that and its metadata.
Bundle = dict[str, Any] | tuple[dict[str, Any], dict[str, Any]]


def _asset(name: str) -> str:
    return (resources.files(__package__) / name).read_text(encoding="utf-8")


def module(*names: str) -> str:
    """Join scripts into the one module that a widget runs."""
    return "".join(map(_asset, names))


def stylesheet(name: str) -> str:
    return theme_css() + _asset("card.css") + _asset(name)


def live_bundle(widget: anywidget.AnyWidget, fallbacks: dict[str, str]) -> Bundle:
    """Return the output that shows `widget`, or `fallbacks` where there is no kernel.

    On Colab, anywidget adds metadata that names a widget manager. Without it nothing is shown.
    """
    own: Any = widget._repr_mimebundle_()
    data, metadata = own[0] | fallbacks, own[1]
    return (data, metadata) if metadata else data


def box_hint(shown: object) -> str:
    """Return a repr, which is all that ipywidgets quotes when it refuses a child."""
    return f"<{type(shown).__name__}: in a box such as HBox, use its .widget()>"


def still(draw: Callable[[Figure], None]) -> dict[str, str]:
    """Return the figure that `draw` makes, as a notebook's output."""
    with matplotlib.rc_context(STYLE):
        figure, image = Figure(), io.BytesIO()
        draw(figure)
        figure.savefig(image, format="svg" if building_site() else "png")
    if building_site():
        return {"image/svg+xml": image.getvalue().decode()}
    return {"image/png": base64.b64encode(image.getvalue()).decode()}


def image_tag(image: dict[str, str], alt: str) -> str:
    """Return the tag of a still, which is given by its type as in a notebook's output."""
    ((kind, data),) = image.items()
    if kind == "image/svg+xml":
        data = base64.b64encode(data.encode()).decode()
    source = f"data:{kind};base64,{data}"
    return f'<img class="bb-still" style="max-width:100%" alt="{html.escape(alt)}" src="{source}">'


def script_json(value: Any) -> str:
    """Return JSON that cannot close the script element that holds it."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def standalone(script: str, css: str, fallback: str, state: dict[str, Any], kind: str = "") -> str:
    """Return HTML that mounts a widget's module on a stand-in for its model, with no kernel."""
    name = f"bb-{uuid.uuid4().hex}"
    return (
        f'<style>{css}</style><div id="{name}" class="{kind}">{fallback}'
        f'<script type="application/json">{script_json(state)}</script></div>'
        f'<script type="module">{script}\nconst el = document.getElementById("{name}");\n'
        "const state = JSON.parse(el.lastElementChild.textContent);\n"
        "render({el, model: {get: (key) => state[key]}});</script>"
    )
