"""Finding the reports that may be of the same money as another, without comparing it with each."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import dataclass
from itertools import islice
from operator import attrgetter
from typing import Generic, TypeVar

from billing.bank.rules.sameness import KEYED, NEAR_DAYS, Likeness, Report, likeness
from billing.bank.rules.statements import number_key, squeezed

K = TypeVar("K", bound=Hashable)
Trait = Callable[[Report], Collection[Hashable]]
Search = list[tuple[Trait, Collection[Hashable]]]  # What it finds has one of the values of every trait.

PIECE = 4  # letters, by which a name is looked up in texts


def _number(field: str) -> Trait:
    return lambda report: {number_key(getattr(report, field))} - {""}


def _pieces(letters: str, length: int) -> set[str]:
    return {letters[at : at + length] for at in range(len(letters) - length + 1)}


CUSTOMERS: Trait = attrgetter("customers")
INVOICES: Trait = attrgetter("invoices")
WORDS: Trait = attrgetter("words")
NUMBERS: Trait = attrgetter("numbers")
CHECK = _number("check_number")
METHOD = _number("method")
REFERENCE = _number("reference")
BANK_ACCOUNT = _number("bank_account")
PAYER = _number("payer")
TELLING_APART = (CUSTOMERS, INVOICES, CHECK, METHOD, REFERENCE, BANK_ACCOUNT, PAYER)  # if both have them


def _name(report: Report) -> set[str]:
    return {squeezed(report.payer)} if report.payer else set()


def _text_pieces(report: Report) -> set[str]:
    return _pieces(report.letters, PIECE)


@dataclass(eq=False)
class _Filed(Generic[K]):
    key: K
    report: Report
    is_gone: bool = False


class Shelf(Generic[K]):
    """The reports of one sum and day. `read` gives a key's report, once the shelf is searched."""

    def __init__(self, read: Callable[[K], Report]) -> None:
        self._read = read
        self._unread: dict[K, None] = {}
        self._filed: dict[K, _Filed[K]] = {}
        self._rows: dict[tuple[str, tuple[Trait, ...]], _Row[K]] = {}

    def add(self, key: K) -> None:
        """The last that is added is the first that is found."""
        self._unread[key] = None

    def discard(self, key: K) -> None:
        self._unread.pop(key, None)
        if key in self._filed:
            self._filed.pop(key).is_gone = True

    def alike(self, own: Report, most: int | None = None) -> dict[K, Likeness]:
        """All that may be the same money. With `most`, that many for each search, until one surely is."""
        self._file_unread()
        found = {}
        for row in self._rows.values():
            for search in row.searches(own):
                likely = (
                    (each.key, like) for each in row.find(search) if (like := likeness(own, each.report))
                )
                for key, like in islice(likely, most):
                    found[key] = like
                    if most and like == Likeness.SAME:
                        return found
        return found

    def _file_unread(self) -> None:
        for key in self._unread:
            report = self._read(key)
            traits = tuple(trait for trait in TELLING_APART if trait(report))
            if (report.format, traits) not in self._rows:
                self._rows[report.format, traits] = _Row(report, traits)
            self._filed[key] = _Filed(key, report)
            self._rows[report.format, traits].add(self._filed[key])
        self._unread = {}


class _Row(Generic[K]):
    """The reports on a shelf that have one format, and the same traits."""

    def __init__(self, first: Report, traits: Collection[Trait]) -> None:
        self._format = first.format
        self._day = first.day
        self._traits = traits
        self._all: list[_Filed[K]] = []
        self._name_lengths: set[int] = set()
        self._indexes: dict[Trait, dict[Hashable, list[_Filed[K]]]] = {}  # each made when it is first needed

    def add(self, filed: _Filed[K]) -> None:
        self._all.append(filed)
        self._name_lengths.update(map(len, _name(filed.report)))
        for trait in self._indexes:
            self._enter(filed, trait)

    def searches(self, own: Report) -> Iterator[Search]:
        """One for each ground on which `likeness` finds the same money, and last one for what only may be."""

        def agreeing(*traits: Trait) -> Search:
            return [(trait, trait(own)) for trait in traits if trait in self._traits and trait(own)]

        apart = abs((own.day - self._day).days)
        is_keyed = KEYED in (own.format, self._format)
        yield [(CHECK, CHECK(own)), *agreeing(CUSTOMERS)]
        if apart > NEAR_DAYS and not is_keyed:
            return
        usual = agreeing(CUSTOMERS, INVOICES, CHECK, METHOD)
        if own.format == self._format and not is_keyed:
            yield [(REFERENCE, REFERENCE(own)), *usual]
            if not apart:
                yield usual + agreeing(REFERENCE, BANK_ACCOUNT, PAYER)
            return
        yield [(WORDS, own.numbers), *agreeing(CUSTOMERS, INVOICES)]
        yield [(NUMBERS, own.words), *agreeing(CUSTOMERS, INVOICES)]
        yield [(INVOICES, own.invoices), *usual]
        if not apart and not is_keyed:
            yield [(_name, set().union(*(_pieces(own.letters, n) for n in self._name_lengths))), *usual]
            yield [*((_text_pieces, {piece}) for piece in _pieces(squeezed(own.payer), PIECE)), *usual]
        if apart <= NEAR_DAYS:
            yield usual

    def find(self, search: Search) -> Iterator[_Filed[K]]:
        """At least those that it describes. It goes by the trait that the fewest have."""
        if not all(values for _, values in search):
            return
        choices = [self._having(trait, values) for trait, values in search] or [[self._all]]
        for some in min(choices, key=lambda lists: sum(map(len, lists))):
            while some and some[-1].is_gone:
                some.pop()
            yield from (each for each in reversed(some) if not each.is_gone)

    def _having(self, trait: Trait, values: Collection[Hashable]) -> list[list[_Filed[K]]]:
        if trait not in self._indexes:
            self._indexes[trait] = defaultdict(list)
            for filed in self._all:
                self._enter(filed, trait)
        index = self._indexes[trait]
        return [index[value] for value in values if value in index]

    def _enter(self, filed: _Filed[K], trait: Trait) -> None:
        for value in trait(filed.report):
            self._indexes[trait][value].append(filed)
