"""The copy of a letter that is on file is the one that was printed, whenever it is mailed."""

from datetime import date
from hashlib import sha256

from django.db import transaction
from django.db.models import Model, QuerySet
from django.utils import timezone

from accesstariff.core.models import Attachment
from accesstariff.core.output.attachments import attachment_add, attachments_of
from accesstariff.core.output.letters import Letter
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User

PRINTED = ", as printed.pdf"


def printed_copies(case: Model, letter: Letter) -> QuerySet[Attachment]:
    """Oldest first. Each is dated the day on which it was added."""
    return attachments_of(case).filter(name=f"{letter.subject}{PRINTED}")


@transaction.atomic
def letter_print(*, case: Model, letter: Letter, user: User | None = None) -> Attachment:
    """Keep a letter of today's date with its case. Printing the same letter again keeps no second copy."""
    content = letter.pdf()
    last = printed_copies(case, letter).last()
    if last and last.digest == sha256(content).hexdigest():
        return last
    return attachment_add(record=case, name=f"{letter.subject}{PRINTED}", content=content, user=user)


def letter_mailed(*, case: Model, letter: Letter, user: User | None = None) -> Attachment:
    """The copy that went out on the day that `letter` is dated: the last one printed by then.

    If none was ever printed, `letter` itself is filed, to be printed from there.
    """
    copies = printed_copies(case, letter)
    if found := copies.filter(added_at__date__lte=letter.dated).last() or copies.first():
        check_printed_by(found, letter.dated)
        return found
    name = f"{letter.dated} {letter.subject}.pdf"
    return attachment_add(record=case, name=name, content=letter.pdf(), user=user)


def check_printed_by(copy: Attachment, mailed: date) -> None:
    """Or else the clock would run out before the deadline that the letter gives."""
    printed = timezone.localdate(copy.added_at)
    if copy.name.endswith(PRINTED) and mailed < printed:
        raise Refusal(f"The letter was printed on {printed}, so it was not mailed on {mailed}.")
