"""The yearly list of reported PIUs that a tariff promises its commission."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import islice

from django.db import transaction
from django.db.models import Prefetch, QuerySet

from accesstariff.core.db.dates import refuse_unless_happened
from accesstariff.core.db.records import visible
from accesstariff.core.output.attachments import attachment_add
from accesstariff.core.output.letters import Letter
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.periods import add_months
from audits.factors.models import PiuList
from carriers.accounts.models import Account
from carriers.accounts.printing import letterhead
from carriers.accounts.selectors.books import groups_on
from carriers.directory.models import Carrier, User
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.printing import authority
from carriers.jurisdiction.rules.reporting import quarter_name
from carriers.tariffs.rules.terms.jurisdiction import PiuListTerms

HEADER = ["Customer", "Account", "Quarter", "Applies to", "PIU", "Received"]
ROWS_SHOWN = 200


@dataclass
class YearlyList:
    carrier: Carrier
    year: int
    due: date
    commission: str
    tariff: str
    accounts: QuerySet[Account]

    @property
    def filed(self) -> PiuList | None:
        return PiuList.objects.filter(carrier=self.carrier, year=self.year).first()

    @property
    def rows(self) -> Iterator[list[object]]:
        given = FactorReport.objects.filter(
            kind=FactorReport.Kind.PIU,
            state=FactorReport.State.ACCEPTED,
            source__in=[FactorReport.Source.CUSTOMER, FactorReport.Source.ORDER],
            received_date__year=self.year,
        )
        accounts = self.accounts.select_related("customer").order_by("customer__name", "number")
        wanted = Prefetch("factor_reports", given.select_related("office").reverse())
        for account in accounts.prefetch_related(wanted).iterator(200):
            who = [account.customer.name, account.number]
            reports = account.factor_reports.all()
            if not reports:
                yield [*who, "", "No report", "", ""]
            for report in reports:
                quarter = quarter_name(report.covered.start)
                yield [*who, quarter, report.traffic, report.percent, report.received_date]

    @property
    def first_rows(self) -> list[list[object]]:
        return list(islice(self.rows, ROWS_SHOWN))

    def letter(self, day: date) -> Letter:
        return Letter(
            **letterhead(self.carrier),
            recipient=self.commission,
            recipient_address="",
            dated=day,
            subject=f"Interstate percentages reported in {self.year}",
            facts=[("Tariff", self.tariff)],
            paragraphs=[
                f"Our switched access customers reported this percent interstate use (PIU) in {self.year}."
            ],
            table=[HEADER, *([str(cell) for cell in row] for row in self.rows)],
        )


def yearly_lists(year: int, *, user: User | None = None) -> list[YearlyList]:
    """One for each carrier that had accounts that year under a tariff that promises it."""
    first = date(year, 1, 1)
    last = date(year, 12, 31)
    accounts = visible(Account.objects.filter(start_date__lte=last).exclude(end_date__lt=first), user)
    lists: dict[int, YearlyList] = {}
    for carrier, tariff, book, group_accounts in groups_on(accounts, last):
        terms = book.terms(PiuListTerms, last)
        if terms is None:
            continue
        if carrier.pk not in lists:
            due = add_months(last, terms.month, terms.day)
            cited = authority(group_accounts[0], book, PiuListTerms, last)
            lists[carrier.pk] = YearlyList(
                carrier, year, due, tariff.commission, cited, Account.objects.none()
            )
        lists[carrier.pk].accounts |= Account.objects.filter(pk__in=group_accounts.values("pk"))
    return list(lists.values())


@transaction.atomic
def list_file(*, owed: YearlyList, day: date, user: User | None = None) -> PiuList:
    """Record that the list went to the commission on `day`, and keep its letter.

    Refuses a future day, a year that is not over, and a list that was sent before.
    """
    refuse_unless_happened(day, "The day it was sent")
    if day.year <= owed.year:
        raise Refusal(f"{owed.year} is not over.")
    filed, is_new = PiuList.objects.get_or_create(
        carrier=owed.carrier, year=owed.year, defaults={"filed_date": day}
    )
    if not is_new:
        raise Refusal(f"This list was sent on {filed.filed_date}.")
    attachment_add(record=filed, name=f"{filed}.pdf", content=owed.letter(day).pdf(), user=user)
    return filed
