"""Explorers: a function from parameters to a picture, with a control for each parameter.

With a kernel the controls call the function. For the static site it is called at every
setting in advance, and the page picks among the results. The same script draws both.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import anywidget
import numpy as np
import traitlets
from matplotlib.figure import Figure

from ..plots.curves import plot
from ..plots.diagram import Diagram
from ..plots.style import building_site
from ._display import (
    Bundle,
    box_hint,
    image_tag,
    live_bundle,
    module,
    script_json,
    standalone,
    still,
    stylesheet,
)
from ._frames import Picture, frame, pack, styles
from .controls import Choice, Slider

MAX_BYTES = 1_500_000
MAX_SETTINGS = 5000
AXES_KEYWORDS = ("xlabel", "ylabel", "xscale", "yscale", "xlim", "ylim")
MODULE, CSS = module("axes.js", "pointer.js", "explorer.js"), stylesheet("explorer.css")


class _Widget(anywidget.AnyWidget):
    _esm, _css = MODULE, CSS
    spec = traitlets.Dict().tag(sync=True)


def _kinds(picture: Picture) -> list[str] | None:
    found = styles(picture)
    return None if found is None else [kind for kind, _, _ in found]


class Explorer:
    """What `explore` returns. Leave it as the last line of a cell to show it."""

    def __init__(
        self,
        function: Callable[..., Picture],
        controls: dict[str, Slider],
        alt: str,
        axes: dict[str, Any],
    ) -> None:
        self._function, self._controls, self._alt, self._axes = function, controls, alt, axes
        self._start = tuple(control.start for control in controls.values())
        # Computed now, because an error raised while displaying would not fail the cell.
        self._first = self._call(self._start)
        self._styles = styles(self._first)
        if axes and isinstance(self._first, Diagram):
            raise TypeError(f"a Diagram has no axes to set; got {sorted(axes)}")
        self._still = self._draw_still()
        self._page = self._static_html() if building_site() else None

    def _call(self, setting: Sequence[int]) -> Picture:
        pairs = zip(self._controls.items(), setting, strict=True)
        arguments = {name: control.values[index] for (name, control), index in pairs}
        try:
            return self._function(**arguments)
        except Exception as error:
            error.add_note(f"The explorer's controls were at {arguments}")
            raise

    def _frame(self, setting: Sequence[int]) -> list[Any]:
        picture = self._first if tuple(setting) == self._start else self._call(setting)
        if _kinds(picture) != _kinds(self._first):
            raise ValueError("function must return the same kinds of curve at every setting")
        return frame(picture)

    def _draw_still(self) -> dict[str, str]:
        """Draw the starting setting, with the controls' values over it."""
        picture = self._first
        values = [f"{c.label}: {c.names[c.start]}" for c in self._controls.values()]
        title = ";  ".join(values)
        if isinstance(picture, Diagram):
            return {"image/svg+xml": picture._board.titled(title).svg(self._alt)}

        def draw(figure: Figure) -> None:
            plot(picture, figure.subplots(), **self._axes)
            figure.suptitle(title, fontsize=10, wrap=True, parse_math=False)

        return still(draw)

    def _spec(self) -> dict[str, Any]:
        """Return what the script needs to know that is the same at every setting."""
        controls = [
            dict(
                label=c.label, names=c.names, start=c.start, play=c.play, menu=isinstance(c, Choice)
            )
            for c in self._controls.values()
        ]
        axes = {key: np.asarray(value).tolist() for key, value in self._axes.items()}
        return dict(controls=controls, styles=self._styles, axes=axes, alt=self._alt)

    def _answer(self, widget: _Widget, request: dict[str, Any], _buffers: object) -> None:
        try:
            reply: dict[str, Any] = {"frame": self._frame(request["setting"])}
        except (Exception, KeyboardInterrupt) as error:  # its traceback would go to a hidden log
            reply = {"error": repr(error)}
        widget.send({"view": request["view"], **reply})

    __repr__ = box_hint

    def widget(self) -> anywidget.AnyWidget:
        """Return it as a widget, to go in a box of ipywidgets. That needs a kernel."""
        widget = _Widget(spec={**self._spec(), "first": self._frame(self._start)})
        widget.on_msg(self._answer)
        return widget

    def _static_html(self) -> str:
        ranges = [range(len(control.values)) for control in self._controls.values()]
        if (count := math.prod(map(len, ranges))) > MAX_SETTINGS:
            raise ValueError(f"controls must have at most {MAX_SETTINGS} settings; got {count}")
        stored = pack(self._frame(setting) for setting in itertools.product(*ranges))
        state = {"spec": self._spec(), "stored": stored}
        if (size := len(script_json(state))) > MAX_BYTES:
            raise ValueError(
                f"an explorer may hold {MAX_BYTES:,} bytes; got {size:,}. "
                "Use fewer settings or fewer points"
            )
        return standalone(MODULE, CSS, image_tag(self._still, self._alt), state, "bb-explorer")

    def _repr_mimebundle_(self, **_: object) -> Bundle:
        fallbacks = {**self._still, "text/plain": self._alt}
        if self._page:
            return {"text/html": self._page, **fallbacks}
        return live_bundle(self.widget(), fallbacks)


def explore(
    function: Callable[..., Picture], controls: dict[str, Slider], *, alt: str, **axes: Any
) -> Explorer:
    """Show the picture that `function` returns, with a control for each of its arguments.

    Pointing at a curve gives its values.

    Parameters
    ----------
    function
        Takes one keyword for each control. It returns a `Diagram`, or a list of `line`,
        `guide` and `points`: the same kinds, in the same order, at every setting.
    controls
        A `Slider` or `Choice` for each keyword.
    alt
        What the picture shows, for those who cannot see it.
    **axes
        For curves, any of ``xlabel``, ``ylabel``, ``xscale``, ``yscale``, ``xlim`` and
        ``ylim``. Labels are plain text.
    """
    if unknown := sorted(set(axes) - set(AXES_KEYWORDS)):
        raise TypeError(f"explore takes the keywords {', '.join(AXES_KEYWORDS)}; got {unknown}")
    if not isinstance(controls, dict) or not all(isinstance(c, Slider) for c in controls.values()):
        raise TypeError(f"controls must be a dict of Slider and Choice; got {controls!r:.80}")
    return Explorer(function, controls, alt, axes)
