"""What would go with some records, and what holds them. The delete pages and the API both ask here."""

import re
from typing import Any, NamedTuple

from django.contrib import admin
from django.contrib.admin.utils import get_deleted_objects

from accesstariff.core.db.policies import policy_for
from accesstariff.core.users import StaffRequest

HOLDERS_SHOWN = 20
_NAMELESS = re.compile(r" object \(\d+\)$")  # as Django calls a row that has no name


class Deletion(NamedTuple):
    """In the order of Django's own answer."""

    deleted: list[Any]  # names, with a nested list after each record that has parts
    counts: dict[str, int]
    lacking: set[str]  # the kinds, among the deleted, that the user may not delete
    holders: list[str]


def deletion_of(records: Any, request: StaffRequest) -> Deletion:
    deleted, counts, lacking, holders = get_deleted_objects(records, request, admin.site)
    if holders and request.user.carrier_limit is not None:  # they may be another carrier's
        return Deletion([], counts, set(), ["Records that use it"])
    holders = [*(name for record in records for name in policy_for(type(record)).holders(record)), *holders]
    shown = holders[:HOLDERS_SHOWN]
    if left_out := len(holders) - len(shown):
        shown.append(f"And {left_out:,} more")
    # Django's page would blame a permission for the holders, and none lets anyone delete those.
    return Deletion(_named(deleted), counts, set() if holders else lacking, shown)


def _named(nested: list[Any]) -> list[Any]:
    """Without the rows that only link two records, such as a user and a role."""
    kept = (_named(each) if isinstance(each, list) else each for each in nested)
    return [each for each in kept if each and not (isinstance(each, str) and _NAMELESS.search(each))]
