from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import total
from accesstariff.core.values.periods import Period
from audits.factors.models import Audit, AuditStep
from audits.factors.rules import CLOSING, locked_days
from billing.invoices.models import Invoice, InvoiceLine
from billing.invoices.selectors.explanation import AUDIT_PAGE
from billing.rating.lines import Section
from billing.rating.period import price_period
from billing.runs.selectors.facts import AccountFacts
from billing.runs.selectors.true_up import limitation_cutoff
from carriers.accounts.models import Account
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.rules.factors import Factor
from carriers.jurisdiction.selectors import imposed_reports


@dataclass(frozen=True)
class Repricing:
    invoice: Invoice
    before: Decimal
    after: Decimal

    @property
    def change(self) -> Decimal:
        return self.after - self.before


def open_audits() -> QuerySet[Audit]:
    return Audit.objects.exclude(steps__name__in=CLOSING)


def period_holding(account: Account, day: date) -> Period:
    """The account's billing period that contains `day`."""
    period = account.period_from(account.start_date)
    while period.end <= day:
        period = account.period_from(period.end)
    return period


def audit_lock(audit: Audit) -> Period | None:
    """The days for which the result is locked. None if there is no result yet, or the tariff locks none."""
    taken = audit.taken
    if "completed" not in taken:
        return None
    completed = taken["completed"].taken_date
    contested = period_holding(audit.account, taken["started"].taken_date)
    return locked_days(
        audit.rules,
        completed=completed,
        next_bill_date=period_holding(audit.account, completed).end,
        upheld_since=contested.start if audit.result == audit.reported else None,
    )


def result_reports(audit: Audit, day: date) -> list[FactorReport]:
    """The unsaved factors that the result would put on file."""
    if audit.result is None:
        raise Refusal("The audit has no result yet.")
    lock = audit_lock(audit)
    return imposed_reports(
        audit.account,
        kind=audit.kind,
        scope=audit.applies_to,
        percent=audit.result,
        received_date=day,
        source=FactorReport.Source.AUDIT,
        locked_from=lock.start if lock else None,
        locked_through=lock.last if lock else None,
        note=f"From the {audit.get_kind_display()} audit opened {audit.opened_date}.",
    )


def repriced(account: Account, invoices: list[Invoice], factors: list[Factor]) -> list[Repricing]:
    """Each bill's own charges as things stand, and with `factors` taken as audited."""
    as_known = AccountFacts(account)
    as_audited = AccountFacts(account, audits=factors)
    return [
        Repricing(invoice, before=_charges(as_known, invoice), after=_charges(as_audited, invoice))
        for invoice in invoices
    ]


def _charges(facts: AccountFacts, invoice: Invoice) -> Decimal:
    return total(line.amount for line in price_period(facts.billed(invoice)).lines)


def correction_preview(audit: Audit, today: date) -> list[Repricing]:
    """What applying the result would do to issued bills. Raises `Missing` if one cannot be priced."""
    lock = audit_lock(audit)
    if lock is None:
        return []
    invoices = audit.account.invoices.filter(
        status=Invoice.Status.ISSUED,
        bill_date__gte=lock.start,
        start_date__gte=limitation_cutoff(audit.book, today),
    )
    factors = [report.factor for report in result_reports(audit, today)]
    return repriced(audit.account, list(invoices.order_by("bill_date")), factors)


def adjustments_billed(audit: Audit) -> dict[Invoice, Decimal]:
    """The bills that carry its adjustments, and how much."""
    origins = {(AUDIT_PAGE, report.pk) for report in FactorReport.objects.filter(auditsteps__case=audit)}
    lines = InvoiceLine.objects.filter(invoice__account=audit.account, section=Section.ADJUSTMENTS)
    amounts: dict[Invoice, list[Decimal]] = {}
    for line in lines.exclude(invoice__status=Invoice.Status.VOID).prefetch_related("invoice"):
        if line.origin in origins:
            amounts.setdefault(line.invoice, []).append(line.amount)
    return {invoice: total(each) for invoice, each in amounts.items()}


def audit_behind(report_id: int) -> QuerySet[Audit]:
    """The audit whose step put that report on file, if there is one."""
    return Audit.objects.filter(pk__in=AuditStep.objects.filter(reports=report_id).values("case"))
