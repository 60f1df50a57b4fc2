from functools import partial
from typing import Any

from django.core.management.base import CommandParser

from accesstariff.core.commands import ProjectCommand
from accesstariff.core.db.mending import mend
from accesstariff.core.values.errors import Refusal
from carriers.tariffs.models import Tariff
from carriers.tariffs.starters.offers import offers_for
from carriers.tariffs.starters.updating import starter_update


class Command(ProjectCommand):
    help = "Show what a starter has gained since it was installed, and what that does to issued bills."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("code", metavar="CODE")
        parser.add_argument("--apply", action="store_true", help="Take all of it.")

    def handle(self, *, code: str, apply: bool, **options: Any) -> None:
        tariff = Tariff.objects.filter(code=code.lower()).first()
        if tariff is None:
            raise Refusal(f"There is no tariff “{code}”.")
        left = [f"{offer.revision}: {words}" for offer in offers_for(tariff) for words in offer.left]
        taken, preview = mend(partial(starter_update, tariff=tariff), keep=lambda _: apply)
        changes = [f"{offer.revision}: {words}" for offer in taken for words in offer.changes]
        lines = [*changes, *(f"Not applied, because staff have changed it. {each}" for each in left)]
        lines += preview.lines
        if not changes:
            lines.append(f"{tariff.code} has all that its starter can give it.")
        elif not apply:
            lines.append("Nothing has changed. To take these, add --apply.")
        result = {"applied": apply, "changes": changes, "left": left, "corrections": preview.as_json()}
        self.result(result, *lines)
