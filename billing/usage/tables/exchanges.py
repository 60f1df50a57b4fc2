import re
from datetime import date
from functools import cache, cached_property
from typing import Any

from simple_history.utils import bulk_update_with_history

from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from billing.usage.models import Exchange, LocalCalling
from carriers.directory.fields import identifier
from carriers.directory.models import Carrier
from carriers.directory.tables import state

FIELDS = ("state", "ocn", "lata", "mta", "rate_center")
AT_ONCE = 2000

Key = tuple[int, int, date | None]

_day = cache(cells.day)


def _three_digits(text: str) -> int:
    if not re.fullmatch(r"[2-9][0-9]{2}(\.0+)?", text):
        raise ValueError(f"“{text}” is not three digits from 200 to 999.")
    return int(text[:3])


def _npa_and_nxx(text: str) -> tuple[int, int]:
    digits = re.sub(r"[\s()-]", "", text)
    return _three_digits(digits[:3]), _three_digits(digits[3:])


def _mta(text: str) -> int:
    number = cells.whole(re.sub(r"(?i)^m(ta)?[ -]?", "", text))
    if not 1 <= number <= 51:
        raise ValueError(f"“{text}” is not the number of an MTA, from 1 to 51.")
    return number


def _rate_center(text: str) -> str:
    if len(text) > 40:
        raise ValueError("A rate center's name has 40 characters at most.")
    return cells.code(text)


_PARSERS: dict[str, cells.Parser[Any]] = {
    "ocn": identifier("OCN"),
    "lata": identifier("LATA"),
    "mta": _mta,
    "rate_center": _rate_center,
}
_NANPA_COLUMNS = {"ratecenter": "rate_center", "effectivedate": "effective", "effective_date": "effective"}


class Exchanges(Table):
    """Our columns, or NANPA's report of central office codes in use, which has no LATA and no MTA."""

    name = "exchanges"
    also_named = (
        *("cocodeassignment", "co_codes", "nanpa_co", "central_office_codes"),
        *(f"{region}utlzd" for region in ("all", "en", "es", "est", "cn", "cs", "cen", "wn", "ws", "wst")),
    )
    model = Exchange
    columns = ("npa", "nxx", "state")
    optional = ("ocn", "lata", "mta", "rate_center", "effective")
    stand_ins = {"npa": "npa_nxx", "nxx": "npa_nxx"}
    key = "code and effective date"
    is_bulk = True

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._given: dict[Key, dict[str, Any]] = {}
        self._reason = ""

    def load(self, row: Row) -> None:
        if self.user and self.user.carrier_limit is not None:
            raise row.refusal("npa", "Exchanges are shared, and you work for only some carriers.")
        row = Row(
            row.source, row.number, {_NANPA_COLUMNS.get(name, name): text for name, text in row.cells.items()}
        )
        if "npa" in row.cells:
            npa = row.get("npa", _three_digits)
            nxx = row.get("nxx", _three_digits)
        elif not (row.cells.get("ocn") or row.cells.get("rate_center")) or row.cells.get("use", "AS") != "AS":
            return  # NANPA also lists codes that are reserved, or that cannot be assigned.
        else:
            npa, nxx = row.get("npa_nxx", _npa_and_nxx)
        values: dict[str, Any] = {"state": row.get("state", state)}
        for name, parse in _PARSERS.items():
            if name in row.cells:
                values[name] = row.optional(name, parse) or (None if name == "mta" else "")
        key = npa, nxx, row.optional("effective", _day)
        self.check_agrees(row, key, values)
        self._given[key] = values
        self._reason = self._reason or self.reason_for(row).replace(f", row {row.number}", "", 1)

    def finish(self) -> None:
        added = []
        changed = []
        for key in sorted(self._given, key=lambda key: (*key[:2], key[2] or date.min)):
            npa, nxx, day = key
            versions = self._stored.setdefault((npa, nxx), {})
            stored = versions.get(day)
            # A column that the file lacks, such as the LATA, carries over from the code's nearest record.
            nearest = stored or _nearest(versions, day)
            values = {name: nearest[name] for name in FIELDS} if nearest else {}
            values |= self._given[key]
            if stored is None:
                added.append(Exchange(npa=npa, nxx=nxx, effective_date=day, **values))
                versions[day] = {name: getattr(added[-1], name) for name in FIELDS}
            elif any(stored[name] != values[name] for name in FIELDS):
                changed.append(Exchange(pk=stored["pk"], npa=npa, nxx=nxx, effective_date=day, **values))
        self.count.added = len(added)
        self.count.changed = len(changed)
        self.count.skipped = len(self._given) - len(added) - len(changed)
        self._write(added, changed)

    @cached_property
    def _stored(self) -> dict[tuple[int, int], dict[date | None, Any]]:
        stored: dict[tuple[int, int], dict[date | None, Any]] = {}
        for row in Exchange.objects.order_by().values("pk", "npa", "nxx", "effective_date", *FIELDS):
            stored.setdefault((row["npa"], row["nxx"]), {})[row["effective_date"]] = row
        return stored

    def _write(self, added: list[Exchange], changed: list[Exchange]) -> None:
        """The first is saved by itself, which tells a preview. In the change log it stands for the new."""
        if not (added or changed):
            return
        reason = f"{self._reason}. {self.count}"
        first = (added or changed).pop(0)
        first._change_reason = reason  # type: ignore[attr-defined]
        first.save()
        Exchange.objects.bulk_create(added, batch_size=AT_ONCE)
        bulk_update_with_history(
            changed,
            Exchange,
            FIELDS,
            batch_size=AT_ONCE // 10,
            default_user=self.user,
            default_change_reason=reason,
        )


def _nearest(versions: dict[date | None, Any], day: date | None) -> Any:
    """The version in force on `day`, or else the first."""
    days = sorted(versions, key=lambda each: each or date.min)
    started = [each for each in days if (each or date.min) <= (day or date.min)]
    return versions[started[-1] if started else days[0]] if days else None


class LocalCallingAreas(Table):
    name = "local_calling"
    model = LocalCalling
    columns = ("carrier", "rate_center", "local_to")
    optional = ("state", "local_state", "start", "end")
    key = "carrier, rate centers and start"
    column_of = {
        "other_rate_center": "local_to",
        "other_state": "local_state",
        "start_date": "start",
        "end_date": "end",
    }

    def load(self, row: Row) -> None:
        carrier = row.get("carrier", self.named(Carrier.objects.all(), "code"))
        own_state = row.optional("state", state) or carrier.state
        key = {
            "carrier": carrier,
            "state": own_state,
            "rate_center": row.get("rate_center", cells.code),
            "other_state": row.optional("local_state", state) or own_state,
            "other_rate_center": row.get("local_to", cells.code),
            "start_date": row.optional("start", cells.day),
        }
        self.upsert(row, LocalCalling, key, self.given(row, LocalCalling, end_date=cells.day))
