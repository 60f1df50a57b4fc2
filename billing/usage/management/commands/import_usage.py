from pathlib import Path
from time import monotonic
from typing import Any

from django.core.management.base import CommandParser

from accesstariff.core.commands import ProjectCommand
from accesstariff.core.errors import Refusal
from billing.usage.models import Profile
from billing.usage.selectors import suspended
from billing.usage.services import files_import, lots_retry
from billing.usage.suspense import by_cause
from billing.usage.totals import Counts

QUIET_SECONDS = 0.9  # between lines of progress
CAUSES_SHOWN = 10


class Command(ProjectCommand):
    help = "Import files of call records. If one is refused, none is imported."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("paths", nargs="*", type=Path, metavar="FILE")
        parser.add_argument("--profile", metavar="NAME", help="Read the files with this import profile.")
        parser.add_argument("--retry", action="store_true", help="Take suspended records again.")

    def handle(self, *, paths: list[Path], profile: str | None, retry: bool, **options: Any) -> None:
        if not (paths or retry):
            raise Refusal("Name the files to import, or give --retry.")
        self.last_report = monotonic()
        counts, waiting = Counts(), suspended()
        if paths:
            imported = files_import(paths=paths, profile=_profile(profile), progress=self.report)
            counts, own = imported.counts, waiting.filter(batch__file__in=imported.files)
        if retry:
            earlier = waiting.exclude(pk__in=own) if paths else waiting
            counts += lots_retry(lots=earlier, progress=self.report)
        causes = by_cause(waiting if retry else own)[:CAUSES_SHOWN]
        lines = (f"  {cause.records:,} suspended. {cause.title}" for cause in causes)
        self.result(counts.as_json(), f"{counts}.", *lines)

    def report(self, percent: int, message: str) -> None:
        if monotonic() - self.last_report >= QUIET_SECONDS:
            self.last_report = monotonic()
            self.progress(f"{percent:3}% {message}")


def _profile(name: str | None) -> Profile | None:
    if name is None:
        return None
    if profile := Profile.objects.filter(name__iexact=name).first():
        return profile
    known = ", ".join(Profile.objects.values_list("name", flat=True)) or "none yet"
    raise Refusal(f"--profile: There is no import profile “{name}”. There are: {known}.")
