"""Saying which rates mirror another tariff's, and drafting the filing that follows their sources."""

from datetime import date
from typing import Any

from django.db import transaction

from accesstariff.core.db.history import acting_as
from accesstariff.core.tables.reading import Row
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.filings.models import Filing, Mirror
from carriers.filings.selectors.mirrors import mirrors_of, reflections
from carriers.filings.services.drafting import filing_create
from carriers.filings.services.rate_table import rates_change
from carriers.tariffs.models import Rate, Tariff
from carriers.tariffs.policies import check_may_edit
from carriers.tariffs.selectors.books import official_rates, referring_rates


@transaction.atomic
def mirror_set(*, rate: Rate, source: Tariff, source_code: str = "", user: User) -> Mirror:
    """Record that `rate` mirrors a rate of `source`, in place of any source that it had.

    Refuses a rate that is its own source, and a code that the source has no place for.
    """
    tariff = Tariff.objects.select_for_update().get(pk=rate.revision.sheet.tariff_id)
    check_may_edit(user, tariff, [rate])
    source_code = source_code.lower() or rate.code
    if (source, source_code) == (tariff, rate.code):
        raise Refusal("A rate cannot mirror itself.")
    known = (
        official_rates(source) | referring_rates(source) if source.is_companion else official_rates(source)
    )
    if not known.filter(code=source_code).exists():
        raise Refusal(f"{source} has no rate with the code {source_code}. Give the code that it has there.")
    with acting_as(user):
        mirror, _ = Mirror.objects.update_or_create(
            tariff=tariff,
            issuer=rate.issuer,
            rate_code=rate.code,
            defaults={"source": source, "source_code": source_code},
        )
    return mirror


def mirror_end(*, mirror: Mirror, user: User) -> None:
    check_may_edit(user, mirror.tariff, [Rate(issuer=mirror.issuer)])
    with acting_as(user):
        mirror.delete()


@transaction.atomic
def sources_follow(*, tariff: Tariff, user: User, effective_date: date, **details: Any) -> Filing:
    """Begin a filing that sets each mirrored rate to its source's figure on the effective date.

    A filing on behalf of one issuing carrier takes only its rates. Refuses if none differs on that date.
    """
    filing = filing_create(tariff=tariff, user=user, effective_date=effective_date, **details)
    mirrors = [each for each in mirrors_of(tariff) if filing.issuer in (None, each.issuer)]
    drifts = [now for mirror in mirrors if (now := reflections(mirror, effective_date)[0]).has_drifted]
    if not drifts:
        raise Refusal(f"On {effective_date} no mirrored rate differs from its source.")
    cells = [
        {
            "issuer": each.mirror.issuer_code,
            "rate": each.mirror.rate_code,
            "amount": f"{each.source_figure:f}",
        }
        for each in drifts
    ]
    rows = [Row("The mirrored rates", number, own) for number, own in enumerate(cells, 1)]
    rates_change(filing=filing, rows=rows, user=user)
    return filing
