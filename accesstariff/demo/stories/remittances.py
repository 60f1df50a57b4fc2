"""The lockbox reports three checks and a return. One check pays its invoice, and two name none."""

from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from accesstariff.demo.year import Demo
from billing.bank.services.files import remittance_import
from billing.receivables.models import OpenItem


def end(demo: Demo) -> None:
    account = demo.account("S-100")
    unpaid = OpenItem.objects.filter(account=account, undisputed__gt=0).first()
    day = demo.today - timedelta(1)
    rows = ["received,check,payer,amount,invoice", f"{day},2210,TAMARACK TOWER RENTALS,125.00,"]
    if unpaid:
        first = min(Decimal(10), unpaid.undisputed)
        rows.append(f"{day},4471,{account.customer.name.upper()},{first},{unpaid.number}")
        rows.append(f"{day},4472,{account.customer.name.upper()},{unpaid.undisputed - first},")
    rows.append(f"{demo.today},2210,TAMARACK TOWER RENTALS,-125.00,")
    with TemporaryDirectory() as folder:
        path = Path(folder, f"lockbox-{demo.today}.csv")
        path.write_text("\n".join(rows))
        remittance_import(paths=[path], carrier=account.carrier, user=demo.user)
