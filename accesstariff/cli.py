"""The `accesstariff` command, which is also `manage.py`."""

import atexit
import gc
import os
import sys


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "accesstariff.settings")
    gc.set_threshold(500_000)  # At the usual 700, a bill run keeps searching all of Django for garbage.
    from django.core.management import execute_from_command_line

    atexit.register(gc.freeze)  # or leaving would search it all once more
    execute_from_command_line(sys.argv)
