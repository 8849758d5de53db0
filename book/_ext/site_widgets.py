"""Take bbcore's widgets apart, so that a page loads only what it shows.

The scripts and styles go in two shared files, and an explorer's frames in one of
its own. `_static/pictures.js` puts them together again.
"""

import base64
import html
import json
import re
import zlib
from pathlib import Path
from typing import Any, NamedTuple

from bbcore.plots import diagram
from bbcore.widgets import animation
from bbcore.widgets import explorer as explorers

PARTS = re.compile(
    r'alt="(?P<alt>[^"]*)" src="data:image/svg\+xml;base64,(?P<still>[^"]*)">'
    r'<script type="application/json">(?P<state>.*?)</script>'
)


class Widget(NamedTuple):
    alt: str
    still: str  # as SVG
    state: dict[str, Any]


def take_apart(markup: str) -> Widget | None:
    if not (parts := PARTS.search(markup)):
        return None
    still = base64.b64decode(parts["still"]).decode()
    return Widget(html.unescape(parts["alt"]), still, json.loads(parts["state"]))


def _attribute(value: object) -> str:
    return html.escape(json.dumps(value, separators=(",", ":")))


def walker(widget: Widget, still: str) -> str:
    settings = _attribute(widget.state["settings"])
    return f'<live-walker data-settings="{settings}">{still}</live-walker>'


def blank_frame(state: dict[str, Any]) -> list[Any]:
    """Return the first frame without its marks. It holds the picture's room."""
    index = 0
    for control in state["spec"]["controls"]:
        index = index * len(control["names"]) + control["start"]
    frame, pool = state["stored"]["frames"][index], state["stored"]["pool"]
    if state["spec"]["styles"]:
        return [[pool[label], [], [], []] for label, *_ in frame]
    return [[], [], pool[frame[2]]]


def frames_script(widget: Widget) -> str:
    """Return the frames as a script, since a page opened as a file cannot fetch."""
    frames = json.dumps(widget.state["stored"], separators=(",", ":"))
    return f"document.currentScript.frames = JSON.parse({json.dumps(frames)});"


def explorer(widget: Widget, still: str, frames: str) -> str:
    spec = widget.state["spec"] | {"first": blank_frame(widget.state)}
    # A browser must not pair these controls with frames that it kept from before.
    version = zlib.crc32(frames_script(widget).encode())
    return (
        '<live-explorer class="bb-explorer waiting" '
        f'data-spec="{_attribute(spec)}" '
        f'data-frames="{frames}?v={version:x}">{still}</live-explorer>'
    )


def _classic(name: str, module: str, names: str) -> str:
    """Turn a module into a plain script, which runs before the page is drawn."""
    body = re.sub(r"^export (default .*)?", "", module, flags=re.MULTILINE)
    function = f'() => {{\n"use strict";\n{body}\nreturn {{{names}}};\n}}'
    return f"const {name} = ({function})();\n"


def write_shared_files(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    script = _classic("bbWalker", animation.MODULE, "render")
    script += _classic("bbExplorer", explorers.MODULE, "render, storedFrames")
    (folder / "widgets.js").write_text(script, "utf-8")
    lines = f"{explorers.CSS}{animation.CSS}{diagram.CSS}"
    (folder / "widgets.css").write_text(lines, "utf-8")
