"""The result of a simulation, and the estimates that come from it."""

import math
import warnings
from dataclasses import dataclass, field

import numpy as np

from .._checks import Floats, Ints
from ..estimate import Estimate, ShortRunWarning
from ..layouts import Track
from ..model import Model

FEWEST_WALKERS = 30  # with fewer, the standard error is itself too uncertain


def settling_time(steps: int) -> int:
    """Return when measuring starts: a quarter in, leaving an even span, as parity matters."""
    start = steps // 4
    return start + (steps - start) % 2 if steps > 1 else 0


def steps_needed(model: Model, walkers: int) -> float:
    """Return the shortest run whose start-up bias is small beside its standard errors.

    A walker forgets its start once it has burnt a bridge, which takes about ⟨ℓ⟩/p steps,
    and crossed one of the long gaps that dominate D, which takes about ⟨ℓ⁶⟩/⟨ℓ⁴⟩. More
    walkers give smaller errors, so the bias must have longer to decay.
    """
    if model.p == 0:
        return 1000  # with no track to feel, only the lattice has to be forgotten
    bridges = model.bridges
    m1, m2, m4, m6, m8 = (float(bridges.moment(order)) for order in (1, 2, 4, 6, 8))
    memory = m6 / m4 + m1 / model.p
    if isinstance(bridges, Track) and not bridges.period:
        memory += sum(bridges.spacings) ** 2 / 10  # to spread over one repeat of the track
    to_meet_rare_gaps = 100 * m2 * m8 / m4**2 / walkers
    return max(3 * math.log(max(walkers, 100)) * memory, to_meet_rare_gaps)


@dataclass(frozen=True, eq=False)
class Run:
    """What `simulate` returns.

    The estimates use the last three quarters of the run, whichever times were recorded.
    Reading one from a run that is too short for its model gives a `ShortRunWarning`.

    Attributes
    ----------
    model
        The model that was simulated.
    times
        The recorded times, rising. The last is the number of steps.
    positions
        ``positions[walker, i]`` is that walker's site at ``times[i]``.
    walls
        The right edge of its last burnt bridge, indexed in the same way.
    """

    model: Model
    times: Ints = field(repr=False)
    positions: Ints = field(repr=False)
    walls: Ints = field(repr=False)
    _tallies: Ints = field(repr=False)

    @property
    def velocity(self) -> Estimate[float]:
        """The drift v, from the growth of the mean position."""
        start, end, span = self._window(0)
        if self.model.p == 0:
            message = "at p = 0 the mean position grows as √t, so no run has a steady v"
            warnings.warn(message, ShortRunWarning, stacklevel=2)
        return Estimate.of_mean((end - start) / span)

    @property
    def diffusion(self) -> Estimate[float]:
        """The diffusion coefficient D, from the growth of the variance."""
        start, end, span = self._window(0)
        growth = (end - end.mean()) ** 2 - (start - start.mean()) ** 2
        return Estimate.of_mean(growth * len(end) / (len(end) - 1) / (2 * span))

    @property
    def intact_fraction(self) -> Estimate[float]:
        """The fraction I of the bridges passed that did not burn."""
        start, end, _ = self._window(1)
        passed = end - start
        if self.model.p in (0, 1):
            return Estimate(1 - self.model.p, 0.0)
        if passed.sum() <= 0:
            raise ValueError("the walkers passed no bridges, so there is no fraction: raise steps")
        burns = self._tallies[:, 1, 2] - self._tallies[:, 0, 2]
        burnt = burns.sum() / passed.sum()
        error = Estimate.of_mean(burns - burnt * passed).error / passed.mean()
        # Seeing no survivor, or no burn, still leaves a doubt of one bridge.
        return Estimate(float(1 - burnt), float(max(error, 1 / passed.sum())))

    @property
    def return_probability(self) -> Estimate[Floats]:
        """C(t), the fraction of walkers at site 0, at each recorded time."""
        self._require_two_walkers()
        home = Estimate.of_mean(self.positions == 0)
        # Seeing no walker there still leaves a doubt of one.
        return Estimate(home.value, np.where(home.value, home.error, 1 / len(self.positions)))

    def _require_two_walkers(self) -> None:
        if len(self.positions) < 2:
            raise ValueError(
                "an error bar needs walkers of 2 or more; got 1. "
                "For a single long track, use estimate_transport"
            )

    def _window(self, quantity: int) -> tuple[Ints, Ints, int]:
        """Return one tally at the start and end of the measurement, and the time between."""
        self._require_two_walkers()
        steps, walkers = int(self.times[-1]), len(self.positions)
        needed = steps_needed(self.model, walkers)
        advice = []
        if steps < needed:
            enough = f"{needed * 1.05:.2g}"  # rounded up
            advice.append(f"{steps} steps are too short a run for this model: use steps={enough}")
        if walkers < FEWEST_WALKERS:
            advice.append(f"{walkers} walkers give rough errors: use {FEWEST_WALKERS} or more")
        if advice:
            warnings.warn("; ".join(advice), ShortRunWarning, stacklevel=3)
        start, end = np.transpose(self._tallies[:, :, quantity])
        return start, end, steps - settling_time(steps)
