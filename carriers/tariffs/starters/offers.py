"""What a starter has gained since it was installed, set against what the office has made of it since.

A value is offered only while it is still the one that the starter last gave. So nothing that staff have
entered, confirmed or filed is overwritten.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from accesstariff.core.db.records import unsaved_copy
from carriers.tariffs.models import Rate, SheetRevision, Tariff, Term
from carriers.tariffs.readers.folders import folder_read
from carriers.tariffs.rules.applicability import parse_applicability
from carriers.tariffs.rules.terms.base import worded
from carriers.tariffs.selectors.books import revision_order
from carriers.tariffs.starters import FOLDER, SOURCE, starter_codes

UPDATE = "Update of the starter tariff"  # stored, as the source of the corrections that it makes
RATE_FIELDS = ("applies", "is_uncertain", "note")  # A starter's figures change only by a correction.
OF_THE_SCAN = ("is_uncertain", "note")  # They say nothing of a later revision.

Key = tuple[str, str, str]  # "rate" or "term", the issuer's code, and the rate's code or the term's kind
Values = dict[str, Any]


@dataclass
class Offer:
    """A correction of one revision: its rates and terms as they would be, and the changes in words."""

    revision: SheetRevision
    rates: list[Rate] = field(default_factory=list)
    terms: list[Term] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    left: list[str] = field(default_factory=list)  # what staff have changed, and so is not touched


def offers_for(tariff: Tariff) -> list[Offer]:
    """In the order of the sheets. One may have only things `left`, and so nothing to apply."""
    if tariff.code not in starter_codes():
        return []
    folder = folder_read(FOLDER / tariff.code)
    shipped: dict[tuple[str, object], list[Rate | Term]] = defaultdict(list)
    provisions: list[Rate | Term] = [*folder.rates, *folder.terms]
    for each in provisions:
        shipped[each.revision.sheet.number, each.revision.effective_date].append(each)
    numbers = {number for number, _ in shipped}
    stored = SheetRevision.objects.filter(sheet__tariff=tariff, sheet__number__in=numbers)
    stored = stored.exclude(accepted_at=None).select_related("sheet__tariff")
    by_sheet = defaultdict(list)
    for revision in stored.prefetch_related("rates__issuer", "terms__issuer").order_by(
        "sheet__sort_key", "pk"
    ):
        by_sheet[revision.sheet.number].append(revision)
    in_tariff = Term.objects.filter(
        revision__in=SheetRevision.objects.official().filter(sheet__tariff=tariff)
    )
    sheets_of: dict[Key, set[str]] = defaultdict(set)
    for issuer, kind, number in in_tariff.values_list("issuer__code", "kind", "revision__sheet__number"):
        sheets_of["term", issuer or "", kind].add(number)
    offers = []
    for number, revisions in by_sheet.items():
        elsewhere = {key for key, sheets in sheets_of.items() if sheets != {number}}
        installed = None
        for chain in _chains(revisions):
            if chain[0].source == SOURCE:
                installed = chain
            if installed and not (chain[-1].is_withdrawn or chain[-1].is_annulled):
                new = shipped[number, installed[0].effective_date]
                offers.append(_offer(installed, chain, new, elsewhere))
    return [offer for offer in offers if offer.changes or offer.left]


def _chains(revisions: Sequence[SheetRevision]) -> list[list[SheetRevision]]:
    """Each revision of a sheet followed by its corrections, oldest first. `revisions` are in order of id."""
    chains: dict[int, list[SheetRevision]] = {}  # by the id of the latest
    for revision in revisions:
        chains[revision.pk] = [*chains.pop(revision.corrects_id or 0, []), revision]
    return sorted(chains.values(), key=lambda chain: revision_order(chain[0]))


def _offer(
    installed: list[SheetRevision], own: list[SheetRevision], shipped: list[Rate | Term], elsewhere: set[Key]
) -> Offer:
    """`own` is the chain to correct, which is `installed` or that of a later revision."""
    revision = own[-1]
    offer = Offer(revision)
    given = _last_given(installed, own)
    current = _by_key(_provisions(revision))
    for key, new in _by_key(shipped).items():
        stored = current.get(key)
        if stored is None and key not in given and key not in elsewhere and isinstance(new, Term):
            issuers = revision.sheet.tariff.issuers
            current[key] = unsaved_copy(new, issuer=issuers.get(code=key[1]) if key[1] else None)
            offer.changes.append(f"{_name(new)} is added. {_in_words(new)}".strip())
        elif stored is not None and key in given:
            current[key] = _merged(stored, given[key], new, offer, is_later=own is not installed)
    offer.rates = [each for each in current.values() if isinstance(each, Rate)]
    offer.terms = [each for each in current.values() if isinstance(each, Term)]
    return offer


def _merged(stored: Rate | Term, given: Values, new: Rate | Term, offer: Offer, *, is_later: bool) -> Any:
    values = _values(stored)
    is_checked = isinstance(stored, Rate) and (is_later or stored.amount != given["amount"])
    for name, value in _values(new).items():
        is_offered = isinstance(stored, Term) or name in RATE_FIELDS
        if not is_offered or value in (given[name], values[name]) or (is_checked and name in OF_THE_SCAN):
            continue
        words = _change_in_words(stored, name, values[name], value)
        if values[name] == given[name]:
            values[name] = value
            offer.changes += words
        else:
            offer.left += words
    if isinstance(stored, Rate):
        return unsaved_copy(stored, **values)
    return unsaved_copy(stored, values=type(stored.typed())(**values).model_dump(mode="json"))


def _last_given(installed: list[SheetRevision], own: list[SheetRevision]) -> dict[Key, Values]:
    """The values that came from the starter: on installing it, and by each update since."""
    given = {key: _values(each) for key, each in _by_key(_provisions(installed[0])).items()}
    for before, after in (*pairwise(installed), *pairwise(own)):
        if after.source != UPDATE:
            continue
        earlier = {key: _values(each) for key, each in _by_key(_provisions(before)).items()}
        for key, provision in _by_key(_provisions(after)).items():
            old = earlier.get(key, {})
            changed = {
                name: new for name, new in _values(provision).items() if name not in old or old[name] != new
            }
            if changed:
                given[key] = given.get(key, {}) | changed
    return given


def _provisions(revision: SheetRevision) -> Iterator[Rate | Term]:
    yield from revision.rates.all()
    yield from revision.terms.all()


def _by_key(provisions: Iterable[Rate | Term]) -> dict[Key, Rate | Term]:
    def key(each: Rate | Term) -> Key:
        issuer = each.issuer.code if each.issuer else ""
        return ("rate", issuer, each.code) if isinstance(each, Rate) else ("term", issuer, each.kind)

    return {key(each): each for each in provisions}


def _values(provision: Rate | Term) -> Values:
    if isinstance(provision, Term):
        return dict(provision.typed())
    return {name: getattr(provision, name) for name in (*RATE_FIELDS, "amount")}


def _name(provision: Rate | Term) -> str:
    whose = f", {provision.issuer}" if provision.issuer else ""
    return f"{provision}{whose} ({provision.section})" if provision.section else f"{provision}{whose}"


def _in_words(term: Term) -> str:
    return " ".join(
        f"{title}: {text}." for title, text in term.typed().in_words() if text not in ("No", "None")
    )


def _change_in_words(provision: Rate | Term, name: str, old: Any, new: Any) -> list[str]:
    if isinstance(provision, Term):
        title = type(provision.typed()).model_fields[name].title
        return [
            f"{_name(provision)}. {title}: {worded(new) or 'None'}, where it was {worded(old) or 'None'}."
        ]
    if name == "applies":
        return [f"{_name(provision)}. {parse_applicability(new)}."]
    if name == "is_uncertain" and new:
        return [f"{_name(provision)}. {provision.shown} holds bills until it is confirmed."]
    return [
        f"{_name(provision)}. {new or 'Its note goes.'}"
        if name == "note"
        else f"{_name(provision)} is certain."
    ]
