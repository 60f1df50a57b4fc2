"""What keeps a credit from paying the invoices that it names, until a clerk has looked."""

from collections.abc import Iterator, Sequence

from django.db.models import Q
from django.db.models.functions import Coalesce

from accesstariff.core.db.records import visible
from accesstariff.core.values.money import dollars
from billing.bank.models import Allocation, Credit
from billing.bank.rules.names import words_of
from billing.bank.rules.sameness import FAR
from billing.bank.selectors.invoices import MOST_NUMBERS
from billing.receivables.models import Entry
from billing.receivables.models.ledger import BILLS, EntryQuerySet
from billing.receivables.selectors.ledger import payments, with_check_number
from billing.receivables.services.ledger import Part
from carriers.accounts.models import Account
from carriers.directory.models import User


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
    yield from check_doubts(credit, parts)


def check_doubts(credit: Credit, parts: Sequence[Part], user: User | None = None) -> Iterator[str]:
    """Says so if its check's number has paid one of those customers near its day."""
    if entry := paid_by_its_check(credit, parts).first():
        paid = f"Check {credit.check_number} of this customer has already paid"
        if not visible(Entry.objects.filter(pk=entry.pk), user).exists():
            yield f"{paid} another carrier."
            return
        same = "the same check" if entry.amount == credit.amount else "the same check, with another amount"
        yield f"{paid} {dollars(entry.amount)} on {entry.entry_date}. This may be {same}."


def paid_by_its_check(credit: Credit, parts: Sequence[Part]) -> EntryQuerySet:
    """A payment may have the number itself, or only through a credit that reports its money."""
    check = Entry(check_number=credit.check_number)
    if not check.check_key:
        return payments().none()
    reports = with_check_number(Credit.objects.all(), check).values_list(Coalesce("same_as", "pk"), flat=True)
    ids = [
        *with_check_number(Entry.objects.all(), check).values_list("pk", flat=True),
        *Allocation.objects.filter(credit__in=list(reports)).order_by().values_list("entry", flat=True),
    ]
    paid = payments().filter(
        pk__in=ids,
        account__customer__in={part.account.customer_id for part in parts},
        entry_date__range=(credit.received_date - FAR, credit.received_date + FAR),
    )
    # One file may list a check in parts, but hardly pays one account the same amount twice with it.
    is_repeated = Q(allocation__credit__amount=credit.amount, account__in=[part.account for part in parts])
    is_elsewhere = Q(allocation=None) | ~Q(allocation__credit__file=credit.file)
    return paid.filter(is_elsewhere | is_repeated).exclude(allocation__credit=credit)
