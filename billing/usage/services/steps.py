"""What imports and corrections share."""

from collections.abc import Callable
from typing import Any

from accesstariff.core.errors import Refusal
from billing.usage.models import Batch
from billing.usage.store import folders
from billing.usage.store.engine import Engine, literal
from carriers.directory.models import Office

Progress = Callable[[int, str], None]  # percent done, and what is under way


def quietly(percent: int, message: str) -> None:
    """Progress that nobody watches."""


def check_carriers(db: Engine, batch: Batch, user: Any) -> None:
    if not user or user.carrier_limit is None:
        return
    own = list(Office.objects.filter(carrier__in=user.carrier_limit).values_list("pk", flat=True))
    records = folders.records(batch.path, batch.first_row)
    query = f"SELECT min(row) FROM {records} WHERE office NOT IN {literal([0, *own])}"
    if row := db.execute(query).fetchall()[0][0]:
        raise Refusal(
            f"{batch.file}, row {row}, column office: This belongs to a carrier that you do not work for."
        )
