"""Bills of chosen amounts, made by the real bill run, and money against them."""

from decimal import Decimal

from accesstariff.core.tables.loading import tables_load
from accesstariff.core.values.periods import DAY
from billing.receivables.selectors.ledger import bills
from billing.receivables.services.ledger import payment_record
from billing.runs.selectors import unbilled_periods
from billing.runs.services import account_bill
from carriers.orders.models import Charge
from carriers.tariffs.models import SheetRevision
from tests.support.business import day
from tests.support.calls import saved


def charge(account, on, amount):
    revision = SheetRevision.objects.filter(sheet__tariff=account.tariff).first()
    return Charge.objects.create(
        account=account,
        incurred_date=day(on),
        description="Work",
        amount=Decimal(amount),
        revision=revision,
        is_intrastate=True,
    )


def run_through(account, last):
    """Issue each bill that is owed by then on its own date, and return the invoices."""
    account.refresh_from_db()
    invoices = []
    for period in list(unbilled_periods(account, day(last))):
        run = account_bill(account=account, day=period.end, issue=True)
        assert not run.holds, run.reason
        invoices += run.invoices
    account.refresh_from_db()
    return invoices


def billed(account, on, amount):
    """The ledger entry of a bill with these charges."""
    charge(account, day(on) - DAY, amount)
    return bills().get(invoice=run_through(account, on)[-1])


def load(name, text):
    """Load one table, and return its counts in words."""
    return str(tables_load([saved(text, f"{name}.csv")])[name])


def pay(account, on, amount, reference=""):
    return payment_record(account=account, day=day(on), amount=Decimal(amount), reference=reference)
