from argparse import SUPPRESS
from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.core.management.base import CommandParser

from accesstariff.core.commands import ProjectCommand
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.calculators import known_calculators


class Command(ProjectCommand):
    help = "Work out an amount or a date under a tariff, and show the arithmetic and the section."

    def add_arguments(self, parser: CommandParser) -> None:
        choices = parser.add_subparsers(dest="calculator", required=True)
        for name, calculator in known_calculators().items():
            own = choices.add_parser(name, help=calculator.title)
            own.add_argument("--json", action="store_true", default=SUPPRESS, help="Print it as JSON.")
            for key, field in calculator.form.base_fields.items():
                action = "store_true" if isinstance(field, forms.BooleanField) else "store"
                about = ". ".join(str(text) for text in (field.label, field.help_text) if text)
                own.add_argument(_flag(key), action=action, help=about.replace("%", "%%"))

    def handle(self, *, calculator: str, **options: Any) -> None:
        chosen = known_calculators()[calculator]
        form = chosen.form({key: options[key] for key in chosen.form.base_fields})
        if not form.is_valid():
            raise Refusal("\n".join(_cause(key, errors) for key, errors in form.errors.items()))
        answer = chosen.work(form)
        self.result(answer.as_json(), str(answer), *answer.steps, answer.section)


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _cause(key: str, errors: Iterable[object]) -> str:
    cause = " ".join(map(str, errors))
    return cause if key == NON_FIELD_ERRORS else f"{_flag(key)}: {cause}"
