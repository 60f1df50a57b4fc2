"""Entering the rules of a commission for which none are supplied."""

from collections.abc import Mapping

from django.db import transaction

from accesstariff.core.db.history import acting_as
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.filings.models import Procedure
from carriers.tariffs.models import Tariff


@transaction.atomic
def procedure_enter(
    *, tariff: Tariff, name: str, citation: str, days: Mapping[str, int], user: User
) -> Procedure:
    """Add the default procedure of the tariff's state, with the days of notice for each kind of change.

    Refuses a name that is taken, and a state that has a default.
    """
    if not (tariff.state or tariff.is_interstate):
        raise Refusal(f"{tariff} names no state. Give it one in its settings first.")
    procedure = Procedure(name=name, state=tariff.state, is_default=True)
    procedure.full_clean()
    with acting_as(user):
        procedure.save()
        for change, count in days.items():
            procedure.periods.create(change=change, days=count, citation=citation)
    return procedure
