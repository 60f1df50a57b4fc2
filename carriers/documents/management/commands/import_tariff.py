from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from accesstariff.core.commands import ProjectCommand
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.words import counted
from carriers.documents.selectors.documents import document_report, outcome
from carriers.documents.services.filed_text import filed_text_add
from carriers.documents.services.review import document_import


class Command(ProjectCommand):
    help = "Split a filed tariff into sheets, as a draft for review."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="A PDF, DOCX, Markdown or text file.")
        parser.add_argument("--code", required=True, help="The code of a tariff on record, or of a new one.")
        parser.add_argument(
            "--attach",
            action="store_true",
            help="Put the text on the sheets on record that have none, at once.",
        )

    def handle(self, *, file: Path, code: str, attach: bool = False, **options: Any) -> None:
        try:
            content = file.read_bytes()
        except OSError as error:
            raise Refusal(f"{file}: {error.strerror or error}.") from None
        document, is_new = (filed_text_add if attach else document_import)(
            name=file.name, content=content, code=code
        )
        report = document_report(document)
        self.result(
            report,
            *(f"{each['sheet'] or file.name}: {each['message']}" for each in report["warnings"]),
            *([outcome(document, is_new)] if attach else []),
            f"{'Read' if is_new else 'Already imported'}: {counted(len(report['sheets']), 'sheet')}, "
            f"{counted(len(report['warnings']), 'warning')}. See {document.get_absolute_url()}",
        )
