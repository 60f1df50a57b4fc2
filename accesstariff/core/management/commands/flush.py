from typing import Any

from django.core.management.commands import flush

from accesstariff.core.db.guards import guards_lifted


class Command(flush.Command):
    """Django's, which empties the whole database and so must pass the guards."""

    def handle(self, **options: Any) -> None:
        with guards_lifted():
            super().handle(**options)
