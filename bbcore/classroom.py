"""What the assignments' checks need from the package."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FunctionType

from . import simulation, theory


def _refuse(*args: object, **kwargs: object) -> None:
    raise AssertionError("This task asks for your own code, so it may not call bbcore's.")


@contextmanager
def own_work() -> Iterator[None]:
    """Make bbcore's theory and simulator raise `AssertionError` inside a ``with`` block.

    The functions' code is swapped, so calling them under another name fails too.
    """
    packages = (simulation.__name__, theory.__name__)
    saved = {
        function: function.__code__
        for name, module in list(sys.modules.items())
        if name.startswith(packages)
        for function in vars(module).values()
        if isinstance(function, FunctionType) and function.__module__ == name
    }
    try:
        for function in saved:
            function.__code__ = _refuse.__code__
        yield
    finally:
        for function, code in saved.items():
            function.__code__ = code
