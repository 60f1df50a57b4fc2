"""An audit under a tariff's rules: its steps, the days that its result governs, and who pays."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from accesstariff.core.values.periods import Period, quarter
from carriers.jurisdiction.rules.procedure import Step
from carriers.tariffs.rules.terms.jurisdiction import AuditRules

CLOSING = ("agreed", "applied", "dropped")  # the steps that close an audit
COMPANY = "The company"
CUSTOMER = "The customer"
HALVES = "Half each"


def audit_steps(rules: AuditRules) -> list[Step]:
    # After a step that sets an interim factor, the audit cannot be dropped. It must end with a figure.
    imposing = ["previous", "no-records"]
    if rules.previous_factor == "during the audit":
        imposing.append("started")
    return [
        *_inquiry(rules),
        *_records(rules),
        Step("agreed", "A factor was agreed", "opened", until=("completed",), asks_percent=True),
        Step("started", "Audit started", "opened"),
        Step("completed", "Audit completed", "started", awaits="The auditor's finding", asks_percent=True),
        Step("furnished", "Result furnished", "completed", awaits="Furnish the result", has_letter=True),
        *_outcome(rules),
        Step("dropped", "Closed with no change", "opened", until=("completed", *imposing)),
    ]


def _inquiry(rules: AuditRules) -> Iterator[Step]:
    first = "opened"
    if rules.inquiry_days:
        first = "inquiry"
        until = ("request", "started")
        yield Step(
            first,
            "Letter of inquiry mailed",
            "opened",
            awaits="Mail the inquiry",
            until=until,
            has_letter=True,
        )
        awaits = "The customer's explanation"
        yield Step("explained", "Customer answered", first, rules.inquiry_days, awaits=awaits, until=until)
    awaits = "" if rules.inquiry_days else "Mail the request for records"
    yield Step(
        "request", "Request for records mailed", first, awaits=awaits, until=("completed",), has_letter=True
    )


def _records(rules: AuditRules) -> Iterator[Step]:
    asked = "request"
    until = ("completed",)
    days = rules.records_days
    if rules.records_from == "receipt":
        asked = "request-received"
        yield Step(
            asked, "Customer received the request", "request", awaits="Record the return receipt", until=until
        )
    yield Step("records", "Records arrived", asked, days, awaits="Records from the customer", until=until)
    yield Step(
        "reviewed", "Records reviewed", "records", rules.review_days, awaits="Review the records", until=until
    )
    if rules.call_months:
        yield Step("calls", "Request for call records mailed", "request", until=until, has_letter=True)
    if rules.previous_factor == "without records":
        yield Step("previous", "Records inadequate; previous factor restored", asked, until=until)
    silent = ("records", "completed")
    if rules.no_records_percent is not None:
        yield Step("no-records", "No records; factor designated", asked, days, clock="wait", until=silent)
    if rules.tells_commission:
        yield Step("commission", "No answer; commission told", asked, days, clock="wait", until=silent)


def _outcome(rules: AuditRules) -> Iterator[Step]:
    applied = "Result applied"
    ready = "Apply the result"
    if not rules.contest_days:
        yield Step("applied", applied, "furnished", awaits=ready)
        return
    yield Step("contested", "Result contested", "furnished", rules.contest_days, clock="window")
    awaits = "Time to contest; then apply the result"
    yield Step("applied", applied, "furnished", rules.contest_days, "wait", awaits, until=("contested",))
    awaits = "Settle the contest, or go to arbitration"
    yield Step(
        "settled",
        "Contest settled",
        "contested",
        rules.settle_days,
        awaits=awaits,
        until=("awarded",),
        asks_percent=True,
    )
    yield Step("awarded", "Arbitrator decided", "contested", until=("settled",), asks_percent=True)
    yield Step("applied", applied, "settled", awaits=ready)
    yield Step("applied", applied, "awarded", awaits=ready)


def locked_days(
    rules: AuditRules, *, completed: date, next_bill_date: date, upheld_since: date | None = None
) -> Period | None:
    """The days of usage that a result governs. None if the tariff treats it as an ordinary report.

    If the audit found the customer right, `upheld_since` is the start of the first contested period.
    """
    if rules.quarters_after is None:
        return None
    if rules.quarters_back is not None:
        start = quarter(completed, -rules.quarters_back).start
    else:
        start = min(next_bill_date, quarter(completed).end)
    if upheld_since and rules.rerates_if_upheld:
        start = min(start, upheld_since)
    return Period(start, quarter(completed, rules.quarters_after).end)


def audit_payer(auditor: str) -> str:
    """Whoever chooses the auditor pays."""
    return {"company": COMPANY, "customer": CUSTOMER, "joint": HALVES}[auditor]


def arbitration_payer(*, company: Decimal, customer: Decimal, award: Decimal) -> str:
    """An award at or beyond one side's figure is paid by the other; one between them, by both."""
    is_between = min(company, customer) < award < max(company, customer)
    if is_between or company == customer:
        return HALVES
    company_won = abs(award - company) < abs(award - customer)
    return CUSTOMER if company_won else COMPANY
