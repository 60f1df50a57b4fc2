"""Deciding which of a batch's records are accepted. It runs under the store's lock."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path

from django.db.models import Q

from billing.usage.models import Batch, DailyTotal, SetAside
from billing.usage.readers.fields import (
    CONFLICT,
    EMPTY,
    EXCLUDED,
    NO_ACCOUNT,
    NO_OFFICE,
    NO_RULE,
    NOT_OPEN,
    STAND_INS,
)
from billing.usage.store import folders
from billing.usage.store.engine import Engine, literal, scalar, table
from billing.usage.store.owners import Owners
from billing.usage.store.splitting import Claim
from carriers.accounts.models import AccountCic

MOST_SUBJECTS = 200  # a file of noise must not make a lot for each of its rows
SUSPECTS_AT_ONCE = 1_000_000  # more could not be compared within the engine's memory

Outcome = SetAside.Outcome

_MEANING = f"office, start, call_id, ms, cic, marks, calling, called, {', '.join(STAND_INS)}"
_IDENTITY = "if(call_id IS NULL, hash(office, start, calling, called), hash(office, start, call_id))"


@dataclass(frozen=True)
class Screened:
    batch: Batch
    claims: list[Claim]
    lots: list[SetAside]
    replaced: Collection[int]  # the lots whose rows are being read again

    @cached_property
    def office_days(self) -> set[tuple[int, date]]:
        return {(office, day) for office, _, day, _ in self.claims}


def screen(
    db: Engine,
    batch: Batch,
    owners: Owners,
    *,
    replaced: Collection[int] = (),
    uncommitted: Collection[Screened] = (),
) -> Screened:
    """Write the list of the batch's rows that are not accepted, and describe them in lots.

    `uncommitted` batches were screened before it, and will be committed before it.
    """
    db.execute(f"""
        CREATE OR REPLACE VIEW records AS FROM {folders.records(batch.path, batch.first_row)};
        CREATE OR REPLACE TABLE aside (
            row BIGINT, outcome VARCHAR, cause VARCHAR, subject VARCHAR,
            office INTEGER, cic INTEGER, day DATE, ms BIGINT
        );
        INSERT INTO aside
        SELECT row,
            CASE cause WHEN {literal(EMPTY)} THEN NULL
                WHEN {literal(EXCLUDED)} THEN {literal(Outcome.EXCLUDED)}
                ELSE {literal(Outcome.SUSPENDED)} END,
            cause, if(cause IN {literal([EXCLUDED, NO_OFFICE, *NO_RULE.values()])}, cell, NULL), office, cic,
            CASE WHEN year(start) BETWEEN 1900 AND 2199 THEN start::DATE END, ms
        FROM records WHERE cause IS NOT NULL
    """)
    screened = Screened(batch, _find_accounts(db, owners), [], replaced)
    if screened.claims:
        _find_duplicates(db, _rivals(screened, uncommitted))
    _find_repeats(db, replaced, uncommitted)
    screened.lots.extend(_lots(db, batch.path, owners))
    return screened


def _find_accounts(db: Engine, owners: Owners) -> list[Claim]:
    claims, orphans = [], []
    found = db.execute("SELECT DISTINCT office, cic, start::DATE FROM records WHERE cause IS NULL").fetchall()
    for office, cic, day in found:
        if account := owners.account(office, cic, day):
            claims.append((office, cic, day, account))
        else:
            orphans.append((office, cic, day, NOT_OPEN if owners.knows(office, cic) else NO_ACCOUNT))
    if orphans:
        columns = {"office": "INTEGER", "cic": "USMALLINT", "day": "DATE", "why": "VARCHAR"}
        db.execute(f"""
            INSERT INTO aside
            SELECT row, {literal(Outcome.SUSPENDED)}, why, format('{{:04d}}', cic), office, cic, day, ms
            FROM (SELECT *, start::DATE AS day FROM records WHERE cause IS NULL)
            JOIN {table(columns, orphans)} USING (office, cic, day)
        """)
    return claims


def _rivals(new: Screened, uncommitted: Collection[Screened]) -> list[str]:
    """SQL for the accepted calls of each batch that has some of the same offices and days."""
    offices, days = map(set, zip(*new.office_days, strict=True))
    near = DailyTotal.objects.filter(
        account__in=AccountCic.objects.filter(account__carrier__offices__in=offices).values("account"),
        day__in=days,
        office__in=offices,
    )
    batches = [
        *Batch.objects.filter(withdrawn_by=None, pk__in=near.values("batch")),
        *(other.batch for other in uncommitted if other.office_days & new.office_days),
    ]
    during = f"start >= '{min(days)}' AND start < DATE '{max(days)}' + 1"
    return [folders.accepted(batch, during) for batch in batches]


def _find_duplicates(db: Engine, earlier: list[str]) -> None:
    """Hashes pick out the few suspects, which are then compared in full. Sorting beats grouping here."""
    parts = [f"SELECT {_MEANING}, row FROM records WHERE cause IS NULL"]
    parts += [f"SELECT {_MEANING}, 0 FROM {calls}" for calls in earlier]
    db.execute(f"""
        CREATE OR REPLACE VIEW rivals AS SELECT *, {_IDENTITY} AS identity FROM ({" UNION ALL ".join(parts)});
        CREATE OR REPLACE TABLE suspects AS
        SELECT identity
        FROM (SELECT identity, lag(identity) OVER () AS before FROM (SELECT identity FROM rivals ORDER BY 1))
        WHERE identity = before
    """)
    rounds = -(-scalar(db, "SELECT count(*) FROM suspects") // SUSPECTS_AT_ONCE)
    for at in range(rounds):
        share = f"identity % {rounds} = {at}" if rounds > 1 else "true"
        db.execute(f"""
            CREATE OR REPLACE TABLE alike AS FROM (FROM rivals WHERE {share})
            SEMI JOIN (FROM suspects WHERE {share}) USING (identity)
            ANTI JOIN aside USING (row)
        """)
        if earlier:
            _settle_sent_again(db)
        _rank_versions(db)


def _settle_sent_again(db: Engine) -> None:
    """A file sent twice makes a suspect of every row, and a join settles those far sooner than ranking."""
    db.execute(f"""
        CREATE OR REPLACE TABLE again AS
        SELECT row, office, start::DATE AS day, ms FROM (FROM alike WHERE row > 0) AS new
        SEMI JOIN (FROM alike WHERE row = 0) AS old ON {_same("new", "old", _MEANING.split(", "))};
        INSERT INTO aside
        SELECT row, {literal(Outcome.DUPLICATE)}, NULL, NULL, office, NULL, day, ms FROM again;
        CREATE OR REPLACE TABLE alike AS
        WITH unsettled AS (FROM alike ANTI JOIN again USING (row))
        FROM unsettled WHERE identity IN (SELECT identity FROM unsettled WHERE row > 0)
    """)


def _rank_versions(db: Engine) -> None:
    """Of a file's own rival versions the least is accepted, so that the order of its rows does not matter."""
    db.execute(f"""
        INSERT INTO aside
        WITH ranked AS (
            SELECT *, row_number() OVER same AS place, first(({_MEANING})) OVER same AS kept
            FROM alike
            WINDOW same AS (
                PARTITION BY office, start, call_id, CASE WHEN call_id IS NULL THEN ({_MEANING}) END
                ORDER BY row > 0, {_MEANING}, row
            )
        )
        SELECT row, if(is_same, {literal(Outcome.DUPLICATE)}, {literal(Outcome.SUSPENDED)}),
            if(is_same, NULL, {literal(CONFLICT)}), NULL, office, if(is_same, NULL, cic), start::DATE, ms
        FROM (SELECT *, kept IS NOT DISTINCT FROM ({_MEANING}) AS is_same FROM ranked)
        WHERE row > 0 AND place > 1
    """)


