"""Deciding which of a batch's records are accepted. It runs under the store's lock."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from threading import Event

from django.db.models import Q

from billing.usage.models import Batch, DailyTotal, SetAside, StruckCall
from billing.usage.readers.fields import EMPTY, EXCLUDED, NO_OFFICE, NO_RULE, OTHERS, STRUCK, UNANSWERED_LEG
from billing.usage.rules.codes import code_text
from billing.usage.store import folders
from billing.usage.store.duplicates import duplicates_set_aside
from billing.usage.store.engine import Engine, literal, same, scalar, table
from billing.usage.store.likeness import LIKENESS_TYPES, MEANING, alike
from billing.usage.store.owners import Owners
from billing.usage.store.shapes import unread_shapes
from billing.usage.store.splitting import Claim
from carriers.accounts.models import Account

MOST_SUBJECTS = 200  # a file of noise must not make a lot for each of its rows

Outcome = SetAside.Outcome

_DAY = "CASE WHEN start >= '1900-01-01' AND start < '2200-01-01' THEN start::DATE END"
_SUSPENDED = literal(Outcome.SUSPENDED)


class Screening:
    """Sorts a batch's records into accepted calls and lots that are set aside.

    It reads the database only in `__init__`, so that another thread can call `run`.

    `replaced` are the lots whose rows are being read again. `uncommitted` are the batches that will be
    committed before this one. A batch `is_distinct` if its calls were all accepted before, and so repeat
    no others. `legs` are rows that are unanswered legs of a call in another batch.
    """

    def __init__(
        self,
        db: Engine,
        batch: Batch,
        owners: Owners,
        *,
        replaced: Collection[int] = (),
        uncommitted: Iterable["Screening"] = (),
        is_distinct: bool = False,
        legs: Sequence[int] = (),
    ) -> None:
        self.batch = batch
        self.replaced = replaced
        self._owners = owners
        batch.owners_digest = owners.digest
        self.claims: list[Claim] = []
        self.lots: list[SetAside] = []
        self.zones: set[tuple[int, str]] = set()  # offices, with the time zones that starts were put into
        self._records = folders.records(batch.path, batch.first_row)
        self._without_account: list[tuple[int, int, date, str, str]] = []
        self._days: set[date | None] = set()
        self._has_faults = False
        self._done = Event()
        self._survey(db)
        self.office_days = {(office, day) for office, _, day, _ in self.claims}
        self._waits_for = [other for other in uncommitted if other._days & self._days]
        self._may_repeat = bool(self.claims) and not is_distinct
        self._earlier_calls = self._find_earlier_calls() if self._may_repeat else []
        self._legs = legs
        self._struck = self._find_struck()
        self._held = {} if is_distinct else self._find_held()

    def run(self, db: Engine) -> None:
        """Write the list of the batch's rows that are not accepted, and describe them in `lots`."""
        try:
            self.batch.longest = scalar(db, f"SELECT coalesce(max(ms), 0) FROM {self._records}")
            self.batch.unread = unread_shapes(db, self._records)
            self._set_aside_faults(db)
            self._exclude_chosen(db)
            for other in self._waits_for:
                other._done.wait()
            if self._may_repeat:
                duplicates_set_aside(db, self._earlier_calls)
            self._mark_repeats(db)
            self.lots = self._write_lots(db)
        finally:
            self._waits_for = []  # or each of a year's files would keep all before it in memory
            self._done.set()

    def _survey(self, db: Engine) -> None:
        found = db.execute(f"""
            SELECT DISTINCT if(cause IS NULL, office, NULL), if(cause IS NULL, cic, NULL), {_DAY}, zone
            FROM {self._records}
        """).fetchall()
        self.zones = {(office, zone) for office, _, _, zone in found if office and zone}
        for office, cic, day in dict.fromkeys(row[:3] for row in found):
            self._days.add(day)
            if office is None:
                self._has_faults = True
            elif account := self._owners.account(office, cic, day):
                self.claims.append((office, cic, day, account))
            else:
                self._without_account.append(
                    (office, cic, day, self._owners.why_nobody(office, cic), code_text(cic))
                )

    def _find_earlier_calls(self) -> list[str]:
        """SQL for the accepted calls of each batch that has some of the same offices and days."""
        offices, days = map(set, zip(*self.office_days, strict=True))
        # Any account may hold them until they are moved. Naming all lets the index serve.
        near = DailyTotal.objects.filter(
            account__in=Account.objects.values("pk"), day__in=days, office__in=offices
        )
        gone = defaultdict(list)
        moved = near.exclude(moved_to=None)
        for batch, *key in moved.values_list("batch", "office", "cic", "day").distinct():
            gone[batch].append(key)
        batches = [
            *Batch.objects.filter(withdrawn_by=None, pk__in=near.values("batch")),
            *(other.batch for other in self._waits_for if other.office_days & self.office_days),
        ]
        during = f"start >= '{min(days)}' AND start < DATE '{max(days)}' + 1"
        return [folders.without(folders.accepted(batch, during), gone[batch.pk]) for batch in batches]

    def _find_held(self) -> dict[Batch, list[SetAside]]:
        """The lots of these days that are in suspense or written off."""
        held = defaultdict(list)
        on_these_days = Q(day__in=self._days)
        if None in self._days:
            on_these_days |= Q(day=None)
        for lot in SetAside.objects.select_related("batch").filter(
            on_these_days,
            outcome__in=[Outcome.SUSPENDED, Outcome.WRITTEN_OFF],
            batch__withdrawn_by=None,
        ):
            if lot.pk not in self.replaced:
                held[lot.batch].append(lot)
        return held

    def _find_struck(self) -> list[list[object]]:
        struck = StruckCall.objects.filter(brought_back_at=None, day__in=list(filter(None, self._days)))
        return [[call.record[column] for column in LIKENESS_TYPES] for call in struck]

    def _exclude_chosen(self, db: Engine) -> None:
        chosen = {}
        if self._struck:
            struck = table(LIKENESS_TYPES, self._struck)
            chosen[STRUCK] = f"records SEMI JOIN {struck} AS struck ON {alike('struck', 'records')}"
        if self._legs:
            chosen[UNANSWERED_LEG] = f"records WHERE row IN {literal(list(self._legs))}"
        for cause, rows in chosen.items():
            db.execute(f"""
                INSERT INTO aside
                SELECT row, {literal(Outcome.EXCLUDED)}, {literal(cause)}, NULL, office, NULL, start::DATE, ms
                FROM (FROM {rows}) ANTI JOIN aside USING (row)
            """)

    def _set_aside_faults(self, db: Engine) -> None:
        db.execute(f"""
            CREATE OR REPLACE TEMP VIEW records AS FROM {self._records};
            CREATE OR REPLACE TEMP TABLE aside (
                row BIGINT, outcome VARCHAR, cause VARCHAR, subject VARCHAR,
                office INTEGER, cic INTEGER, day DATE, ms BIGINT
            )
        """)
        if self._has_faults:
            db.execute(f"""
                INSERT INTO aside
                SELECT row,
                    CASE cause WHEN {literal(EMPTY)} THEN NULL
                        WHEN {literal(EXCLUDED)} THEN {literal(Outcome.EXCLUDED)} ELSE {_SUSPENDED} END,
                    cause, if(cause IN {literal([EXCLUDED, NO_OFFICE, *NO_RULE.values()])}, cell, NULL),
                    office, cic, {_DAY}, ms
                FROM records WHERE cause IS NOT NULL
            """)
        if self._without_account:
            columns = {
                "office": "INTEGER",
                "cic": "INTEGER",
                "day": "DATE",
                "why": "VARCHAR",
                "code": "VARCHAR",
            }
            db.execute(f"""
                INSERT INTO aside
                SELECT row, {_SUSPENDED}, why, code, office, cic, day, ms
                FROM (SELECT *, start::DATE AS day FROM records WHERE cause IS NULL)
                JOIN {table(columns, self._without_account)} USING (office, cic, day)
            """)

    def _mark_repeats(self, db: Engine) -> None:
        """A record that is already in suspense, or written off, is not put there again."""
        coming = [
            (other.batch, [lot for lot in other.lots if lot.outcome == Outcome.SUSPENDED])
            for other in self._waits_for
        ]
        if not self._held and not coming:
            return
        suspended = f"outcome = {_SUSPENDED}"
        days = {day for (day,) in db.execute(f"SELECT DISTINCT day FROM aside WHERE {suspended}").fetchall()}
        fingerprint = f"hash({MEANING}, cause, cell)"
        known = []
        for batch, lots in (*self._held.items(), *coming):
            if numbers := [lot.lot for lot in lots if lot.day in days]:
                known.append(f"SELECT {fingerprint} FROM {folders.in_lots(batch, numbers)}")
        if known:
            db.execute(f"""
                UPDATE aside SET outcome = {literal(Outcome.REPEATED)} WHERE {suspended} AND row IN (
                    SELECT row FROM records SEMI JOIN (FROM aside WHERE {suspended}) USING (row)
                    WHERE {fingerprint} IN ({" UNION ALL ".join(known)})
                )
            """)

    def _write_lots(self, db: Engine) -> list[SetAside]:
        keys = ["outcome", "cause", "subject", "office", "cic", "day"]
        db.execute(f"""
            UPDATE aside SET cic = NULL WHERE cic IS NOT NULL AND outcome <> {_SUSPENDED};
            UPDATE aside SET subject = {literal(OTHERS)}, cic = NULL
            WHERE subject IS NOT NULL AND subject NOT IN (
                SELECT subject FROM aside WHERE subject IS NOT NULL
                GROUP BY subject ORDER BY count(*) DESC, subject LIMIT {MOST_SUBJECTS}
            );
            CREATE OR REPLACE TEMP TABLE lots AS
            SELECT row_number() OVER () AS lot, *
            FROM (
                SELECT {", ".join(keys)}, count(*), coalesce(sum(ms), 0) FROM aside GROUP BY ALL ORDER BY ALL
            );
            COPY (
                SELECT row, lot FROM aside
                JOIN lots ON {same("aside", "lots", keys)}
            ) TO {literal(self.batch.path / folders.SET_ASIDE)}
        """)
        return [
            SetAside(
                lot=lot,
                outcome=outcome,
                cause=cause or "",
                subject=(subject or "").replace("\0", ""),
                office_id=office,
                account_id=self._owners.account(office, cic, day),
                day=day,
                records=count,
                milliseconds=ms,
            )
            for lot, outcome, cause, subject, office, cic, day, count, ms in db.execute(
                "FROM lots WHERE outcome IS NOT NULL"
            ).fetchall()
        ]
