"""Entering the revision numbers that a transcription lacks."""

from collections.abc import Mapping

from django.db import transaction

from carriers.directory.models import User
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.services.revisions import revision_correct


@transaction.atomic
def revisions_number(*, levels: Mapping[SheetRevision, int], source: str, user: User | None = None) -> None:
    """Correct each revision to have its number. If one is refused, none is corrected."""
    for revision, level in levels.items():
        revision_correct(
            revision=revision, level=level, reason="Entered the revision number", source=source, user=user
        )
