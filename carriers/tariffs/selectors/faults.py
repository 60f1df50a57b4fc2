"""The faults of a tariff's rates on a day, and those that a new revision would bring in."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from accesstariff.core.values.errors import Refusal
from carriers.tariffs.models import Rate, SheetRevision, Tariff
from carriers.tariffs.rules.faults import Fault, StatedRate, alternatives, rate_faults
from carriers.tariffs.selectors.books import revision_order
from carriers.tariffs.selectors.reading import contents

Stated = tuple[SheetRevision, Sequence[Rate]]  # The rates are apart, because neither need be saved.


def faults_on(day: date, revisions: Iterable[Stated]) -> list[Fault]:
    """`revisions` are all of a tariff's, oldest first. Each sheet's last one by `day` counts."""
    in_force = {each.sheet.number: (each, rates) for each, rates in revisions if each.effective_date <= day}
    return rate_faults([stated for each, rates in in_force.values() for stated in _stated(each, rates)])


def tariff_faults(tariff: Tariff, day: date) -> list[Fault]:
    """Those of the rates in force on `day`. A companion has none, because its rates are only prices."""
    if tariff.is_companion:
        return []
    return faults_on(day, [(entry.revision, entry.rates) for entry in contents(tariff, day)])


def new_faults(revision: SheetRevision, rates: Sequence[Rate]) -> list[Fault]:
    """What recording it would make wrong on any day. What is wrong already does not stop other mends."""
    tariff = revision.sheet.tariff
    if tariff.is_companion:  # Its rates are only prices.
        return []
    others = SheetRevision.objects.official().filter(sheet__tariff=tariff).exclude(pk=revision.pk)
    of_priced_sheets = others.filter(sheet__in=others.filter(rates__isnull=False).values("sheet"))
    stored = of_priced_sheets.select_related("sheet__tariff").prefetch_related("rates__issuer").defer("text")
    before = [(each, list(each.rates.all())) for each in sorted(stored, key=revision_order)]
    kept = [(each, own) for each, own in before if each.pk != revision.corrects_id]
    after = sorted([*kept, (revision, rates)], key=lambda stated: revision_order(stated[0]))
    # A correction may move the date, and so leave days to the revision before it.
    first = min(revision.effective_date, (revision.corrects or revision).effective_date)
    days = sorted({first, *(each.effective_date for each, _ in after if each.effective_date > first)})
    known = {fault for day in days for fault in faults_on(day, before)}
    found = (fault for day in days for fault in faults_on(day, after))
    return [fault for fault in dict.fromkeys(found) if fault not in known]


def check_sequence(revision: SheetRevision, others: Iterable[SheetRevision]) -> None:
    """Refuses a level that one of its sheet's other revisions has, or that is out of order by date."""
    if revision.level is None:
        return
    for other in others:
        if other.level is None:
            continue
        if revision.level == other.level:
            raise Refusal(f"{other} is already on record. Correct its transcription instead.")
        earlier, later = sorted((revision, other), key=lambda each: each.level or 0)
        if earlier.effective_date > later.effective_date:
            raise Refusal(
                f"{earlier} cannot take effect on {earlier.effective_date}, "
                f"after {later} on {later.effective_date}."
            )


def _stated(revision: SheetRevision, rates: Sequence[Rate]) -> list[StatedRate]:
    sheet = str(revision.sheet)
    return [rate.stated_on(sheet) for rate in rates]


class Overlap(NamedTuple):
    """Two rates that look like alternatives, and are both on one bill."""

    one: Rate
    other: Rate

    def __str__(self) -> str:
        return (
            f"“{self.one}” and “{self.other}” look like alternatives, yet both are charged on the "
            "same calls. If only one should be, limit each by zone, tier or kind of call."
        )


def overlaps(charged: Iterable[tuple[int | None, str]]) -> Iterator[Overlap]:
    """Among the rates that lines name, each by the id of its revision and its code."""
    charged = set(charged)
    rates = Rate.objects.filter(
        revision__in={pk for pk, _ in charged}, code__in={code for _, code in charged}
    )
    by_tariff: dict[int, dict[StatedRate, Rate]] = defaultdict(dict)
    for rate in rates.select_related("revision__sheet", "issuer").order_by("pk"):
        stated = rate.stated_on("")
        if (rate.revision_id, rate.code) in charged and stated.applies.basis:
            by_tariff[rate.revision.sheet.tariff_id][stated] = rate
    for own in by_tariff.values():
        for one, other in alternatives(own):
            if one.issuer == other.issuer or not (one.issuer and other.issuer):
                yield Overlap(own[one], own[other])
