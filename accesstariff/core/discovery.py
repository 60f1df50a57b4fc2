"""Finding what the apps declare in modules of agreed names."""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from django.conf import settings

from accesstariff.core.moves import PATHS


@cache
def declared(module: str, name: str) -> list[Any]:
    """The value of `name` in each app's `module` that has it, lowest layer first."""
    paths = (f"{app}.{module}" for app in settings.PROJECT_APPS)
    modules = (import_module(path) for path in paths if path not in PATHS and find_spec(path))
    return [getattr(each, name) for each in modules if hasattr(each, name)]
