"""Sheet numbers and revision levels as tariffs write them."""

import re

_PARTS = ("Title", "Preface", "Index", "Contents", "Check")


def sheet_sort_key(number: str) -> str:
    """Text that sorts as sheets do: Title, 3, 3.1, 44, 44A, 364.9, 364.10, and 2-13.1 within its section."""
    # "Index 6-2" opens section 6.
    number = re.sub(r"^(\D+) (\d+)-", r"\2-0-\1-", number)
    parts = re.findall(r"\d+|[^\W\d_]+", number.casefold())
    key = ".".join(part.zfill(6) if part.isdigit() else part for part in parts)
    return ("0" if parts[:1] == ["title"] else "2" if number[:1].isdigit() else "1") + key


def revision_name(level: int | None) -> str:
    """Original, 1st Revised, 2nd Revised; nothing where the level is unknown."""
    if not level:
        return "" if level is None else "Original"
    suffix = "th" if level % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(level % 10, "th")
    return f"{level}{suffix} Revised"


def sheet_number(text: str) -> str:
    """A sheet number as it is stored, however it was typed."""
    words = re.sub(r"^(sheet|page)( no\.?)? ", "", " ".join(text.split()), flags=re.I)
    number = re.sub(r" ?[-\u2010-\u2015] ?", "-", words)
    if not re.fullmatch(r"[A-Za-z0-9]+([-. ][A-Za-z0-9]+)*", number):
        raise ValueError(f"“{text}” is not a sheet number such as Title, 3.1, 44A or 2-13.1.")
    return re.sub(r"[A-Za-z]+", lambda word: word[0].upper() if len(word[0]) < 3 else word[0].title(), number)


def sheet_name(word: str, number: str) -> str:
    """Sheet 97, Title Page, Index Sheet 6-2."""
    part, _, rest = number.partition(" ")
    return f"{part} {word} {rest}".strip() if part in _PARTS else f"{word} {number}"
