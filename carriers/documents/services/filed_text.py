"""Giving a tariff on record its filed text in one step. It needs no review, since it changes no bill."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.documents.models import Document, DraftSheet
from carriers.documents.readers.matching import agrees
from carriers.documents.readers.sheets import Finding
from carriers.documents.selectors.placement import (
    Placement,
    is_stand_in,
    known_sheets,
    place,
    revisions_by_number,
)
from carriers.documents.services.acceptance import sheet_record, text_attach
from carriers.documents.services.review import document_read, draft_make
from carriers.tariffs.models import SheetRevision, Tariff
from carriers.tariffs.services import revision_correct


def filed_text_add(
    *, name: str, content: bytes, code: str, user: User | None = None
) -> tuple[Document, bool]:
    """Put a file's text on the sheets that have none, and say whether the file is new.

    Refuses a tariff that is not on record, a file that is not of that tariff, and whatever
    `document_import` does.
    """
    tariff = Tariff.objects.filter(code__iexact=code).first()
    if tariff is None:
        raise Refusal(f"No tariff has the code {code}. Install it first, or import the file for review.")
    reading = document_read(name, content, code, user)
    with transaction.atomic():
        Tariff.objects.select_for_update().get(pk=tariff.pk)
        if not agrees(reading.sheets, known_sheets(tariff)):
            raise Refusal(
                f"{name} does not look like {tariff.name}: its sheets lack the sections and figures that are "
                "on record. Nothing has changed. To go through it sheet by sheet, use Import a tariff."
            )
        document, is_new = draft_make(name, content, code, reading, user, is_text_only=True)
        if is_new:
            _put_on_record(
                document, tariff, {"reason": "Added the filed text", "source": document.name, "user": user}
            )
    return document, is_new


def _put_on_record(document: Document, tariff: Tariff, grounds: dict[str, Any]) -> None:
    on_record = revisions_by_number(tariff)
    first_day = min(revisions[0].effective_date for revisions in on_record.values())
    sheets = list(document.sheets.all())
    for sheet in sheets:
        revisions = on_record[sheet.number.lower()]
        placement = place(sheet, revisions)
        sheet.state = DraftSheet.State.REVIEWED
        try:
            if cause := _why_left_out(placement, revisions):
                sheet.state = DraftSheet.State.LEFT_OUT
                sheet.warnings.append(asdict(Finding(sheet.number, "left-out", cause)))
            elif placement.revision:
                revisions[revisions.index(placement.revision)] = text_attach(
                    sheet, placement.revision, grounds
                )
            else:
                revisions.append(sheet_record(placement, tariff, first_day, grounds))
        except ValidationError as error:
            raise Refusal(f"{sheet}: {' '.join(error.messages)}") from None
    DraftSheet.objects.bulk_update(sheets, ["state", "warnings"])
    for revision in _copies([each for revisions in on_record.values() for each in revisions], sheets):
        revision_correct(revision=revision, text="", is_withdrawn=True, **grounds)
    document.state = Document.State.ACCEPTED
    document.save()


def _why_left_out(placement: Placement, revisions: Sequence[SheetRevision]) -> str:
    if placement.draft.basis == DraftSheet.Basis.NONE:
        return "It fits no sheet on record."
    if not placement.draft.text:
        return "It has no text."
    if placement.action != "attach" or not placement.revision:
        other = "It is not the revision on record. To record it as another, use Import a tariff."
        return other if revisions else ""
    if placement.revision.is_withdrawn:
        return "The sheet is withdrawn."
    return "The sheet has text already, which stays." if placement.revision.text else ""


def _copies(revisions: Sequence[SheetRevision], sheets: Sequence[DraftSheet]) -> Iterator[SheetRevision]:
    """The unnumbered sheets of an earlier import, whose text now has its proper place."""
    kept = (sheet.source for sheet in sheets if sheet.state == DraftSheet.State.REVIEWED)
    placed = " ".join(" ".join(kept).split())
    for revision in filter(is_stand_in, revisions):
        if revision.text and " ".join(revision.text.split()) in placed and not revision.provisions():
            yield revision
