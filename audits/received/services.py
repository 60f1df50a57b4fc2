from pathlib import Path

from django.db import transaction

from accesstariff.core.output.attachments import attachment_add
from audits.received.models import ReceivedBill, ReceivedLines
from audits.received.rules.lines import lines_read
from carriers.directory.models import User


@transaction.atomic
def received_bill_load(*, bill: ReceivedBill, path: Path, user: User | None = None) -> None:
    """Save the bill with the lines in a file, which replace any that it had. Refuses an unreadable file."""
    notes: list[str] = []
    lines = lines_read(path, notes)
    bill.full_clean()
    bill.save()
    bill.read, _ = ReceivedLines.objects.update_or_create(
        bill=bill, defaults={"lines": lines, "notes": notes}
    )
    attachment_add(record=bill, name=path.name, content=path.read_bytes(), user=user)
