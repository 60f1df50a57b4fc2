from collections import defaultdict
from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import partial

from accesstariff.core.db.records import visible
from accesstariff.core.output.letters import Letter, long_date
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import dollars
from accesstariff.core.values.periods import add_months
from accesstariff.core.values.words import counted
from audits.received.models import ReceivedBill
from audits.received.rules.checking import Checker
from audits.received.rules.lines import Element, Transport
from audits.received.rules.minutes import minutes_compared
from audits.received.rules.results import Result
from billing.receivables.rules.disputes import DisputeRules
from billing.receivables.rules.due_dates import due_date
from billing.runs.selectors.sites import site_on
from billing.usage.selectors.totals import live_totals, usage_totals
from carriers.accounts.models import Account
from carriers.directory.models import Office, User
from carriers.directory.rules.mileage import airline_miles
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.billing import PaymentTerms
from carriers.tariffs.selectors import rate_book
from carriers.tariffs.selectors.books import with_interstate

FAULTS_IN_A_LETTER = 200


def received_bill_check(bill: ReceivedBill, user: User | None = None) -> Result:
    """Worked out afresh each time, so that a rate or an office entered later counts."""
    lines = bill.read.lines
    named = {clli for line in lines for clli in (line.element.office, line.element.far_office)}
    known = visible(Office.objects.filter(clli__in=named), user).select_related("tandem")
    offices = {office.clli: office for office in known.prefetch_related("changes", "tandem__changes")}
    checker = Checker(
        _book(bill),
        bill.factors,
        bill.start_date,
        bill.is_intrastate_only,
        partial(_transport, offices),
        partial(_zone, offices),
    )
    result = checker.check(lines, bill.total)
    ours, result.calls_note = _our_minutes(bill, user)
    if ours:
        result.minutes = list(minutes_compared(checker, lines, ours))
    return result


def deadlines(bill: ReceivedBill) -> list[tuple[str, date]]:
    """Those that the sender's tariff sets, if the bill was mailed on its date."""
    book = _book(bill)
    day = bill.bill_date
    terms = book.terms(PaymentTerms, day)
    if not terms:
        return []
    due = due_date(terms, bill_date=day, next_bill_date=add_months(day, 1), mailed=day)
    last = DisputeRules(book, due).last_day_to_claim()
    found = [("Due", due)]
    if last:
        found.append(("Claim by", last))
    return found


def claim_letter(bill: ReceivedBill, result: Result, *, dated: date) -> Letter:
    if result.overcharge <= 0:
        raise Refusal(f"{bill} does not overcharge, so there is nothing to claim.")
    listed = result.faults[:FAULTS_IN_A_LETTER]
    others = result.faults[FAULTS_IN_A_LETTER:]
    return Letter(
        sender=bill.carrier.name,
        sender_address=bill.carrier.remit_to,
        recipient=bill.sender,
        recipient_address=bill.sender_address,
        dated=dated,
        subject=f"Billing claim: invoice {bill.number}",
        facts=[
            *([("Account (BAN)", bill.ban)] if bill.ban else []),
            ("Bill date", long_date(bill.bill_date)),
            ("New charges", dollars(result.billed)),
            ("Amount disputed", dollars(result.overcharge)),
            ("Not disputed", dollars(result.owed)),
        ],
        paragraphs=[
            f"We have priced this bill under {bill.tariff.name} and the factors that we reported. We dispute "
            f"{dollars(result.overcharge)} of it, for the reasons below. Errors in our favor are netted.",
            "Please confirm this claim in writing and credit the amount, with any interest that the tariff "
            "provides. We reserve our rights as to the rest of the bill.",
            *([f"The enclosed workbook lists {len(others):,} more items."] if others else []),
        ],
        table=[
            ["Reason", "Kind", "Overcharge"],
            *([f"{fault.where}: {fault.message}", fault.kind, fault.worth] for fault in listed),
        ],
    )


def _calls_accounts(bill: ReceivedBill, user: User | None) -> list[Account]:
    accounts = visible(Account.objects.all(), user)
    if bill.calls_account_id:
        return list(accounts.filter(pk=bill.calls_account_id))
    billing_us = accounts.filter(number__iexact=bill.ban).exclude(carrier=bill.carrier)
    return list(billing_us or accounts.filter(carrier=bill.carrier, customer__name__iexact=bill.sender))


def _our_minutes(bill: ReceivedBill, user: User | None) -> tuple[dict[str, Fraction], str]:
    """By the sender's name for their direction, and with words on where they come from."""
    accounts = _calls_accounts(bill, user)
    if not accounts:
        return (
            {},
            "To compare its minutes with our calls, edit the bill and choose the account that has them.",
        )
    period = bill.usage_period
    minutes: dict[str, Fraction] = defaultdict(Fraction)
    for account in accounts:
        # What leaves our own switch terminates at the sender's.
        is_mirrored = account.carrier_id == bill.carrier_id
        for usage in usage_totals(account, [period]):
            is_terminating = (usage.kind.direction == "terminating") != is_mirrored
            minutes["terminating" if is_terminating else "originating"] += usage.minutes
    named = f"{', '.join(account.number for account in accounts)}, {period}"
    if not minutes:
        return {}, f"Its minutes are not compared, because we have no calls for {named}."
    days = live_totals().filter(account__in=accounts, day__range=(period.start, period.last)).values("day")
    note = f"Our calls are those of {named}."
    if accounts[0].carrier_id == bill.carrier_id:
        note += " What originates with us terminates with the sender."
    if silent := period.days - days.distinct().count():
        note += f" We have none on {counted(silent, 'day')}, so ours may be short."
    return minutes, note


def _book(bill: ReceivedBill) -> RateBook:
    issuer = bill.issuer.code if bill.issuer else ""
    return with_interstate(rate_book(bill.tariff, issuer), bill.interstate_tariff, issuer)


def _zone(offices: dict[str, Office], element: Element, day: date) -> str:
    zone = offices[element.office].homing_on(day).zone if element.office in offices else ""
    if not zone:
        raise Refusal("The line names no office whose zone is on record, so its zone is taken as billed.")
    return zone


def _transport(offices: dict[str, Office], element: Element, day: date) -> Transport:
    """By the offices' coordinates. With no far office, the far end is the office's tandem."""

    def office(clli: str) -> Office:
        if not clli:
            raise Refusal("The line names no office, so its mileage is taken as billed.")
        if clli not in offices:
            raise Refusal(f"Add office {clli}, with its V and H, to check its mileage.")
        return offices[clli]

    if not element.far_office:
        if office(element.office).routes.exists():
            raise Refusal(
                f"{element.office} has routes. Give each line its far office, to check its mileage."
            )
        site = site_on(office(element.office), day)
        site.check_tandem(with_miles=True)
        return Transport(site.miles, 2 if site.owns_tandem else 1, site.billing_percent)
    here, there = (office(clli).homing_on(day).coordinates for clli in (element.office, element.far_office))
    if not (here and there):
        raise Refusal(f"Offices {element.office} and {element.far_office} need V and H coordinates.")
    return replace(element.transport, miles=airline_miles(here, there))
