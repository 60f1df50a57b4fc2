"""Customers pay: most on time, one late, and one short, who then disputes what it kept back."""

from datetime import date, timedelta
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from accesstariff.core.tables.mapping import mapping_proposed, table_find
from accesstariff.core.tables.reading import read_grids
from accesstariff.core.values.money import cents
from accesstariff.core.values.periods import add_months
from accesstariff.demo.year import Demo
from billing.invoices.models import Invoice
from billing.invoices.selectors import issued_invoices
from billing.receivables.models import Delivery, Dispute, Entry, Kind, LegalRate, OldTotal, Tax
from billing.receivables.selectors.ledger import bills
from billing.receivables.services.claims import CLAIMS, claim_sheet_load
from billing.receivables.services.deposits import deposit_receive
from billing.receivables.services.disputes import dispute_decide, dispute_open
from billing.receivables.services.ledger import payment_record
from billing.receivables.services.notices import non_payment_notify, notices_review

LATE = "U-200"
SHORT = "C-200"
TAXED = "S-200"
GROUNDS = "Our records show fewer terminating minutes than were billed."


def begin(demo: Demo) -> None:
    taxed = demo.account(TAXED)
    prompt = demo.account("S-100")
    Tax.objects.create(
        account=taxed, name="Franchise fee", percent=Decimal(1), effective_date=taxed.start_date
    )
    LegalRate.objects.create(state="WA", percent=Decimal(24), effective_date=taxed.start_date)
    day = add_months(demo.today, -12)
    deposit_receive(account=prompt, day=day, amount=Decimal(500), estimate=Decimal(250), user=demo.user)


def month(demo: Demo, day: date) -> None:
    for dispute in Dispute.objects.undecided().filter(received_date__lt=day - timedelta(20)):
        decision = "Half of the difference was test calls. The switch's records bear out the rest."
        granted = cents(dispute.amount / 2)
        decided = day - timedelta(5)
        dispute_decide(dispute=dispute, day=decided, granted=granted, decision=decision, user=demo.user)
        _pay(demo, dispute.bill, decided + timedelta(3), dispute.amount - granted)
    paid = Entry.objects.filter(kind=Kind.PAYMENT).values("reference")
    for bill in bills().filter(amount__gt=0, due_date__isnull=False).exclude(reference__in=paid).reverse():
        number = bill.account.number
        due = bill.due_date or day
        received = due + timedelta(demo.random.randint(6, 20) if number == LATE else -6)
        has_stopped = number == LATE and due > add_months(demo.today, -2)
        if received > day or has_stopped:
            continue
        is_short = number == SHORT and (demo.today.month - day.month) % 4 == 0
        withheld = cents(bill.amount / 10) if is_short else Decimal(0)
        _pay(demo, bill, received, bill.amount - withheld)
        if withheld:
            dispute_open(bill=bill, day=received, amount=withheld, grounds=GROUNDS, reference=f"BN-{bill.pk}")


def end(demo: Demo) -> None:
    late = demo.account(LATE)
    non_payment_notify(account=late, day=demo.today - timedelta(12), tracking="9400 0000 0000 0000 0001")
    notices_review(account=late, day=demo.today)
    if claimed := bills().filter(account__number="U-100").first():
        amount = cents(claimed.amount / 20)
        grounds = "Transport is billed at more miles than we compute."
        dispute_open(bill=claimed, day=demo.today, amount=amount, grounds=grounds)
    _claims_by_the_sheet(demo)
    Delivery.objects.bulk_create(
        Delivery(invoice=invoice, recipient=invoice.heading.customer.contact, sent_by=demo.user)
        for invoice in issued_invoices().filter(mailed_date__lt=add_months(demo.today, -1)).reverse()
    )
    for invoice in Invoice.objects.filter(start_date=late.start_date):
        OldTotal.objects.create(account=invoice.account, bill_date=invoice.bill_date, total=invoice.total)


def _claims_by_the_sheet(demo: Demo) -> None:
    rows = [["BAN", "Invoice No", "Dispute ID", "Disputed Amount", "Dispute Code", "Comments"]]
    for number, bill in enumerate(bills().filter(account__number=TAXED).order_by("-entry_date")[:3], 1):
        amount = str(cents(bill.amount / 50))
        rows.append(
            [TAXED, bill.reference, f"BN-Q{number}", amount, "PIU", "Our latest PIU was not applied."]
        )
    path = demo.write("Basalt claims", rows)
    mapped, _ = mapping_proposed(CLAIMS, table_find(CLAIMS, read_grids(path)))
    upload = SimpleUploadedFile(path.name, path.read_bytes())
    claim_sheet_load(mapped=mapped, upload=upload, day=demo.today, user=demo.user)


def _pay(demo: Demo, bill: Entry, day: date, amount: Decimal) -> None:
    check = str(demo.random.randint(10000, 99999))
    payment_record(
        account=bill.account,
        day=day,
        amount=amount,
        reference=bill.reference,
        check_number=check,
        confirmed=True,  # a random number may come up twice
        user=demo.user,
    )
