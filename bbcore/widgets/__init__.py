"""Pictures that move: live in JupyterLab, live on the static site, and still in print."""

from .animation import walker
from .explorer import Choice, Slider, explore

__all__ = ["Choice", "Slider", "explore", "walker"]
