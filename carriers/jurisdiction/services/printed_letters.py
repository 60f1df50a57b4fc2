"""Keeps the copy of each letter that was printed, and links it to the step that records its mailing."""

import re
from datetime import date
from hashlib import sha256

from django.db import transaction
from django.db.models import Model, Q, QuerySet
from django.utils import timezone

from accesstariff.core.models import Attachment
from accesstariff.core.output.attachments import attachment_add, attachments_of
from accesstariff.core.output.letters import Letter
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.jurisdiction.models import TakenStep

PRINTED = ", as printed.pdf"


def printed_copies(case: Model, letter: Letter) -> QuerySet[Attachment]:
    """The copies of this letter that are on file with the case, whatever their dates. Oldest first."""
    printed_ahead = Q(name=f"{letter.subject}{PRINTED}")
    filed_with_step = Q(name__regex=rf"^[0-9-]{{10}} {re.escape(letter.subject)}\.pdf$")
    return attachments_of(case).filter(printed_ahead | filed_with_step)


def letter_date(copy: Attachment) -> date:
    """The date that a copy bears. One that was filed with its step has that date at the start of its name."""
    if copy.name.endswith(PRINTED):
        return timezone.localdate(copy.added_at)
    return date.fromisoformat(copy.name[:10])


@transaction.atomic
def letter_print(*, case: Model, letter: Letter, user: User | None = None) -> Attachment:
    """Keep a letter of today's date with its case. Printing the same letter again keeps no second copy."""
    content = letter.pdf()
    last = printed_copies(case, letter).last()
    if last and last.digest == sha256(content).hexdigest():
        return last
    return attachment_add(record=case, name=f"{letter.subject}{PRINTED}", content=content, user=user)


def letter_mailed(*, case: Model, letter: Letter, today: date, user: User | None = None) -> Attachment:
    """The copy that went out on the day that `letter` is dated: the last one printed by then.

    With none, a letter of today is filed, to be printed from there. A past day is refused: no letter is
    ever backdated.
    """
    mailed = letter.dated
    copies = list(printed_copies(case, letter))
    printed_by_then = [copy for copy in copies if letter_date(copy) <= mailed]
    if printed_by_then:
        return printed_by_then[-1]
    if copies:
        check_printed_by(copies[0], mailed)
    if mailed < today:
        raise Refusal(
            f"No letter had been printed here by {mailed}. If one of your own went that day, say so and "
            "attach it. Otherwise print the letter, mail it, and record that day."
        )
    return attachment_add(record=case, name=f"{mailed} {letter.subject}.pdf", content=letter.pdf(), user=user)


def letter_link(step: TakenStep, letter: Letter) -> None:
    """Release 0.2 filed a step's letter under its day of mailing, and did not link the two. Link them."""
    if step.letter is None:
        step.letter = attachments_of(step.case).filter(name=f"{step.taken_date} {letter.subject}.pdf").last()


def check_printed_by(copy: Attachment, mailed: date) -> None:
    """Refuse a day of mailing before the letter's date: the clock would run out before its deadline."""
    printed = letter_date(copy)
    if mailed < printed:
        raise Refusal(
            f"The letter was printed on {printed}, so it was not mailed on {mailed}. "
            "If another letter went that day, record the step with a letter of your own."
        )
