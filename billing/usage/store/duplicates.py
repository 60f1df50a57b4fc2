"""Finding the calls that a batch repeats. This reads the view `records` and adds to the table `aside`."""

from math import ceil
from threading import Lock

from billing.usage.models import SetAside
from billing.usage.readers.fields import CONFLICT, STAND_INS
from billing.usage.store.engine import Engine, literal, same, scalar

SUSPECTS_AT_ONCE = 1_000_000  # more could not be compared within the engine's memory
# The columns that say what a call was. Two records that agree in all of them are the same.
MEANING = f"office, start, call_id, ms, cic, marks, calling, called, {', '.join(STAND_INS)}"

Outcome = SetAside.Outcome

_HASH = "if(call_id IS NULL, hash(office, start, calling, called), hash(office, start, call_id))"
# Half of the hash sorts a third sooner. Among ten million calls, it makes one in 400 a suspect in vain.
_IDENTITY = f"({_HASH} >> 32)::UINTEGER"
_comparing = Lock()  # The files in progress share that memory.


def duplicates_set_aside(db: Engine, earlier: list[str]) -> None:
    """Hashes pick out the few suspects, which are then compared in full. Sorting beats grouping here."""
    parts = [f"SELECT {MEANING}, row FROM records WHERE cause IS NULL"]
    parts += [f"SELECT {MEANING}, 0 FROM {calls}" for calls in earlier]
    db.execute(f"""
        CREATE OR REPLACE TEMP VIEW rivals AS
        SELECT *, {_IDENTITY} AS identity FROM ({" UNION ALL ".join(parts)});
        CREATE OR REPLACE TEMP TABLE suspects AS
        SELECT identity
        FROM (SELECT identity, lag(identity) OVER () AS before FROM (SELECT identity FROM rivals ORDER BY 1))
        WHERE identity = before
    """)
    rounds = ceil(scalar(db, "SELECT count(*) FROM suspects") / SUSPECTS_AT_ONCE)
    for at in range(rounds):
        share = f"identity % {rounds} = {at}" if rounds > 1 else "true"
        with _comparing:
            db.execute(f"""
                CREATE TEMP TABLE alike AS FROM (FROM rivals WHERE {share})
                SEMI JOIN (FROM suspects WHERE {share}) USING (identity)
                ANTI JOIN aside USING (row)
            """)
            if earlier:
                _set_aside_sent_again(db)
            _rank_versions(db)
            db.execute("DROP TABLE alike; DROP TABLE IF EXISTS again")


def _set_aside_sent_again(db: Engine) -> None:
    """A file sent twice makes a suspect of every row, and a join settles those far sooner than ranking."""
    db.execute(f"""
        CREATE OR REPLACE TEMP TABLE again AS
        SELECT row, office, start::DATE AS day, ms FROM (FROM alike WHERE row > 0) AS new
        SEMI JOIN (FROM alike WHERE row = 0) AS old ON {same("new", "old", MEANING.split(", "))};
        INSERT INTO aside
        SELECT row, {literal(Outcome.DUPLICATE)}, NULL, NULL, office, NULL, day, ms FROM again;
        CREATE OR REPLACE TEMP TABLE alike AS
        WITH unsettled AS (FROM alike ANTI JOIN again USING (row))
        FROM unsettled WHERE identity IN (SELECT identity FROM unsettled WHERE row > 0)
    """)


def _rank_versions(db: Engine) -> None:
    """Of several versions of a call, accept the one that sorts first, so that row order does not matter."""
    db.execute(f"""
        INSERT INTO aside
        WITH ranked AS (
            SELECT *, row_number() OVER same AS place, first(({MEANING})) OVER same AS kept
            FROM alike
            WINDOW same AS (
                PARTITION BY office, start, call_id, CASE WHEN call_id IS NULL THEN ({MEANING}) END
                ORDER BY row > 0, {MEANING}, row
            )
        )
        SELECT row, if(is_same, {literal(Outcome.DUPLICATE)}, {literal(Outcome.SUSPENDED)}),
            if(is_same, NULL, {literal(CONFLICT)}), NULL, office, if(is_same, NULL, cic), start::DATE, ms
        FROM (SELECT *, kept IS NOT DISTINCT FROM ({MEANING}) AS is_same FROM ranked)
        WHERE row > 0 AND place > 1
    """)
