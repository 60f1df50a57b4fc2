"""What the law compares: all that an office has billed, and a place to bill it all again."""

from collections import Counter
from contextlib import contextmanager
from itertools import count

from django.conf import settings
from django.db import transaction
from django.test import override_settings

from accesstariff.core.db.mending import mend
from audits.checks.selectors.verification import verify
from billing.invoices.models import InvoiceLine
from billing.runs.services import account_bill
from carriers.accounts.models import Account

_homes = count()


@contextmanager
def new_office():
    """An empty home, and a database that is put back afterwards."""
    with transaction.atomic(), override_settings(HOME=settings.HOME / str(next(_homes))):
        yield
        transaction.set_rollback(True)


def run(day, accounts=None):
    """Issue the bills owed by that day, and return them."""
    invoices = []
    for account in accounts or Account.objects.all():
        done = account_bill(account=account, day=day, issue=True)
        assert not done.holds, done.reason
        invoices += done.invoices
    return invoices


def previewed(fact, value):
    """Mend a fact as a screen does, and return the preview that the screen shows."""
    return mend(lambda: fact.put(value), keep=lambda _: True)[1]


def issued_lines():
    return InvoiceLine.objects.filter(invoice__status="issued")


def totals():
    """All that stands billed, by account and by kind."""
    billed = Counter()
    for number, section, amount in issued_lines().values_list(
        "invoice__account__number", "section", "amount"
    ):
        billed[number, section if section in ("taxes", "late_charges") else "charges"] += amount
    return {key: amount for key, amount in billed.items() if amount}


def corrections_on(invoices):
    """What these bills adjust, by the number of the invoice corrected. Late charges are not counted."""
    adjusted = Counter()
    lines = issued_lines().filter(invoice__in=invoices).exclude(corrects=None).exclude(section="late_charges")
    for number, amount in lines.values_list("corrects__number", "amount"):
        adjusted[number] += amount
    return {number: amount for number, amount in adjusted.items() if amount}


def unexplained(today):
    """What `verify` finds and cannot account for. These tests write no PDFs."""
    return [
        each.message for each in verify(Account.objects.all(), today=today).problems if each.kind != "pdf"
    ]
