"""The model: a layout of bridges, a burning probability and a rule at the wall."""

from dataclasses import dataclass

from ._checks import one_of, real
from .layouts import Layout

WALLS = ("original", "modified")


@dataclass(frozen=True)
class Model:
    """A burnt-bridge walker that starts at site 0, on the edge of a burnt bridge.

    Parameters
    ----------
    bridges
        A `Periodic`, `Random`, `Spacings` or `Track`.
    p
        The chance that a try across an intact bridge burns it, in either direction.
    wall
        On the right edge of the last burnt bridge, the ``"original"`` walker always hops
        right. The ``"modified"`` one tries both ways, and a try to the left wastes a step.
    """

    bridges: Layout
    p: float = 1.0
    wall: str = "original"

    def __post_init__(self) -> None:
        if not isinstance(self.bridges, Layout):
            raise TypeError(
                "bridges must be a Periodic, Random, Spacings or Track, "
                f"such as Periodic(10); got {self.bridges!r:.80}"
            )
        object.__setattr__(self, "p", real("p", self.p, 0, 1))
        one_of("wall", self.wall, WALLS)


def require_model(model: object, name: str = "model") -> None:
    """Raise unless `model` is a `Model`; a bare layout is the usual slip."""
    if not isinstance(model, Model):
        raise TypeError(f"{name} must be a Model, such as Model(Periodic(10)); got {model!r:.80}")
