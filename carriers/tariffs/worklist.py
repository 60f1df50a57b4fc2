from collections.abc import Iterator
from datetime import date

from accesstariff.core.links import link
from accesstariff.core.web.worklist import Item
from carriers.directory.models import User
from carriers.tariffs.starters import unreviewed_starters


def items(user: User, today: date) -> Iterator[Item]:
    for tariff in unreviewed_starters():
        yield Item(
            f"The starter of {tariff.code} has additions",
            link("tariffs_tariff_update", tariff.pk),
            "tariffs.change_tariff",
            "Until they are reviewed, its bills leave out these rules of the filed tariff.",
            "Review",
        )
