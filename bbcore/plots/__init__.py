"""The book's figures: one colour-blind-safe style, lines for theory and points for simulation."""

from typing import TYPE_CHECKING

from ._palette import dark_colors
from .curves import Curve, guide, line, plot, points
from .diagram import Diagram
from .pictures import draw_history, draw_map, draw_track
from .style import panels, use_style

if TYPE_CHECKING:
    from .film import draw_film

__all__ = [
    "Curve",
    "Diagram",
    "dark_colors",
    "draw_film",
    "draw_history",
    "draw_map",
    "draw_track",
    "guide",
    "line",
    "panels",
    "plot",
    "points",
    "use_style",
]


def __getattr__(name: str) -> object:
    if name != "draw_film":
        raise AttributeError(f"module 'bbcore.plots' has no attribute {name!r}")
    from .film import draw_film  # on first use, since it loads pandas and scipy.stats

    return draw_film