def _find_repeats(db: Engine, replaced: Collection[int], uncommitted: Collection[Screened]) -> None:
    """A record that is already in suspense, or written off, is not put there again."""
    suspended = f"outcome = {literal(Outcome.SUSPENDED)}"
    days = {day for (day,) in db.execute(f"SELECT DISTINCT day FROM aside WHERE {suspended}").fetchall()}
    held = SetAside.objects.filter(
        Q(day__in=days) | Q(day=None) if None in days else Q(day__in=days),
        outcome__in=[Outcome.SUSPENDED, Outcome.WRITTEN_OFF],
        batch__withdrawn_by=None,
    )
    stored = defaultdict(list)
    for lot in held.select_related("batch"):
        if lot.pk not in replaced:
            stored[lot.batch].append(lot.lot)
    coming = [
        (other.batch, [lot.lot for lot in other.lots if lot.outcome == Outcome.SUSPENDED and lot.day in days])
        for other in uncommitted
    ]
    if lots := [folders.in_lots(batch, own) for batch, own in (*stored.items(), *coming) if own]:
        fingerprint = f"hash({_MEANING}, cause, cell)"
        known = (f"SELECT {fingerprint} FROM {records}" for records in lots)
        db.execute(f"""
            UPDATE aside SET outcome = {literal(Outcome.REPEATED)} WHERE {suspended} AND row IN (
                SELECT row FROM records SEMI JOIN (FROM aside WHERE {suspended}) USING (row)
                WHERE {fingerprint} IN ({" UNION ALL ".join(known)})
            )
        """)


def _lots(db: Engine, folder: Path, owners: Owners) -> list[SetAside]:
    keys = ["outcome", "cause", "subject", "office", "cic", "day"]
    db.execute(f"""
        UPDATE aside SET cic = NULL WHERE cic IS NOT NULL AND outcome <> {literal(Outcome.SUSPENDED)};
        UPDATE aside SET subject = 'others', cic = NULL WHERE subject IS NOT NULL AND subject NOT IN (
            SELECT subject FROM aside WHERE subject IS NOT NULL
            GROUP BY subject ORDER BY count(*) DESC, subject LIMIT {MOST_SUBJECTS}
        );
        CREATE OR REPLACE TABLE lots AS
        SELECT row_number() OVER () AS lot, *
        FROM (SELECT {", ".join(keys)}, count(*), coalesce(sum(ms), 0) FROM aside GROUP BY ALL ORDER BY ALL);
        COPY (
            SELECT row, lot FROM aside
            JOIN lots ON {_same("aside", "lots", keys)}
        ) TO {literal(folder / folders.SET_ASIDE)}
    """)
    return [
        SetAside(
            lot=lot,
            outcome=outcome,
            cause=cause or "",
            subject=(subject or "").replace("\0", ""),
            office_id=office,
            account_id=owners.account(office, cic, day),
            day=day,
            records=count,
            milliseconds=ms,
        )
        for lot, outcome, cause, subject, office, cic, day, count, ms in db.execute(
            "FROM lots WHERE outcome IS NOT NULL"
        ).fetchall()
    ]


def _same(one: str, other: str, columns: list[str]) -> str:
    return " AND ".join(f"{one}.{column} IS NOT DISTINCT FROM {other}.{column}" for column in columns)
