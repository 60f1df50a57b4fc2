"""The checks of a filing that need to know what customers buy."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from functools import cache

from django.db.models import Count, QuerySet
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.values.words import counted
from audits.impact.models import Study
from audits.impact.selectors import staleness
from billing.invoices.models import InvoiceLine
from carriers.accounts.models import Account
from carriers.accounts.selectors.accounts import accounts_under
from carriers.directory.models import Carrier
from carriers.filings.checks.findings import Finding, Proposal, Version, filing_check, tariff_check
from carriers.filings.models import Filing
from carriers.orders.models import Service
from carriers.orders.rules.coverage import Coverage, rate_coverage
from carriers.tariffs.models import Rate, Tariff
from carriers.tariffs.rules.applicability import parse_applicability
from carriers.tariffs.selectors import rate_book

TOPIC = "Rate in use"


def _open_accounts(version: Version) -> QuerySet[Account]:
    return accounts_under(version.tariff, version.day)


@tariff_check
def services_without_a_rate(version: Version) -> Iterator[Finding]:
    services = Service.objects.filter(account__in=_open_accounts(version)).exclude(end_date__lt=version.day)
    named = (
        "rate_code",
        "interstate_rate_code",
        "is_certified_interstate",
        "account__tariff",
        "account__carrier",
    )
    carriers = Carrier.objects.in_bulk()
    state_book = cache(lambda pk, issuer: rate_book(Tariff.objects.get(pk=pk), issuer))
    bought = Counter[tuple[str, str]]()
    sums = services.values_list(*named).annotate(Count("pk")).order_by("rate_code")
    for code, interstate_code, is_certified, tariff, carrier, count in sums:
        issuer = carriers[carrier].issuer_code
        if not version.tariff.is_interstate:
            bought[code, issuer] += 0 if is_certified else count
        elif (
            is_certified
            or rate_coverage(state_book(tariff, issuer), code, "", version.day) is not Coverage.INTRASTATE
        ):
            bought[interstate_code or code, issuer] += count
    for (code, issuer), count in bought.items():
        if count and version.revisions and not version.has_rate(code, issuer):
            message = (
                f"On {version.day} the tariff has no rate {code}, and {counted(count, 'service')} "
                "would still need it. Keep the rate or end the services, or their bills are held."
            )
            yield Finding(TOPIC, message, link=link("orders_service_changelist", q=code))


@filing_check
def stale_study(proposal: Proposal) -> Iterator[Finding]:
    """An approver must not rely on old figures unawares."""
    filing = proposal.filing
    study = None if filing.status in Filing.PENDING else Study.objects.filter(filing=filing).first()
    if study and (message := staleness(study, timezone.localdate())):
        yield Finding("Revenue impact", message, link=study.get_absolute_url())


@filing_check
def withdrawn_while_earning(proposal: Proposal) -> Iterator[Finding]:
    discontinued = [mark.subject for mark in proposal.marks if mark.meaning == "discontinued"]
    dropped = [subject for subject in discontinued if isinstance(subject, Rate)]
    if not dropped:
        return
    accounts = _open_accounts(proposal.after).select_related("carrier")
    since = proposal.filing.issued_date - timedelta(365)
    for rate in dropped:
        own = [each for each in accounts if not rate.issuer or rate.issuer.code == each.carrier.issuer_code]
        billed = InvoiceLine.objects.filter(
            revision__sheet__tariff=proposal.filing.tariff, rate_code=rate.code, invoice__bill_date__gte=since
        )
        if own and parse_applicability(rate.applies).basis:
            use = f"it can apply to the calls of {counted(len(own), 'open account')}"
        elif own and rate.kind != Rate.Kind.MONTHLY and billed.exists():
            use = "it has been billed within a year"
        else:
            continue
        yield Finding(TOPIC, f"{rate} is withdrawn, and {use}.", rate.revision.sheet)
