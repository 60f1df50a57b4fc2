from accesstariff.core.tables import cells
from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from billing.receivables.models import Entry, Kind, Payment
from carriers.accounts.tables import account_of


class Payments(Table):
    name = "payments"
    model = Payment
    columns = ("account", "received", "amount")
    optional = ("reference", "payment_id", "check")
    key = "account and payment ID, or else account, date and reference"
    column_of = {"entry_date": "received", "check_number": "check"}

    def load(self, row: Row) -> None:
        values = {
            "account": account_of(self, row),
            "entry_date": row.get("received", cells.day),
            "amount": row.get("amount", cells.money),
            "reference": row.optional("reference", str) or "",
            "payment_id": row.optional("payment_id", str) or "",
        }
        values |= self.given(row, Entry, check_number=str)
        key = ["account", "payment_id"]
        if not values["payment_id"]:
            key += ["entry_date", "reference", *([] if values["reference"] else ["amount"])]
        payment = Entry.objects.filter(
            kind=Kind.PAYMENT, reverses=None, **{field: values[field] for field in key}
        ).first()
        for field, value in values.items():
            if payment and getattr(payment, field) != value:
                cause = (
                    f"{payment} is in the ledger and cannot change. If this is another, give it a payment_id."
                )
                raise row.refusal(self.column_of.get(field, field), cause)
        self.store(row, payment or Entry(kind=Kind.PAYMENT, recorded_by=self.user), values)
