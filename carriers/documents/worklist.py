from collections.abc import Iterator
from datetime import date

from django.db.models import Count, Q

from accesstariff.core.values.words import counted
from accesstariff.core.web.worklist import Item
from carriers.directory.models import User
from carriers.documents.models import Document, DraftSheet
from carriers.documents.selectors.documents import documents_of


def items(user: User, today: date) -> Iterator[Item]:
    waiting = Count("sheets", filter=Q(sheets__state=DraftSheet.State.TO_REVIEW))
    for document in documents_of(user).filter(state=Document.State.IN_REVIEW).annotate(waiting=waiting):
        yield Item(
            f"Imported tariff {document} awaits {'review' if document.waiting else 'acceptance'}",
            document.get_absolute_url(),
            f"documents.{'change' if document.waiting else 'accept'}_document",
            detail=f"{counted(document.waiting, 'sheet')} to review" if document.waiting else "",
            action="Review",
        )
