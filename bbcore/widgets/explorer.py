"""Explorers: a function from parameters to curves, with a control for each parameter.

With a kernel the controls call the function. For the static site it is called at every
setting in advance, and the page picks among the results.
"""

import html
import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import ipywidgets
import numpy as np

from .._checks import Floats
from ..plots.curves import Curve, looks, plot
from ._display import building_site, image_tag, script_json, still

MAX_BYTES = 1_500_000
MAX_SETTINGS = 5000
AXES_KEYWORDS = ("xlabel", "ylabel", "xscale", "yscale", "xlim", "ylim")


class Slider:
    """A slider called `label` over the listed `values`, set at first to `start`."""

    def __init__(self, label: str, values: Iterable[Any], start: Any = None) -> None:
        self.label, self.values = label, list(values)
        self.names = [f"{v:.4g}" if isinstance(v, float) else str(v) for v in self.values]
        if len(self.values) < 2:
            raise ValueError(f"values of {label!r} must be two or more; got {self.values}")
        if start is not None and start not in self.values:
            raise ValueError(f"start of {label!r} must be one of {self.names}; got {start!r}")
        self.start = 0 if start is None else self.values.index(start)


class Choice(Slider):
    """A menu called `label` of the listed `values`, set at first to `start`."""


class Explorer:
    """What `explore` returns. Leave it as the last line of a cell to show it."""

    def __init__(
        self,
        function: Callable[..., Sequence[Curve]],
        controls: dict[str, Slider],
        alt: str,
        axes: dict[str, Any],
    ) -> None:
        self._function, self._controls, self._alt, self._axes = function, controls, alt, axes
        self._start = [control.start for control in controls.values()]
        # Computed now, because an error raised while displaying would not fail the cell.
        self._png = self._picture(self._start)
        self._page = self._static_html() if building_site() else None

    def _curves(self, setting: Sequence[int]) -> Sequence[Curve]:
        pairs = zip(self._controls.items(), setting, strict=True)
        arguments = {name: control.values[index] for (name, control), index in pairs}
        try:
            return self._function(**arguments)
        except Exception as error:
            error.add_note(f"The explorer's controls were at {arguments}")
            raise

    def _picture(self, setting: Sequence[int]) -> str:
        pairs = zip(self._controls.values(), setting, strict=True)
        title = ";  ".join(f"{control.label}: {control.names[index]}" for control, index in pairs)
        curves = self._curves(setting)

        def draw(figure: Any) -> None:
            plot(curves, figure.subplots(), **self._axes)
            figure.suptitle(title, fontsize=9.5, wrap=True, parse_math=False)

        return still(draw)

    def _live(self) -> ipywidgets.Widget:
        picture = ipywidgets.HTML(image_tag(self._png, self._alt))
        inputs = [
            (ipywidgets.Dropdown if isinstance(control, Choice) else ipywidgets.SelectionSlider)(
                options=control.names,
                index=control.start,
                description=control.label,
                style={"description_width": "initial"},
                layout={"width": "26em"},
            )
            for control in self._controls.values()
        ]

        def redraw(_: object) -> None:
            try:
                picture.value = image_tag(self._picture([i.index for i in inputs]), self._alt)
            except Exception as error:  # a callback's traceback would go to a hidden log
                picture.value = f'<p role="alert">{html.escape(repr(error))}</p>'

        for widget in inputs:
            widget.observe(redraw, "index")
        return ipywidgets.VBox([*inputs, picture])

    def _static_html(self) -> str:
        ranges = [range(len(control.values)) for control in self._controls.values()]
        if (count := math.prod(map(len, ranges))) > MAX_SETTINGS:
            raise ValueError(f"controls must have at most {MAX_SETTINGS} settings; got {count}")
        pool: dict[tuple[float, ...], int] = {}  # arrays that settings share are stored once

        def pooled(values: Floats) -> int:
            rounded = [float(f"{value:.5g}") for value in values.tolist()]
            return pool.setdefault(
                tuple(int(v) if v.is_integer() else v for v in rounded), len(pool)
            )

        first = self._curves(self._start)
        frames = []
        for setting in itertools.product(*ranges):
            curves = self._curves(setting)
            if [c.kind for c in curves] != [c.kind for c in first]:
                raise ValueError("function must return the same kinds of curve at every setting")
            frames.append([[c.label, pooled(c.x), pooled(c.y), pooled(c.error)] for c in curves])
        controls = [
            {"label": c.label, "names": c.names, "start": c.start, "menu": isinstance(c, Choice)}
            for c in self._controls.values()
        ]
        styles = [[c.kind, *look] for c, look in zip(first, looks(first), strict=True)]
        axes = {key: np.asarray(value).tolist() for key, value in self._axes.items()}
        data = script_json(
            dict(controls=controls, styles=styles, axes=axes, frames=frames, arrays=list(pool))
        )
        if len(data) > MAX_BYTES:
            raise ValueError(
                f"an explorer may hold {MAX_BYTES:,} bytes; got {len(data):,}. "
                "Use fewer settings or fewer points"
            )
        return (
            f'<div class="bb-explorer">{image_tag(self._png, self._alt)}'
            f'<script type="application/json">{data}</script></div>'
        )

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        live = {"text/html": self._page} if self._page else self._live()._repr_mimebundle_()
        return {**live, "image/png": self._png, "text/plain": self._alt}


def explore(
    function: Callable[..., Sequence[Curve]], controls: dict[str, Slider], *, alt: str, **axes: Any
) -> Explorer:
    """Show the curves that `function` returns, with a control for each of its arguments.

    Parameters
    ----------
    function
        Takes one keyword for each control, and returns a list of `line`, `guide` and
        `points`: the same kinds, in the same order, at every setting.
    controls
        A `Slider` or `Choice` for each keyword.
    alt
        What the picture shows, for those who cannot see it.
    **axes
        Any of ``xlabel``, ``ylabel``, ``xscale``, ``yscale``, ``xlim`` and ``ylim``.
        Labels are plain text.
    """
    if unknown := sorted(set(axes) - set(AXES_KEYWORDS)):
        raise TypeError(f"explore takes the keywords {', '.join(AXES_KEYWORDS)}; got {unknown}")
    if not isinstance(controls, dict) or not all(isinstance(c, Slider) for c in controls.values()):
        raise TypeError(f"controls must be a dict of Slider and Choice; got {controls!r:.80}")
    return Explorer(function, controls, alt, axes)
