"""Counting work, so that a test of growth times nothing."""

import sys
from contextlib import contextmanager
from itertools import count

from django.db import connection


@contextmanager
def steps_counted():
    """Yields a function that tells how many steps SQLite has taken."""
    steps = count()
    connection.connection.set_progress_handler(lambda: next(steps) < 0, 1)
    try:
        yield lambda: next(steps)
    finally:
        connection.connection.set_progress_handler(None, 1)


def calls_made(act):
    """Of Python functions."""
    calls = count()
    sys.setprofile(lambda *_: next(calls))
    try:
        act()
    finally:
        sys.setprofile(None)
    return next(calls)


def work_done(act):
    """Python's calls, which include one for each of SQLite's steps."""
    with steps_counted():
        return calls_made(act)


def assert_grows_linearly(cost_of, step, *, leeway=4):
    """A row may cost `leeway` more for each row before it, which is less than any comparison takes."""
    cost_of(1)  # whatever is imported late
    small, medium, large = map(cost_of, (step, 2 * step, 3 * step))
    assert large - 2 * medium + small <= leeway * step**2, (small, medium, large)
