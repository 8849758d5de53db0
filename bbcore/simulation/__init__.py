"""Monte Carlo: one of two independent routes to each number. It never imports the theory."""

from .ensemble import simulate
from .run import Run
from .single import History, history

__all__ = ["History", "Run", "history", "simulate"]
