"""Sheet numbers and revision levels as tariffs write them."""

import re

_PARTS = ("Title", "Preface", "Index", "Contents", "Check")


def sheet_sort_key(number: str) -> str:
    """Text that sorts as sheets do: Title, 3, 3.1, 44, 44A, 364.9, 364.10, and 2-13.1 within its section."""
    # "Index 6-2" opens section 6.
    number = re.sub(r"^(\D+) (\d+)-", r"\2-0-\1-", number)
    parts = re.findall(r"\d+|[^\W\d_]+", number.casefold())
    key = ".".join(part.zfill(6) if part.isdigit() else part for part in parts)
    # The title comes first, then other sheets with names, then those with numbers.
    if parts[:1] == ["title"]:
        return f"0{key}"
    return f"2{key}" if number[:1].isdigit() else f"1{key}"


def revision_name(level: int | None) -> str:
    """Original, 1st Revised, 2nd Revised; nothing where the level is unknown."""
    if level is None:
        return ""
    if level == 0:
        return "Original"
    if level % 100 in (11, 12, 13):
        return f"{level}th Revised"
    suffix = {1: "st", 2: "nd", 3: "rd"}.get(level % 10, "th")
    return f"{level}{suffix} Revised"


def sheet_number(text: str) -> str:
    """A sheet number as it is stored, however it was typed."""
    words = re.sub(r"^(sheet|page)( no\.?)? ", "", " ".join(text.split()), flags=re.I)
    number = re.sub(r" ?[-\u2010-\u2015] ?", "-", words)
    if not re.fullmatch(r"[A-Za-z0-9]+([-. ][A-Za-z0-9]+)*", number):
        raise ValueError(f"“{text}” is not a sheet number such as Title, 3.1, 44A or 2-13.1.")
    return re.sub(r"[A-Za-z]+", _capitalized, number)


def _capitalized(match: re.Match[str]) -> str:
    """One or two letters are a suffix, as in 44A. More are a word, such as Title."""
    letters = match[0]
    return letters.upper() if len(letters) < 3 else letters.title()


def sheet_name(word: str, number: str) -> str:
    """Sheet 97, Title Page, Index Sheet 6-2."""
    part, _, rest = number.partition(" ")
    return f"{part} {word} {rest}".strip() if part in _PARTS else f"{word} {number}"
