"""Let programs go on importing the modules that once stood in `assignments` itself."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

ROOMS = {
    "releasing": ("course",),
    "collecting": ("downloads", "sites", "archives"),
    "reading": ("notebooks", "matching"),
    "marking": ("marking", "attempt", "mystery"),
    "running": ("running", "sandbox", "worker", "usage", "statements"),
    "reporting": ("table", "reports", "gradebooks", "spreadsheet"),
}
NEW_NAMES = {"assignments.grading": "assignments.grader.grading"} | {
    f"assignments.{name}": f"assignments.grader.{room}.{name}"
    for room, names in ROOMS.items()
    for name in names
}


class OldNames(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in NEW_NAMES else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(NEW_NAMES[module.__name__])
