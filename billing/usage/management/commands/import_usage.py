from pathlib import Path
from time import monotonic
from typing import Any

from django.core.management.base import CommandParser

from accesstariff.core.commands import ProjectCommand
from accesstariff.core.values.errors import Refusal
from billing.usage.models import Profile
from billing.usage.rules.totals import Counts
from billing.usage.selectors.suspense import by_cause
from billing.usage.selectors.totals import suspended
from billing.usage.services import Replacement, files_import, files_replace, lots_retry, replacement_preview
from billing.usage.store.copies import ReadDifferently

QUIET_SECONDS = 0.9  # between lines of progress
CAUSES_SHOWN = 10
LONGEST_REASON = 200


class Command(ProjectCommand):
    help = "Import files of call records. If one is refused, none is imported."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("paths", nargs="*", type=Path, metavar="FILE")
        parser.add_argument("--profile", metavar="NAME", help="Read the files with this import profile.")
        parser.add_argument("--retry", action="store_true", help="Take suspended records again.")
        parser.add_argument(
            "--replace",
            action="store_true",
            help="Replace the first reading of a file that now reads differently.",
        )
        parser.add_argument("--reason", default="", help="Why it is replaced.")
        parser.add_argument(
            "--dry-run", action="store_true", help="Show what --replace would do, and keep nothing."
        )

    def handle(self, *, paths: list[Path], profile: str | None, retry: bool, **options: Any) -> None:
        if not (paths or retry):
            raise Refusal("Name the files to import, or give --retry.")
        self.last_report = monotonic()
        if options["replace"]:
            if retry:
                raise Refusal("Give --replace or --retry, not both.")
            replacement = Replacement(paths=paths, profile=_profile(profile))
            self.replace(replacement, options["reason"], is_dry_run=options["dry_run"])
            return
        if options["reason"] or options["dry_run"]:
            raise Refusal("--reason and --dry-run go with --replace.")
        counts = Counts()
        warnings = []
        waiting = suspended()
        if paths:
            try:
                imported = files_import(paths=paths, profile=_profile(profile), progress=self.report)
            except ReadDifferently as refusal:
                raise Refusal(
                    f"{refusal} To replace the first reading, add --replace --reason WHY."
                ) from None
            counts = imported.counts
            warnings = imported.warnings
            own = waiting.filter(batch__file__in=imported.files)
        if retry:
            earlier = waiting.exclude(pk__in=own) if paths else waiting
            counts += lots_retry(lots=earlier, progress=self.report)
        causes = by_cause(waiting if retry else own)[:CAUSES_SHOWN]
        lines = (f"  {cause.records:,} suspended. {cause.title}" for cause in causes)
        more = {"warnings": warnings} if warnings else {}
        self.result({**counts.as_json(), **more}, f"{counts}.", *lines, *warnings)

    def replace(self, replacement: Replacement, reason: str, *, is_dry_run: bool) -> None:
        if is_dry_run:
            replaced = replacement_preview(replacement)
        elif 0 < len(reason.strip()) <= LONGEST_REASON:
            replaced = files_replace(replacement, reason=reason.strip(), progress=self.report)
        else:
            raise Refusal(
                f"--reason: Say why the first reading is replaced, in up to {LONGEST_REASON} characters."
            )
        counts = replaced.after.counts
        lines = [f"{counts}.", *replaced.sentences, *map(str, replaced.preview.effects)]
        if is_dry_run:
            lines.append("This was a dry run. Nothing has changed.")
        more = {
            "replaced": [file.name for file in replaced.before.files],
            "corrections": replaced.preview.as_json(),
        }
        self.result(counts.as_json() | more, *lines)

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
