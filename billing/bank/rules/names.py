"""Invoice numbers and payers' names, as they stand in a bank's text."""

import re
from collections.abc import Collection, Iterator

from billing.bank.rules.statements import squeezed

SHORTEST_NAME = 4
CUT_NAME = 12  # letters, from which a name that the bank cut short still counts
_COMPANY = re.compile(r"\b(INC|LLC|LLP|LP|LTD|CO|CORP|CORPORATION|COMPANY|THE)\b", re.I)
_WORD = re.compile(r"[A-Z0-9][A-Z0-9_-]{3,79}")
_AFTER_INVOICE = re.compile(r"\bINV(?:OICE)?S?(?: NO| NUMBER)?[ .:#]*([A-Z0-9][A-Z0-9_-]{0,79})")


def invoice_numbers(text: str, carrier_codes: Collection[str]) -> Iterator[str]:
    """What may be invoice numbers, in capitals. Bare digits count only after a word such as INV.

    One of ours needs all six digits, since a field that cut it short would leave another invoice's number.
    """
    codes = "|".join(map(re.escape, carrier_codes)) or "(?!)"
    ours = re.compile(rf"(?:(?<![A-Z])|(?<=INV))({codes})[-_ ]?(\d{{6,10}})(?!\d)")
    for spelling in dict.fromkeys([text.upper(), text.upper().replace("\n", "")]):  # A line may end anywhere.
        yield from (f"{code}-{digits}" for code, digits in ours.findall(spelling))
        yield from _AFTER_INVOICE.findall(spelling)
        yield from (
            word for word in _WORD.findall(spelling) if re.search("[A-Z]", word) and re.search(r"\d", word)
        )


def words_of(text: str) -> list[str]:
    return _WORD.findall(text.upper())


def names_customer(payer: str, text: str, customer: str) -> bool:
    name = squeezed(_COMPANY.sub("", customer))
    given = squeezed(_COMPANY.sub("", payer))
    if len(name) < SHORTEST_NAME:
        return bool(name) and name == given
    is_shortened = len(given) >= SHORTEST_NAME and name.startswith(given)
    return is_shortened or name[:CUT_NAME] in squeezed(f"{payer} {text}")
