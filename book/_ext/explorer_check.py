"""Fail a notebook if a later cell spoils an explorer. This runs in its kernel.

With a kernel, an explorer's function runs again after every later cell has.
bbcore is imported late here, so as not to hide an import that a notebook lacks.
"""

from collections.abc import Callable
from typing import Any

from IPython import get_ipython
from IPython.core.interactiveshell import ExecutionInfo

first_pictures: list[tuple[Callable[..., Any], dict[str, Any], object]] = []


def comparable(picture: Any) -> object:
    from bbcore.plots import Diagram

    if isinstance(picture, Diagram):
        return picture._repr_mimebundle_()
    return [
        (c.label, c.x.tolist(), c.y.tolist(), c.error.tolist()) for c in picture
    ]


def explore_and_remember(
    function: Callable[..., Any], controls: dict[str, Any], **keywords: Any
) -> Any:
    from bbcore.widgets.explorer import explore

    explorer = explore(function, controls, **keywords)
    start = {name: one.values[one.start] for name, one in controls.items()}
    first_pictures.append((function, start, comparable(function(**start))))
    return explorer


def replace_explore(cell: ExecutionInfo) -> None:
    if "explore" in (cell.raw_cell or ""):
        import bbcore.widgets

        bbcore.widgets.explore = explore_and_remember


def watch() -> None:
    shell = get_ipython()
    assert shell is not None
    shell.events.register("pre_run_cell", replace_explore)


def call_again() -> None:
    for function, start, first in first_pictures:
        spoilt = f"a later cell changes a name that {function.__name__} needs"
        assert comparable(function(**start)) == first, spoilt
