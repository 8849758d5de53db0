"""What the assignments need from the package."""

import hashlib
import inspect
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from types import FunctionType

import numpy as np

from . import simulation, theory
from ._checks import Ints
from .layouts import Periodic
from .model import Model

MYSTERY_WALKERS, MYSTERY_STEPS = 12, 4000


def _refuse(*args: object, **kwargs: object) -> None:
    raise AssertionError("This task asks for your own code, so it may not call bbcore's.")


@contextmanager
def own_work() -> Iterator[None]:
    """Make bbcore's theory and simulator raise `AssertionError` inside a ``with`` block.

    The functions' code is swapped, so calling them under another name fails too.
    """
    packages = (simulation.__name__, theory.__name__)
    functions = (
        inspect.unwrap(function)  # a decorator's wrapper is a closure, which takes no other code
        for name, module in list(sys.modules.items())
        if name.startswith(packages)
        for function in vars(module).values()
        if isinstance(function, FunctionType) and function.__module__ == name
    )
    saved = {function: function.__code__ for function in functions}
    try:
        for function in saved:
            function.__code__ = _refuse.__code__
        yield
    finally:
        for function, code in saved.items():
            function.__code__ = code


def tidy_id(student_id: str | int) -> str:
    """Return the letters and digits of an ID, in lower case, so that its spelling is no matter."""
    text = "" if student_id is None else unicodedata.normalize("NFKC", str(student_id))
    if not (tidy := "".join(filter(str.isalnum, text.casefold()))):
        raise ValueError(f"student_id must hold your ID, such as 'ab1234'; got {student_id!r}")
    return tidy


def _digest(student_id: str | int) -> bytes:
    return hashlib.sha256(tidy_id(student_id).encode()).digest()


def mystery_model(student_id: str | int) -> Model:
    """Return the model behind `mystery_paths`: a spacing from 3 to 10, and p from 0.05 to 0.3."""
    digest = _digest(student_id)
    return Model(Periodic(3 + digest[0] % 8), p=(5 + int.from_bytes(digest[1:3]) % 26) / 100)


def mystery_paths(student_id: str | int) -> Ints:
    """Return the paths of 12 walkers over 4,000 steps, on a periodic track drawn from an ID.

    The same ID always gives the same paths. Entry ``[i, t]`` is walker i's site at time t.
    """
    model, seed = mystery_model(student_id), int.from_bytes(_digest(student_id)[3:11])
    times = np.arange(MYSTERY_STEPS + 1)
    return simulation.simulate(
        model, MYSTERY_STEPS, MYSTERY_WALKERS, times=times, rng=seed
    ).positions
