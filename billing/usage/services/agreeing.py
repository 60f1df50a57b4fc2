"""A change to calls is previewed in a request and made by a job, so the job checks what was agreed."""

from collections.abc import Callable, Collection
from typing import TypeVar

from accesstariff.core.db.mending import Preview, mend
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User

T = TypeVar("T")


def calls_preview(change: Callable[[], T], accounts: Collection[int], user: User | None) -> tuple[T, Preview]:
    """Make the change, see its effect on the bills, and roll it back. That needs no lock on the store."""
    return mend(change, keep=lambda _: False, user=user, accounts=accounts)


def calls_mend(
    change: Callable[[], T], accounts: Collection[int], user: User | None, previewed: str | None
) -> tuple[T, Preview]:
    """Make the change. Refuses if its effect is no longer the one whose fingerprint was `previewed`."""

    def is_agreed(preview: Preview) -> bool:
        return previewed in (None, preview.fingerprint)

    result, preview = mend(change, keep=is_agreed, user=user, accounts=accounts)
    if not is_agreed(preview):
        raise Refusal(
            "The effect on the bills has changed since you saw it, so nothing was done. Look again."
        )
    return result, preview
