from datetime import date
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from accesstariff.core.commands import ProjectCommand, option
from accesstariff.core.values import cells
from audits.checks.selectors.verification import verify
from carriers.accounts.selectors import accounts_named

PROBLEMS_FOUND = 4


class Command(ProjectCommand):
    help = "Prove the issued bills against the stored calls and tariffs. Exits with 4 if it finds a problem."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--account", help="Check only this account.")
        parser.add_argument("--since", help="Check only the bills of this date or later.")

    def handle(self, *, account: str | None, **options: Any) -> None:
        verdict = verify(
            accounts_named(account),
            today=timezone.localdate(),
            since=option(options, "since", cells.day) if options["since"] else date.min,
            progress=lambda _, message: self.progress(message),
        )
        self.result(
            verdict.as_json(),
            *(f"Explained. {finding}" for finding in verdict.explained),
            *(f"Problem. {finding}" for finding in verdict.problems),
            str(verdict),
        )
        if verdict.problems:
            raise SystemExit(PROBLEMS_FOUND)
