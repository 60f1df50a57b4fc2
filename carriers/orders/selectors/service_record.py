"""The customer service record: what an account has in service on a day, circuit by circuit."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import figure, total
from accesstariff.core.values.periods import DAY, Period, add_months
from carriers.accounts.models import Account
from carriers.orders.models import Service, TrunkGroup
from carriers.orders.rules.calculation import Calculation
from carriers.orders.rules.elements import Element
from carriers.orders.rules.leaving import minimum_months, renewal_deadline, renews, term_on
from carriers.orders.rules.prices import PriceList
from carriers.orders.selectors.elements import as_element, price_list
from carriers.orders.selectors.quotes import mending_page, monthly_row
from carriers.tariffs.rules.book import FiledRate
from carriers.tariffs.rules.words import OrderRole


@dataclass
class Entry:
    service: Service
    quantity: Decimal
    notes: list[str]
    rate: FiledRate | None = None
    monthly: Calculation | None = None
    term: Period | None = None
    is_billed: bool = True
    mend: str = ""  # the page that supplies a missing price

    @property
    def name(self) -> str:
        return self.rate.name if self.rate else self.service.rate_code

    @property
    def is_waiting(self) -> bool:
        return self.service.is_joint and self.service.ready_date is None


@dataclass
class Circuit:
    name: str
    trunks: list[TrunkGroup] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)

    @property
    def monthly(self) -> Decimal:
        started = (entry for entry in self.entries if not entry.is_waiting)
        return total(entry.monthly.amount for entry in started if entry.monthly)

    @property
    def unpriced(self) -> int:
        """How many of its services `monthly` leaves out for want of a price."""
        billed = (each for each in self.entries if each.quantity and each.is_billed)
        return sum(entry.monthly is None for entry in billed)

    @property
    def premises(self) -> str:
        places = [group.premises for group in self.trunks]
        places += [entry.service.premises for entry in self.entries]
        return "; ".join(dict.fromkeys(filter(None, places)))

    @property
    def is_special_access(self) -> bool:
        return any(rate.applies.is_special_access for rate in self._rates_still_paid)

    @property
    def pays_surcharge(self) -> bool:
        return any(rate.applies.has_role(OrderRole.SURCHARGE) for rate in self._rates_still_paid)

    @property
    def _rates_still_paid(self) -> list[FiledRate]:
        return [entry.rate for entry in self.entries if entry.rate and entry.quantity]

    @property
    def has_channels(self) -> bool:
        return any(entry.rate and entry.rate.applies.channels > 1 for entry in self.entries)

    @property
    def term(self) -> Period | None:
        """The one that ends first."""
        terms = [entry.term for entry in self.entries if entry.term]
        return min(terms, key=lambda term: term.end, default=None)


def service_record(account: Account, day: date) -> list[Circuit]:
    prices = price_list(account, day)
    circuits: dict[str, Circuit] = {}
    for group in account.trunkgroups.filter(start_date__lte=day).exclude(end_date__lt=day):
        circuits.setdefault(group.circuit, Circuit(group.circuit)).trunks.append(group)
    services = account.services.filter(start_date__lte=day).exclude(end_date__lt=day)
    for service in services.prefetch_related("reductions"):
        circuit = circuits.setdefault(service.circuit, Circuit(service.circuit))
        circuit.entries.append(_entry(prices, service, day))
    return [circuits[name] for name in sorted(circuits)]


def _entry(prices: PriceList, service: Service, day: date) -> Entry:
    element = as_element(service).on(day)
    entry = Entry(service, element.quantity, list(_history(service)))
    is_billed = bool(prices.book.interstate_book) or not service.is_certified_interstate
    entry.is_billed = is_billed
    if not is_billed:
        entry.notes.insert(0, "Certified interstate, and not billed under this tariff.")
    elif service.is_certified_interstate:
        entry.notes.insert(0, "Certified interstate.")
    try:
        if is_billed:
            prices, element = element.under(prices)
        entry.rate = prices.book.rate(element.rate_code, day)
        if element.quantity and is_billed:
            entry.term = term_on(prices, element, day)
            entry.notes += _commitment(prices, element, entry.term, day)
            _, entry.monthly = monthly_row(prices, element, day)
    except Refusal as refusal:
        entry.notes.append(str(refusal))
        entry.mend = mending_page(refusal)
    return entry


def _history(service: Service) -> Iterator[str]:
    for each in service.reductions.all():
        part = "Mixed use"
        if each.quantity:
            part = f"{figure(each.quantity)} {each.get_reason_display().lower()}"
        yield f"{part} from {each.last_day + DAY}: {each.note}."
    if service.is_joint:
        ready = service.ready_date
        yield f"Every company was ready on {ready}." if ready else "Not billed until every company is ready."
    if service.end_date:
        yield f"Last day {service.end_date}."


def _commitment(prices: PriceList, element: Element, term: Period | None, day: date) -> Iterator[str]:
    if term and renews(prices, element, term.last):
        deadline = renewal_deadline(prices, term.last)
        yield f"Term ends {term.last}, and renews without instructions by {deadline}."
    elif term:
        yield f"Term ends {term.last}."
    else:
        last_day = add_months(element.committed, minimum_months(prices, element, day)) - DAY
        if day <= last_day:
            yield f"Minimum period ends {last_day}."
