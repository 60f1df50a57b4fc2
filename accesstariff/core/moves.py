"""What has moved since a release, so that the names which that release stored or offered keep working.

When you move a module, a task or a page, add a line here and leave nothing at the old place.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# The path of a module or a task in a release, and its path today. If it moves again, change the second and
# add a line below: the first line that leads to a task gives the name under which its jobs are stored.
PATHS: dict[str, str] = {}

# Released packages whose modules have gone to several places.
EMPTIED: set[str] = set()

# The route of a page in a release, such as "admin/old/<int:pk>/", and the name of the page that serves it
# today. Holds, jobs and verifications store addresses.
ADDRESSES: dict[str, str] = {}


def path_today(released: str) -> str:
    """Where a function is now, whether it has moved alone, with its module, or not at all."""
    return _translated(released, PATHS)


def path_released(today: str) -> str:
    """Where a function was first."""
    return _translated(today, {new: old for old, new in reversed(PATHS.items())})


def _translated(dotted: str, table: dict[str, str]) -> str:
    module, _, name = dotted.rpartition(".")
    return table.get(dotted) or f"{table.get(module, module)}.{name}"


class MovedModules(MetaPathFinder, Loader):
    """Makes an import of a released path give the very module that is now elsewhere."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if fullname in PATHS:
            return ModuleSpec(fullname, self)
        if fullname in EMPTIED:
            return ModuleSpec(fullname, self, is_package=True)
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in PATHS:
            sys.modules[module.__name__] = import_module(PATHS[module.__name__])


def moved_modules_install() -> None:
    """Each top-level package calls this, so that an old path works before Django is set up."""
    if not any(isinstance(finder, MovedModules) for finder in sys.meta_path):
        sys.meta_path.insert(0, MovedModules())
