"""A measured value that carries its standard error."""

import math
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Floats, like_input

Value = TypeVar("Value", float, Floats)


class ShortRunWarning(UserWarning):
    """There is too little data for an estimate and its error to be trusted."""


@dataclass(frozen=True)
class Estimate(Generic[Value]):
    """A `value` and its standard `error`: two floats, or two arrays of one shape."""

    value: Value
    error: Value

    @staticmethod
    def of_mean(samples: ArrayLike) -> "Estimate[Any]":
        """Estimate a mean from independent samples, which run along the first axis."""
        data = np.atleast_1d(np.asarray(samples, dtype=float))
        if len(data) < 2 or not np.isfinite(data).all():
            raise ValueError(f"samples must be two or more finite values; got {data!r:.80}")
        mean: Any = like_input(data.mean(axis=0))
        error: Any = like_input(data.std(axis=0, ddof=1) / math.sqrt(len(data)))
        return Estimate(mean, error)

    def agrees_with(self, exact: ArrayLike, sigmas: float = 4.0) -> bool:
        """Return whether `exact` lies within `sigmas` standard errors, at every entry."""
        miss = np.abs(self.value - np.asarray(exact))
        rounding = 1e-12 * np.abs(self.value)  # a deterministic walker has an error of 0
        return bool(np.all(miss <= sigmas * self.error + rounding))

    def __str__(self) -> str:
        if np.ndim(self.value) or not 0 < self.error < math.inf:
            return f"{self.value} ± {self.error}"
        decimals = max(0, 1 - math.floor(math.log10(self.error)))
        return f"{self.value:.{decimals}f} ± {self.error:.{decimals}f}"
