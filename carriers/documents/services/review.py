"""Importing a document, and reviewing its sheets. `acceptance.py` puts them on record."""

import re
import textwrap
from collections.abc import Collection
from dataclasses import asdict, replace
from hashlib import sha256
from typing import Any

from django.db import transaction
from django.db.models import F
from simple_history.utils import bulk_update_with_history

from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.output.attachments import attachment_add, check_size
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.documents.models import Document, DraftSheet
from carriers.documents.readers import read_tariff
from carriers.documents.readers.checks import still_true
from carriers.documents.readers.extraction import is_pdf
from carriers.documents.readers.matching import agrees, matched
from carriers.documents.readers.sheets import Reading
from carriers.documents.rules.typesetting import typeset
from carriers.documents.selectors.documents import documents_of
from carriers.documents.selectors.placement import known_sheets
from carriers.tariffs.models import Tariff
from carriers.tariffs.policies import check_may_edit

MAX_MEGABYTES = 200


def document_import(
    *, name: str, content: bytes, code: str, user: User | None = None
) -> tuple[Document, bool]:
    """Read a file into a draft, and say whether that is new. The same file again gives the same draft.

    Refuses a file that is too large or has no readable text, and a tariff that the user may not edit.
    """
    return draft_make(name, content, code, document_read(name, content, code, user), user)


def check_upload(name: str, content: bytes, code: str, user: User | None) -> Tariff | None:
    """The tariff on record that a file is for. Refuses a bad code, another's tariff, and too large a file."""
    if not re.fullmatch(r"[\w-]{1,36}", code, re.ASCII):
        raise Refusal(f"“{code}” cannot be a tariff's code. Use up to 36 letters, digits and hyphens.")
    if tariff := Tariff.objects.filter(code__iexact=code).first():
        check_importable(tariff, user)
    # Before reading, because an upload that was cut off at the limit would seem damaged.
    check_size(name, content, MAX_MEGABYTES)
    return tariff


def document_read(name: str, content: bytes, code: str, user: User | None) -> Reading:
    """Where the file agrees with a tariff on record, sheets without a header take their numbers from it."""
    tariff = check_upload(name, content, code, user)
    reading = read_tariff(name, content)
    if tariff:
        known = known_sheets(tariff)
        sheets = matched(reading.sheets, known, tariff.company)
        if agrees(sheets, known):
            return replace(reading, sheets=sheets, warnings=still_true(reading.warnings, sheets))
    return reading


def draft_make(
    name: str, content: bytes, code: str, reading: Reading, user: User | None, *, is_text_only: bool = False
) -> tuple[Document, bool]:
    """Store a reading, and say whether it is new. Refuses a file that another carrier's staff imported."""
    tariff = Tariff.objects.filter(code__iexact=code).first()
    with transaction.atomic():
        document, is_new = Document.objects.exclude(state=Document.State.DISCARDED).get_or_create(
            code=tariff.code if tariff else code.lower(),
            digest=sha256(content).hexdigest(),
            is_text_only=is_text_only,
            defaults={
                "name": name[-255:],
                "is_pdf": is_pdf(content),
                "sheet_word": tariff.sheet_word if tariff else reading.sheet_word,
                "warnings": [asdict(warning) for warning in reading.warnings],
                "imported_by": user,
            },
        )
        if not documents_of(user).contains(document):
            raise Refusal(f"{name}: Someone else has already imported this file as {code}.")
        if is_new:
            attachment_add(record=document, name=name, content=content, user=user, megabytes=MAX_MEGABYTES)
            DraftSheet.objects.bulk_create(
                DraftSheet(document=document, place=place, **asdict(sheet) | {"text": typeset(sheet.text)})
                for place, sheet in enumerate(reading.sheets, 1)
            )
    return document, is_new


def check_importable(tariff: Tariff, user: User | None) -> None:
    """Refuses a tariff that has no sheets of its own, or that the user may not edit."""
    if tariff.is_referenced:
        raise Refusal(f"{tariff} is only referred to, and has no sheets. Enter its rates instead.")
    check_may_edit(user, tariff)


def lock_for_review(document: Document, user: User | None) -> None:
    """Call this first in a transaction that changes the document. Refuses one that is no longer in review."""
    state = Document.objects.select_for_update().get(pk=document.pk).state
    if state != Document.State.IN_REVIEW:
        raise Refusal(f"{document} has been {state}, and can no longer change.")
    if tariff := document.tariff:
        check_may_edit(user, tariff)


@transaction.atomic
def document_discard(*, document: Document, user: User | None = None) -> None:
    """Give up an import. Refuses one that is no longer in review."""
    lock_for_review(document, user)
    document.state = Document.State.DISCARDED
    document.save()


@transaction.atomic
def sheet_review(*, sheet: DraftSheet, version: int, user: User | None = None, **changes: Any) -> None:
    """Mark a sheet as reviewed, with the reviewer's changes to its fields, `rates` and `terms`.

    Refuses if someone else has changed the sheet since its `version`.
    """
    _lock_version(sheet, version, user)
    if changes.get("number", sheet.number) != sheet.number:
        sheet.warnings = [warning for warning in sheet.warnings if warning["kind"] != "unsure"]
        sheet.basis = DraftSheet.Basis.REVIEWER
    for field, value in changes.items():
        setattr(sheet, field, value)
    sheet.state = DraftSheet.State.REVIEWED
    sheet.reviewed_by = user
    sheet.save()


@transaction.atomic
def sheets_mark(*, document: Document, ids: Collection[int], state: str, user: User | None = None) -> None:
    """Mark sheets as reviewed just as they are, or as left out."""
    lock_for_review(document, user)
    sheets = [sheet for sheet in document.sheets.all() if sheet.pk in ids]
    for sheet in sheets:
        sheet.state = state
        sheet.reviewed_by = user
    bulk_update_with_history(sheets, DraftSheet, ["state", "reviewed_by"], default_user=user)


@transaction.atomic
def sheet_split(
    *, sheet: DraftSheet, version: int, line: int, number: str, user: User | None = None
) -> DraftSheet:
    """Move the text from `line` on, counted from 0, to a new sheet whose header the reader did not find.

    Refuses a line that the sheet does not have, and a sheet that has changed since its `version`.
    """
    _lock_version(sheet, version, user)
    lines = sheet.text.split("\n")
    if not 0 < line < len(lines):
        raise Refusal(f"{sheet} has no such line to split at.")
    sheet.document.sheets.filter(place__gt=sheet.place).update(place=F("place") + 1)
    sheet.text = "\n".join(lines[:line]).rstrip()
    sheet.state = DraftSheet.State.TO_REVIEW
    sheet.save()
    moved = textwrap.dedent("\n".join(lines[line:])).lstrip("\n")
    rest = unsaved_copy(sheet, place=sheet.place + 1, number=number, text=moved)
    rest.basis = DraftSheet.Basis.REVIEWER
    rest.level = None
    rest.is_date_assumed = True
    rest.warnings = [warning for warning in rest.warnings if warning["kind"] == "ocr"]
    rest.rate_values = []
    rest.term_values = []
    rest.save()
    return rest


def _lock_version(sheet: DraftSheet, version: int, user: User | None) -> None:
    lock_for_review(sheet.document, user)
    sheet.refresh_from_db()
    if sheet.version != version:
        raise Refusal(f"Someone has changed {sheet} since you opened it. Open it again to see their work.")
    sheet.version += 1
