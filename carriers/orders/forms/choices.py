"""Lists of what an account's tariff offers."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from typing import Any

from django import forms
from django.utils import timezone

from accesstariff.core.db.dates import validate_happened
from accesstariff.core.values.money import dollars, figure
from accesstariff.core.web.forms import DateField
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.orders.models import Service
from carriers.tariffs.rules.book import FiledRate, RateBook

BLANK = ("", "---------")

GroupedChoices = list[tuple[str, list[tuple[str, str]]]]  # each heading, with its values and labels


def happened_field(label: str, **options: Any) -> DateField:
    """The day of something that has happened, which is today unless said otherwise."""
    options.setdefault("initial", timezone.localdate)
    return DateField(label=label, validators=[validate_happened], **options)


def current_book(account: Account) -> tuple[RateBook, date]:
    day = max(timezone.localdate(), account.start_date)
    return account_book(account, day), day


def pick(field: forms.Field, choices: Iterable[Any], **options: Any) -> forms.ChoiceField:
    """`field`, as a list to choose from."""
    options = {"label": field.label, "help_text": field.help_text, "required": field.required} | options
    return forms.ChoiceField(choices=[BLANK, *choices], **options)


def keep(form: forms.BaseForm, **wanted: object) -> None:
    """Drop each named field whose value is false."""
    form.fields = {name: field for name, field in form.fields.items() if wanted.get(name, True)}


def grouped(named: Iterable[tuple[str, str, str]]) -> GroupedChoices:
    """Choices from (heading, value, label)."""
    groups = defaultdict(list)
    for heading, value, label in named:
        groups[heading].append((value, label))
    return list(groups.items())


def rate_choices(account: Account, wanted: Callable[[FiledRate], bool]) -> GroupedChoices:
    """The state tariff's rates, and then those that only the interstate tariff has."""
    book, day = current_book(account)
    rates = dict(book.on(day).rates)
    for code, rate in book.interstate.on(day).rates.items() if book.interstate else ():
        if code not in rates or not wanted(rates[code]):
            rates[code] = rate
    return _choices(filter(wanted, rates.values()))


def interstate_rate_choices(account: Account, wanted: Callable[[FiledRate], bool]) -> GroupedChoices:
    book, day = current_book(account)
    return _choices(filter(wanted, book.interstate.on(day).rates.values())) if book.interstate else []


def rate_named(book: RateBook, code: str, day: date) -> FiledRate | None:
    """In either of the account's tariffs."""
    found = (each.on(day).rates.get(code) for each in filter(None, (book, book.interstate)))
    return next(filter(None, found), None)


def _choices(rates: Iterable[FiledRate]) -> GroupedChoices:
    return grouped((rate.citation.sheet, rate.code, f"{rate.name}: {_cell(rate)}") for rate in rates)


def service_label(service: Service) -> str:
    book, day = current_book(service.account)
    rate = rate_named(book, service.rate_code, day)
    name = rate.name if rate else service.rate_code
    label = f"{figure(service.remaining or service.quantity)} × {name}"
    if service.circuit:
        label = f"{service.circuit}: {label}"
    if service.end_date:
        label += f", until {service.end_date}"
    return label


def _cell(rate: FiledRate) -> str:
    words = {"icb": "ICB", "reference": "by reference", "no-charge": "no charge", "unknown": "price unknown"}
    price = words[rate.cell] if rate.amount is None else dollars(rate.amount)
    return f"{price} per {rate.unit.replace('-', ' ')}" if rate.unit else price
