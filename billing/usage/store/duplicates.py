"""Finding the calls that a batch repeats. This reads the view `records` and adds to the table `aside`."""

from math import ceil
from threading import Lock

from billing.usage.models import SetAside
from billing.usage.readers.fields import CONFLICT, READ_OTHERWISE, UNANSWERED_LEG
from billing.usage.store.engine import Engine, literal, same, scalar
from billing.usage.store.likeness import LIKENESS, MEANING, MEANING_TYPES, alike

SUSPECTS_AT_ONCE = 1_000_000  # more could not be compared within the engine's memory

Outcome = SetAside.Outcome

_HASH = "if(call_id IS NULL, hash(office, start, calling, called), hash(office, start, call_id))"
# Half of the hash sorts a third sooner. Among ten million calls, it makes one in 400 a suspect in vain.
_IDENTITY = f"({_HASH} >> 32)::UINTEGER"
_comparing = Lock()  # The files in progress share that memory.


def duplicates_set_aside(db: Engine, earlier: list[str]) -> None:
    """Hashes pick out the few suspects, which are then compared in full. Sorting beats grouping here."""
    if earlier:
        _set_aside_told_otherwise(db, earlier)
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
                CREATE TEMP TABLE suspected AS FROM (FROM rivals WHERE {share})
                SEMI JOIN (FROM suspects WHERE {share}) USING (identity)
                ANTI JOIN aside USING (row)
            """)
            if earlier:
                _set_aside_sent_again(db)
            _rank_versions(db)
            db.execute("DROP TABLE suspected; DROP TABLE IF EXISTS again")


def _set_aside_told_otherwise(db: Engine, earlier: list[str]) -> None:
    """Calls that are `alike` but not equal. One accepted call stands for only one of them."""
    accepted = " UNION ALL ".join(f"SELECT {LIKENESS} FROM {calls}" for calls in earlier)
    db.execute(f"""
        CREATE OR REPLACE TEMP VIEW accepted AS {accepted};
        CREATE OR REPLACE TEMP TABLE moments AS
        SELECT office, start FROM accepted WHERE is_later
        UNION SELECT office, start FROM records WHERE is_later
        UNION SELECT office, start FROM (FROM records WHERE was_decoded)
        SEMI JOIN (FROM accepted WHERE was_decoded IS NULL OR unread IS NOT NULL) USING (office, start)
        UNION SELECT office, start FROM (FROM accepted WHERE was_decoded)
        SEMI JOIN (FROM records WHERE unread IS NOT NULL) USING (office, start)
    """)
    if not scalar(db, "SELECT EXISTS (FROM moments)"):
        return
    is_equal = same("stored", "new", list(MEANING_TYPES))

    def meaning(table: str) -> str:
        return ", ".join(f"{table}.{column}" for column in MEANING_TYPES)

    with _comparing:
        db.execute(f"""
            INSERT INTO aside
            WITH stored AS (FROM accepted SEMI JOIN moments USING (office, start)),
            new AS (
                FROM (FROM records WHERE cause IS NULL) SEMI JOIN moments USING (office, start)
                ANTI JOIN aside USING (row)
            ),
            pairs AS (
                SELECT new.*, stored.calling <> new.calling OR stored.called <> new.called AS is_reread,
                    dense_rank() OVER (
                        PARTITION BY {meaning("stored")} ORDER BY new.is_later NULLS FIRST, {meaning("new")}
                    ) AS place
                FROM (FROM stored ANTI JOIN new ON {is_equal}) AS stored
                JOIN (FROM new ANTI JOIN stored ON {is_equal}) AS new ON {alike("stored", "new")}
            )
            SELECT row, {literal(Outcome.DUPLICATE)}, if(bool_or(is_reread), {literal(READ_OTHERWISE)}, NULL),
                NULL, office, NULL, start::DATE, ms
            FROM pairs GROUP BY row, office, start, ms HAVING min(place) <= count(*)
        """)


def _set_aside_sent_again(db: Engine) -> None:
    """A file sent twice makes a suspect of every row, and a join settles those far sooner than ranking."""
    db.execute(f"""
        CREATE OR REPLACE TEMP TABLE again AS
        SELECT row, office, start::DATE AS day, ms FROM (FROM suspected WHERE row > 0) AS new
        SEMI JOIN (FROM suspected WHERE row = 0) AS old ON {same("new", "old", list(MEANING_TYPES))};
        INSERT INTO aside
        SELECT row, {literal(Outcome.DUPLICATE)}, NULL, NULL, office, NULL, day, ms FROM again;
        CREATE OR REPLACE TEMP TABLE suspected AS
        WITH unsettled AS (FROM suspected ANTI JOIN again USING (row))
        FROM unsettled WHERE identity IN (SELECT identity FROM unsettled WHERE row > 0)
    """)


def _rank_versions(db: Engine) -> None:
    """Of several versions of a call, accept the one that sorts first, so that row order does not matter."""
    db.execute(f"""
        INSERT INTO aside
        WITH ranked AS (
            SELECT *, row_number() OVER same AS place, first(({MEANING})) OVER same AS kept,
                ms = 0 AND max(ms) OVER (same ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING) > 0
                AS is_leg
            FROM suspected
            WINDOW same AS (
                PARTITION BY office, start, is_later, call_id, CASE WHEN call_id IS NULL THEN ({MEANING}) END
                ORDER BY row > 0, ms = 0, {MEANING}, row
            )
        )
        SELECT row,
            CASE WHEN is_leg THEN {literal(Outcome.EXCLUDED)} WHEN is_same THEN {literal(Outcome.DUPLICATE)}
                ELSE {literal(Outcome.SUSPENDED)}
            END,
            CASE WHEN is_leg THEN {literal(UNANSWERED_LEG)} WHEN NOT is_same THEN {literal(CONFLICT)} END,
            NULL, office, if(is_same, NULL, cic), start::DATE, ms
        FROM (SELECT *, kept IS NOT DISTINCT FROM ({MEANING}) AS is_same FROM ranked)
        WHERE row > 0 AND place > 1
    """)
