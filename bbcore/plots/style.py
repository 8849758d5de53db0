"""Colours, sizes and fonts."""

from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.rcsetup import cycler

# Okabe and Ito's palette, without its yellow, which is faint on white
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "^", "D", "v", "p", "*")
WALKER, BURNT, INTACT = COLORS[:3]
GREY = "#666666"

STYLE: Any = {
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 11,
    "figure.constrained_layout.use": True,
    "figure.dpi": 120,
    "figure.facecolor": "white",
    "figure.figsize": (6.6, 3.8),
    "font.size": 10.5,
    "legend.edgecolor": "none",
    "legend.fontsize": 9.5,
    "lines.linewidth": 1.7,
    "lines.markersize": 4.5,
}


def use_style() -> None:
    """Give every later Matplotlib figure the book's look."""
    plt.rcParams.update(STYLE)


def panels(count: int = 2, height: float = 3.4) -> list[Axes]:
    """Start a figure of `count` panels, side by side, `height` inches tall."""
    _, axes = plt.subplots(1, count, figsize=(7.6, height), squeeze=False)
    return list(axes[0])
