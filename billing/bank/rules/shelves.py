"""Finding the reports that may be of the same money as another, without comparing it with each."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import Generic, TypeVar

from billing.bank.rules.sameness import KEYED, NEAR_DAYS, Ground, Likeness, Report, likeness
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
        """All that may be the same money.

        With `most`, a search gives only that many, and none is made on a weaker ground than a sure find's.
        """
        self._file_unread()
        searches = [
            (ground, row, search) for row in self._rows.values() for ground, search in row.searches(own)
        ]
        found: dict[K, Likeness] = {}
        for _, equals in groupby(sorted(searches, key=itemgetter(0), reverse=True), itemgetter(0)):
            for _, row, search in equals:
                found |= _weighed(own, row.find(search), most)
            if most and Likeness.SAME in found.values():
                break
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


def _weighed(own: Report, others: Iterator[_Filed[K]], most: int | None) -> dict[K, Likeness]:
    found = {}
    for other in others:
        if like := likeness(own, other.report):
            found[other.key] = like
            if most and (like == Likeness.SAME or len(found) == most):
                break
    return found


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

    def searches(self, own: Report) -> Iterator[tuple[Ground, Search]]:
        """One for each ground on which `likeness` finds the same money, and last one for what only may be."""

        def agreeing(*traits: Trait) -> Search:
            return [(trait, trait(own)) for trait in traits if trait in self._traits and trait(own)]

        apart = abs((own.day - self._day).days)
        is_keyed = KEYED in (own.format, self._format)
        yield Ground.NUMBER, [(CHECK, CHECK(own)), *agreeing(CUSTOMERS)]
        if apart > NEAR_DAYS and not is_keyed:
            return
        usual = agreeing(CUSTOMERS, INVOICES, CHECK, METHOD)
        if own.format == self._format and not is_keyed:
            yield Ground.NUMBER, [(REFERENCE, REFERENCE(own)), *usual]
            if not apart:
                yield Ground.NONE, usual + agreeing(REFERENCE, BANK_ACCOUNT, PAYER)
            return
        yield Ground.NUMBER, [(WORDS, own.numbers), *agreeing(CUSTOMERS, INVOICES)]
        yield Ground.NUMBER, [(NUMBERS, own.words), *agreeing(CUSTOMERS, INVOICES)]
        yield Ground.INVOICE, [(INVOICES, own.invoices), *usual]
        if not apart and not is_keyed:
            names = {piece for length in self._name_lengths for piece in _pieces(own.letters, length)}
            yield Ground.PAYER, [(_name, names), *usual]
            pieces = sorted(_pieces(squeezed(own.payer), PIECE))
            yield Ground.PAYER, [*((_text_pieces, {piece}) for piece in pieces), *usual]
        if apart <= NEAR_DAYS:
            yield Ground.NONE, usual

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
        return [index[value] for value in sorted(filter(index.__contains__, values), key=str)]

    def _enter(self, filed: _Filed[K], trait: Trait) -> None:
        for value in trait(filed.report):
            self._indexes[trait][value].append(filed)
