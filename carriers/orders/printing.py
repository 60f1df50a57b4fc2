"""What customers get on paper: a confirmation, a service record and a renewal notice."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from django.http import HttpResponseBase
from django.utils import timezone

from accesstariff.core.models import Attachment
from accesstariff.core.output.attachments import attachments_of
from accesstariff.core.output.downloads import download
from accesstariff.core.output.letters import CERTIFIED, Letter, long_date
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import dollars, figure, total
from carriers.accounts.models import Account
from carriers.accounts.printing import account_letter
from carriers.orders.models import Obligation, Order, OrderEvent
from carriers.orders.rules.calculation import Calculation
from carriers.orders.rules.leaving import renewal_deadline
from carriers.orders.selectors.elements import current_services, price_list
from carriers.orders.selectors.history import standing_steps
from carriers.orders.selectors.quotes import order_quote
from carriers.orders.selectors.schedule import order_deadlines
from carriers.orders.selectors.service_record import Circuit, service_record
from carriers.tariffs.rules.terms.services import TermPlanTerms

BEFORE_PIU = "Switched access is billed at its intrastate share. The amounts here are before that split."
MADE_AGAIN = "This copy is made from our records as they now stand. The original was not kept."
RENEWAL_NOTICE = "Renewal notice"


def order_facts(order: Order) -> list[tuple[str, str]]:
    facts = {
        "Work": order.get_kind_display(),
        "Change": order.free_change,
        "Charge waived": order.waiver,
        "Circuit": order.circuit,
        "Lines or trunks": order.trunking,
        "Busy hour minutes": order.busy_hour_minutes and f"{order.busy_hour_minutes:,}",
        "Monthly charges": order.is_joint and "Begin when every company is ready",
        "CICs": order.cics,
        "Options": order.options,
        "Premises": order.premises,
        "PIU": None if order.piu is None else f"{figure(order.piu)}%",
        "Term plan": order.term_months and f"{order.term_months} months",
        "Exempt from surcharge": order.exemption,
        "Received": order.received_date,
        "Last day" if order.kind == Order.Kind.DISCONNECT else "Service date": order.service_date,
        "Standard date": order.standard_date,
        "Contacts": order.contacts,
    }
    return [(label, str(value)) for label, value in facts.items() if value]


def confirmation_letter(order: Order) -> Letter:
    """The latest one on file. Releases up to 0.2 kept none, so theirs is made again, and says so."""
    steps = [event for event in standing_steps(order) if event.kind in OrderEvent.CONFIRMING]
    if not steps or order.status == Order.Status.CANCELLED:
        raise Refusal(f"{order} is {order.status}, and has no confirmation.")
    if letter := steps[-1].confirmation:
        return letter
    copy = confirmation_draft(order, steps[-1].day)
    return replace(copy, paragraphs=[*copy.paragraphs, MADE_AGAIN])


def confirmation_draft(order: Order, day: date) -> Letter:
    quote = order_quote(order)
    table = []
    for title, charges, subtotal in quote.sections:
        table += [_row(name, charge) for name, charge in charges]
        table.append([f"Total, {title.lower()}", "", dollars(subtotal)])
    paragraphs = [
        f"We confirm your order for {long_date(order.service_date)}.",
        *(f"{each.name}: {long_date(each.day)} ({each.citation})." for each in order_deadlines(order)),
        *quote.gaps,
    ]
    if table:
        table.insert(0, ["Charge", "Tariff", "Amount"])
        paragraphs.append(BEFORE_PIU)
    elif not quote.gaps:
        paragraphs.append("There is no charge.")
    return _letter(
        order.account,
        day,
        f"Firm order confirmation: your order {order.number}",
        paragraphs,
        facts=order_facts(order),
        table=table,
    )


def service_record_letter(account: Account, day: date) -> Letter:
    circuits = service_record(account, day)
    return _letter(
        account,
        day,
        "Customer service record",
        [f"This is what you have in service on {long_date(day)}. {BEFORE_PIU}"],
        table=_table(circuits),
    )


def renewal_letter(account: Account, circuit: str, day: date) -> Letter:
    found = [each for each in service_record(account, day) if each.name == circuit]
    term = found[0].term if found else None
    if not term:
        raise Refusal(f"Circuit {circuit} is under no term on {day}.")
    prices = price_list(account, day)
    outcome = "After that day, the rates for service without a term apply, unless you order a new term"
    if deadline := renewal_deadline(prices, term.last):
        outcome = (
            f"Unless we have other instructions from you in writing by {long_date(deadline)}, "
            "the term renews at the rates then in force"
        )
    return _letter(
        account,
        day,
        f"The term of circuit {circuit} is ending",
        [f"The term ends on {long_date(term.last)}. {outcome} ({prices.book.cite(TermPlanTerms, day)})."],
        table=_table(found),
    )


def renewal_notices(account: Account, circuit: str) -> list[Attachment]:
    """Those on file, as they were sent. Each service of the circuit has them among its files."""
    files = (each for service in current_services(account, circuit) for each in attachments_of(service))
    by_content = {each.digest: each for each in files if each.name.startswith(RENEWAL_NOTICE)}
    return list(by_content.values())


def _table(circuits: list[Circuit]) -> list[list[str]]:
    rows = [["Service", "Since", "Tariff", "Each month"]]
    for circuit in circuits:
        rows.append([", ".join(filter(None, [f"Circuit {circuit.name}", circuit.premises])), "", "", ""])
        for group in circuit.trunks:
            about = (group.trunking, group.cics and f"CIC {group.cics}", group.options)
            rows.append(["; ".join(filter(None, about)), str(group.start_date), "", "by usage"])
        for entry in circuit.entries:
            name, *rest = _row(entry.name, entry.monthly) if entry.monthly else [entry.name, "", ""]
            rows.append(["\n".join([name, *entry.notes]), str(entry.service.start_date), *rest])
    is_whole = not any(entry.mend for circuit in circuits for entry in circuit.entries)
    label = "Total" if is_whole else "Total, without what has no price yet"
    return [*rows, [label, "", "", dollars(total(circuit.monthly for circuit in circuits))]]


def _row(name: str, result: Calculation) -> list[str]:
    return [
        f"{name}\n{result.steps[-1]}",
        result.citation.sheet if result.citation else "",
        dollars(result.amount),
    ]


def _letter(
    account: Account,
    day: date,
    subject: str,
    paragraphs: list[str],
    facts: Sequence[tuple[str, str]] = (),
    *,
    table: list[list[str]],
) -> Letter:
    tariff = "Tariff", account.arrangement_on(day).tariff.name
    return account_letter(account, day, subject, paragraphs, [tariff, *facts], table=table)


def notice_letter(notice: Obligation, today: date) -> Letter:
    """Dated the day it was mailed, or else today. Refuses one that would come too late."""
    rule = notice.rule() if notice.is_notice else None
    if rule is None:
        raise Refusal("Only a notice that the tariff asks of the company has a letter.")
    terms, citation = rule
    day = notice.done_date or today
    if terms.period and day > notice.due_date:
        raise Refusal(
            f"Mailed today, it could take effect on {terms.after(day)} at the earliest. Change that day."
        )
    account = notice.account
    facts = [("Tariff", f"{account.arrangement_on(notice.day).tariff.name}, {citation}")]
    if notice.tracking:
        facts.append(("Certified mail number", notice.tracking))
    paragraphs = [*notice.subject.splitlines(), f"This takes effect on {long_date(notice.day)}."]
    delivery = CERTIFIED if terms.certified else ""
    return account_letter(account, day, terms.title, [*filter(None, paragraphs)], facts, delivery=delivery)


def notice_download(notice: Obligation) -> HttpResponseBase:
    letter = notice_letter(notice, timezone.localdate())
    return download(f"Notice {notice.account.number} {letter.dated}.pdf", letter.pdf())


def confirmation_download(order: Order) -> HttpResponseBase:
    return download(f"Confirmation {order.number}.pdf", confirmation_letter(order).pdf())


def step_download(step: OrderEvent) -> HttpResponseBase:
    """The confirmation as it stood after that step."""
    if step.confirmation is None:
        raise Refusal("No confirmation is on file for that step.")
    return download(
        f"Confirmation {step.order.number} {step.confirmation.dated}.pdf", step.confirmation.pdf()
    )


def service_record_download(account: Account, day: date) -> HttpResponseBase:
    return download(f"Service record {account.number} {day}.pdf", service_record_letter(account, day).pdf())
