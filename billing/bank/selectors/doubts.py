"""What keeps a credit from paying the invoices that it names, until a clerk has looked."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from accesstariff.core.values.money import dollars
from billing.bank.models import Credit
from billing.bank.rules.names import words_of
from billing.bank.rules.sameness import FAR_DAYS
from billing.bank.selectors.invoices import MOST_NUMBERS
from billing.receivables.models import Entry
from billing.receivables.models.ledger import BILLS
from billing.receivables.selectors.ledger import numbered_like
from billing.receivables.services.ledger import Part
from carriers.accounts.models import Account

FAR = timedelta(FAR_DAYS)


def doubt_about(credit: Credit, parts: Sequence[Part]) -> str:
    """It is empty if the parts can be paid."""
    return next(_doubts(credit, parts), "") if parts else ""


def _doubts(credit: Credit, parts: Sequence[Part]) -> Iterator[str]:
    carrier = credit.file.carrier
    if carrier and any(part.account.carrier_id != carrier.pk for part in parts):
        yield f"It names an invoice of another carrier than {carrier}, whose file this is."
    customers = {part.account.customer_id for part in parts}
    # Bare digits in a bank's text are an account's number only by chance.
    words = [word for word in words_of(credit.text)[:MOST_NUMBERS] if not word.isdigit()]
    if other := Account.objects.filter(number__in=words).exclude(customer__in=customers).first():
        yield f"It names account {other.number}, and an invoice of another customer. One may be mistyped."
    bills = Entry.objects.filter(kind__in=BILLS, reverses=None, account__in=[part.account for part in parts])
    numbers = [part.reference for part in parts if part.reference]
    if bill := bills.filter(reference__in=numbers, entry_date__gt=credit.received_date + FAR).first():
        yield f"It is dated long before {bill.reference} of {bill.entry_date}. Its date may be mistyped."
    for entry in paid_by_its_check(credit, parts):
        yield (
            f"Check {entry.check_number} of this customer has already paid {dollars(entry.amount)} "
            f"on {entry.entry_date}. This may be the same check, with another amount."
        )


def paid_by_its_check(credit: Credit, parts: Sequence[Part]) -> Iterator[Entry]:
    """Those customers' payments near its day that have its check's number, and are not from its file."""
    for account in {part.account.customer_id: part.account for part in parts}.values():
        paid = numbered_like(Entry(account=account, check_number=credit.check_number))
        for entry in paid.exclude(allocation__credit__file=credit.file):
            if abs(entry.entry_date - credit.received_date) <= FAR:
                yield entry
