"""Pricing past periods as if a filing had been in force, with the bill run's own arithmetic."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from accesstariff.core.values.errors import Missing, Refusal
from accesstariff.core.values.money import total
from accesstariff.core.values.periods import Period
from audits.impact.models import Study, StudyLine
from audits.impact.selectors import study_basis, tariff_accounts
from billing.rating.lines import Line
from billing.rating.period import PeriodFacts, price_period
from billing.rating.split import INTERSTATE, VOIP
from billing.runs.selectors import is_after_closing
from billing.runs.selectors.facts import AccountFacts
from billing.usage.services import totals_refresh
from carriers.accounts.models import Account
from carriers.filings.models import Filing
from carriers.filings.selectors import filing_drafts
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.rules.book import FiledRate, RateBook

_ON_A_DAY = re.compile(r" in force on [\d-]+")  # a past day means nothing in a book without dates


class _AsOf(AccountFacts):
    """An account's past under the rates and terms of one day, so that older changes do not blur it."""

    def __init__(self, account: Account, filing: Filing, drafts: Sequence[SheetRevision] = ()) -> None:
        super().__init__(account, drafts=drafts)
        self.day = filing.effective_date
        self.is_interstate = filing.tariff.is_interstate

    def book(self, day: date) -> RateBook:
        return super().book(day).as_of(self.day)

    def facts(self, period: Period) -> PeriodFacts:
        invoice = next((bill for bill in self.bills if bill.period == period and not bill.is_draft), None)
        return self.billed(invoice) if invoice else self.unbilled(period)

    def lines(self, facts: PeriodFacts) -> list[Line]:
        lines = price_period(facts).lines
        if self.is_interstate and facts.book.interstate:  # The two tariffs may use the same codes.
            return [
                line for line in lines if line.jurisdiction in (INTERSTATE, VOIP) or line.federal_revision_id
            ]
        return lines

    def rate_named(self, code: str, day: date) -> FiledRate | None:
        book = self.book(day)
        own = book.interstate if self.is_interstate and book.interstate else book
        return own.on(day).rates.get(code)


def study_make(
    *, filing: Filing, months: int, today: date, report: Callable[[int, str], None] | None = None
) -> Study:
    """Price each account's last `months` complete periods without the filing and with it.

    The study replaces the filing's last one. It refuses a filing that is no longer open.
    """
    if not filing.is_open:
        raise Refusal(f"{filing} is {filing.status}, so there is no draft to price.")
    started_at = timezone.now()
    basis = study_basis(filing)
    drafts = filing_drafts(filing)
    accounts = list(tariff_accounts(filing.tariff))
    lines: list[StudyLine] = []
    for done, account in enumerate(accounts):
        if report:
            report(100 * done // len(accounts), "Pricing past months with the filing and without it.")
        totals_refresh(account=account)
        present = _AsOf(account, filing)
        proposed = _AsOf(account, filing, drafts)
        for period in list(_periods(account, today))[-months:]:
            if filing.tariff_id in account.arrangement_on(period.start).tariff_ids:
                lines += _compared(present, proposed, period)
    with transaction.atomic():
        Filing.objects.select_for_update().get(pk=filing.pk)
        Study.objects.filter(filing=filing).delete()
        study = Study.objects.create(filing=filing, months=months, basis=basis, started_at=started_at)
        for line in lines:
            line.study = study
        StudyLine.objects.bulk_create(lines)
    return study


def _periods(account: Account, today: date) -> Iterator[Period]:
    period = account.period_from(account.start_date)
    while period.end <= today:
        yield period
        period = account.period_from(period.end)


def _compared(present: _AsOf, proposed: _AsOf, period: Period) -> Iterator[StudyLine]:
    place = {"account": present.account, "bill_date": period.end}
    if is_after_closing(present.account, period):
        return
    sides = []
    for words, side in (("Without the filing", present), ("With the filing", proposed)):
        try:
            facts = side.facts(period)
            sides.append(side.lines(facts))
        except Missing as missing:
            yield StudyLine(**place, problem=f"{words}: {_ON_A_DAY.sub('', str(missing))}")
            return
    present_lines, proposed_lines = sides
    for code in dict.fromkeys(line.rate_code for line in (*present_lines, *proposed_lines)):
        before = [line for line in present_lines if line.rate_code == code]
        after = [line for line in proposed_lines if line.rate_code == code]
        # The name and the quantity are the proposed ones, unless the filing withdraws the rate.
        shown = after or before
        shown_facts = proposed if after else present
        rate = shown_facts.rate_named(code, period.start)
        yield StudyLine(
            **place,
            rate_code=code,
            name=rate.name if rate else shown[0].description,
            quantity=sum((line.quantity or Decimal(0) for line in shown), Decimal(0)),
            unit=shown[0].unit,
            has_calls=any(office.totals for office in facts.usage),
            present=total(line.amount for line in before),
            proposed=total(line.amount for line in after),
        )
