"""Runs a command, and kills it at its Nth statement that writes, or straight after its Nth commit."""

import os
import signal
import sys
from itertools import count

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.utils import CursorWrapper

from accesstariff.cli import main

moment, fatal = sys.argv.pop(1).split(":")
seen = count(1)


def dying_after(method, counts):
    def wrapped(self, *args, **kwargs):
        result = method(self, *args, **kwargs)
        if counts(*args) and next(seen) == int(fatal):
            os.kill(os.getpid(), signal.SIGKILL)
        return result

    return wrapped


if moment == "commit":
    BaseDatabaseWrapper.commit = dying_after(BaseDatabaseWrapper.commit, lambda: True)
else:
    CursorWrapper._execute_with_wrappers = dying_after(
        CursorWrapper._execute_with_wrappers, lambda sql, *_: sql.lstrip().startswith(("INSERT", "UPDATE"))
    )
main()
