"""Two people at the same moment, made to meet just before they write."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier, BrokenBarrierError

import pytest
from django.db import connection
from django.test import Client

guard_off_and_on = pytest.mark.parametrize("is_guarded", [False, True], ids=["unguarded", "guarded"])


def at_once(*acts, writing, is_guarded):
    """Run each act on its own connection. Each waits for the other before it writes to the model `writing`.

    Unguarded, the database takes no locks. Returns what each returned or raised.
    """
    meeting = Barrier(len(acts))
    write = re.compile(rf'(INSERT INTO|UPDATE) "{writing._meta.db_table}"')

    def run(act):
        has_met = False

        def execute(run_sql, sql, *rest):
            nonlocal has_met
            if write.match(sql) and not has_met:
                has_met = True
                with suppress(BrokenBarrierError):  # under a lock, the other never gets this far
                    meeting.wait(timeout=0.3 if is_guarded else 60)
            return run_sql(sql if is_guarded else _without_locks(sql), *rest)

        if connection.vendor == "sqlite" and not is_guarded:  # there, the transaction is the lock
            connection._start_transaction_under_autocommit = lambda: None
            connection._savepoint_allowed = lambda: False
        try:
            with connection.execute_wrapper(execute):
                return act()
        except Exception as error:
            return error
        finally:
            connection.close()

    with ThreadPoolExecutor(len(acts)) as people:
        return list(people.map(run, acts))


def _without_locks(sql):
    return re.sub(r" FOR (NO KEY )?UPDATE.*", "", sql.replace("pg_advisory_xact_lock", "abs"))


def browser_of(user):
    client = Client(raise_request_exception=False)
    client.force_login(user)
    return client
