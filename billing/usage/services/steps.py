"""What imports and corrections share."""

from collections.abc import Callable

from accesstariff.core.values.errors import Refusal
from billing.usage.models import Batch
from billing.usage.store import folders
from billing.usage.store.engine import Engine, literal, scalar
from carriers.directory.models import Office, User

Progress = Callable[[int, str], None]  # percent done, and what is under way


def quietly(percent: int, message: str) -> None:
    """Progress that nobody watches."""


def share_of(progress: Progress, start: int, end: int, whole: int) -> Progress:
    """The progress of a step that takes the work from `start` to `end` out of `whole`."""
    return lambda percent, message: progress((100 * start + percent * (end - start)) // whole, message)


def check_carriers(db: Engine, batch: Batch, user: User | None) -> None:
    """Refuses calls of a carrier that the user does not work for, or that the file's profile is not for."""
    if user and user.carrier_limit is not None:
        _check_offices(db, batch, user.carrier_limit, "that you do not work for")
    if (profile := batch.file.profile) and profile.carrier_id:
        _check_offices(db, batch, [profile.carrier_id], f"that the profile “{profile}” is not for")


def _check_offices(db: Engine, batch: Batch, carriers: list[int], other: str) -> None:
    own = Office.objects.filter(carrier__in=carriers).values_list("pk", flat=True)
    records = folders.records(batch.path, batch.first_row)
    if row := scalar(db, f"SELECT min(row) FROM {records} WHERE office NOT IN {literal([0, *own])}"):
        raise Refusal(f"{batch.file}, row {row}, column office: This belongs to a carrier {other}.")
