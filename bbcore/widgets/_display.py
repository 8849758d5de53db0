"""What the widgets share: still images, safe markup, and knowing when there will be no kernel."""

import base64
import html
import io
import json
import os
from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from ..plots.style import STYLE


def building_site() -> bool:
    """Return whether this notebook is being run to make static pages."""
    return os.environ.get("BBCORE_STATIC") == "1"


def still(draw: Callable[[Figure], None]) -> str:
    """Return the figure that `draw` makes, as a base64 PNG."""
    with matplotlib.rc_context(STYLE):
        figure, png = Figure(), io.BytesIO()
        draw(figure)
        figure.savefig(png, format="png")
    return base64.b64encode(png.getvalue()).decode()


def image_tag(png: str, alt: str) -> str:
    source = f"data:image/png;base64,{png}"
    return f'<img class="bb-still" style="max-width:100%" alt="{html.escape(alt)}" src="{source}">'


def script_json(value: Any) -> str:
    """Return JSON that cannot close the script element that holds it."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
