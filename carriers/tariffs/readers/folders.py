"""A tariff's folder. docs/tariff-folders.md gives the format."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.text import slugify

from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.output.spreadsheets import unguarded
from accesstariff.core.tables.reading import Row, read_grids
from accesstariff.core.values import cells
from accesstariff.core.values.errors import Refusal
from carriers.tariffs.models import Issuer, Rate, Sheet, SheetRevision, Tariff, Term
from carriers.tariffs.readers.rate_rows import rate_cell, rate_from_row
from carriers.tariffs.readers.yaml_files import Entry, entries_read, entry_read, with_plain_keys
from carriers.tariffs.rules.numbering import sheet_number, sheet_sort_key
from carriers.tariffs.rules.terms import term_kinds
from carriers.tariffs.selectors.books import revision_order
from carriers.tariffs.selectors.faults import check_sequence, faults_on

COMPANION = "federal"  # the folder, inside a tariff's, that holds its companion
MOST_IN_A_RUN = 1000  # of sheets, as in "2-40 to 2-49"
MOST_ROWS = 20_000
MOST_ERRORS = 20
TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
YAML = (".yaml", ".yml")

# A tariff's fields, by their keys in tariff.yaml.
WORDS = ("name", "company", "state", "commission", "sheet_word", "rate_band")
FLAGS = {"interstate": "is_interstate", "filed_by_others": "is_referenced"}
_COLUMN_OF = {"level": "revision", "number": "sheet", "issued_date": "issued", "effective_date": "effective"}

Place = Row | Entry


@dataclass
class TariffFolder:
    """What a folder holds, as unsaved records."""

    tariff: Tariff
    companion: "TariffFolder | None" = None
    companion_code: str = ""  # of a tariff that is installed apart
    issuers: dict[str, Issuer] = field(default_factory=dict)
    revisions: list[SheetRevision] = field(default_factory=list)  # oldest first
    rates: list[Rate] = field(default_factory=list)
    terms: list[Term] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def is_tariff_folder(path: Path) -> bool:
    return path.is_dir() and bool(_files(path, "tariff", YAML))


def folder_code(path: Path) -> str:
    return slugify(path.resolve().name)


def folder_read(path: Path) -> TariffFolder:
    """Refuses a folder with any fault, and names the file, the row and the cause of each."""
    if not path.is_dir():
        raise Refusal(f"{path}: There is no such folder.")
    return _read(path, folder_code(path), path.resolve().name, may_have_companion=True)


def _read(path: Path, code: str, name: str, *, may_have_companion: bool) -> TariffFolder:
    try:
        reader = _Reader(path, code)
        folder = reader.read()
    except Refusal as refusal:
        raise Refusal("\n".join(f"{name}/{line}" for line in str(refusal).splitlines())) from None
    companion_code = f"{code[:36]}-fcc"
    if may_have_companion and is_tariff_folder(path / COMPANION):
        folder.companion = _read(
            path / COMPANION, companion_code, f"{name}/{COMPANION}", may_have_companion=False
        )
    elif reader.companion_name:
        folder.companion = TariffFolder(
            Tariff(code=companion_code, name=reader.companion_name, is_referenced=True)
        )
    return folder


class _Reader:
    def __init__(self, path: Path, code: str) -> None:
        self.path = path
        self.folder = TariffFolder(Tariff(code=code))
        self.companion_name = ""
        self._sheets: dict[str, list[SheetRevision]] = defaultdict(list)  # by number, in lower case
        self._rate_rows: list[tuple[Rate, Row]] = []
        self._errors: list[str] = []

    def read(self) -> TariffFolder:
        self._check_names()
        self._read_about()
        for row in self._rows("sheets", ["sheet", "title", "effective"]):
            with self._noting():
                self._read_sheets(row)
        self._stop_on_errors()
        self.folder.revisions.sort(key=revision_order)
        for row in self._rows("rates", ["sheet", "rate", "name", "kind", "amount"]):
            with self._noting():
                self._read_rate(row)
        for path in _files(self.path, "terms", YAML, may_have_suffix=True):
            for entry in entries_read(path):
                with self._noting():
                    self._read_terms(entry)
        for path in _files(self.path, "text", YAML):
            for entry in entries_read(path):
                with self._noting():
                    self._read_text(entry)
        self._stop_on_errors()
        self._add_unknown_rates()
        self._check_rates()
        self._stop_on_errors()
        return self.folder

    def _check_names(self) -> None:
        """A file of rates or terms under a wrong name would be left out in silence."""
        known = [*_files(self.path, "terms", YAML, may_have_suffix=True)]
        for stem, suffixes in (("tariff", YAML), ("text", YAML), ("sheets", TABLES), ("rates", TABLES)):
            found = _files(self.path, stem, suffixes)
            if len(found) > 1:
                raise Refusal(f"{found[1].name}: The folder also has {found[0].name}. Keep one of them.")
            if not found and stem != "text":
                raise Refusal(f"{stem}{suffixes[0]}: The folder lacks this file.")
            known += found
        for path in sorted(self.path.iterdir()):
            is_data = path.suffix.lower() in (*YAML, ".csv") and not path.name.startswith((".", "~"))
            if is_data and path not in known:
                names = "tariff.yaml, sheets.csv, rates.csv, text.yaml and terms-*.yaml"
                raise Refusal(f"{path.name}: This file would not be read. A folder has {names}.")

    def _read_about(self) -> None:
        top = entry_read(_files(self.path, "tariff", YAML)[0])
        top.check_keys("tariff", "federal", "federal_code", "issuers", "interstate")
        about = with_plain_keys(top.part("tariff"))
        about.check_keys(*WORDS, *FLAGS)
        tariff = self.folder.tariff
        for name in WORDS:
            setattr(tariff, name, about.optional(name, str.strip) or getattr(tariff, name))
        for key, name in FLAGS.items():
            setattr(tariff, name, bool(about.optional(key, cells.yes_no) or top.optional(key, cells.yes_no)))
        tariff.state = "" if tariff.is_interstate else tariff.state.upper()
        tariff.sheet_word = tariff.sheet_word.capitalize()
        if not 0 < len(tariff.code) <= 40:
            raise Refusal(": The folder's name is the tariff's code, and needs 1 to 40 letters or digits.")
        _validate(tariff, about)
        self.companion_name = (top.optional("federal", str.strip) or "")[:160]
        self.folder.companion_code = top.optional("federal_code", str.lower) or ""
        issuers = top.part("issuers")
        for code in issuers.values:
            issuer = Issuer(tariff=tariff, code=code.lower(), name=issuers.get(code, str))
            _validate(issuer, issuers, "tariff")
            self.folder.issuers[issuer.code] = issuer

    def _read_sheets(self, row: Row) -> None:
        tariff = self.folder.tariff
        header = {
            "title": row.get("title", str),
            "level": row.optional("revision", _level),
            "issued_date": row.optional("issued", cells.day),
            "effective_date": row.get("effective", cells.day),
            "is_date_assumed": bool(row.optional("assumed", cells.yes_no)),
            "is_withdrawn": bool(row.optional("withdrawn", cells.yes_no)),
            **{name: row.cells.get(name, "") for name in ("transmittal", "note", "reason", "source")},
        }
        for number in [row.get("sheet", str)] if tariff.is_referenced else row.get("sheet", _numbers):
            earlier = self._sheets[number.lower()]
            sheet = Sheet(tariff=tariff, number=number, sort_key=sheet_sort_key(number))
            _validate(sheet, row, "tariff")
            revision = SheetRevision(sheet=earlier[0].sheet if earlier else sheet, **header)
            _validate(revision, row, "sheet", "accepted_at", "corrects", "recorded_by")
            if any(revision_order(other) == revision_order(revision) for other in earlier):
                raise row.refusal("sheet", f"{revision} of {revision.effective_date} is listed twice.")
            try:
                check_sequence(revision, earlier)
            except Refusal as refusal:
                raise row.refusal("revision", str(refusal).partition(" Correct")[0]) from None
            earlier.append(revision)
            self.folder.revisions.append(revision)
            if len(self.folder.revisions) > MOST_ROWS:
                raise row.refusal("sheet", f"A folder holds {MOST_ROWS:,} revisions at most.")

    def _read_rate(self, row: Row) -> None:
        rate = rate_from_row(row, self.folder.issuers)
        rate.revision = self._revision_for_provisions(row)
        self._rate_rows.append((rate, row))
        self.folder.rates.append(rate)

    def _read_terms(self, entry: Entry) -> None:
        entry.check_keys("kind", "sheet", "revision", "effective", "section", "title", "issuers", "values")
        kind = entry.get("kind", cells.one_of(list(term_kinds())))
        revision = self._revision_for_provisions(entry)
        codes = entry.values.get("issuers") or [None]
        if not isinstance(codes, list) or not all(
            code is None or code in [*self.folder.issuers] for code in codes
        ):
            raise entry.refusal("issuers", "This must be a list of the codes under issuers in tariff.yaml.")
        for code in codes:
            values = with_plain_keys(entry.part("values")).values
            term = Term(kind=kind, section=entry.optional("section", str) or "", values=values)
            term.revision = revision
            term.issuer = self.folder.issuers[code] if code else None
            try:
                term.clean()
            except ValidationError as error:
                raise entry.refusal("values", " ".join(error.messages)) from None
            _validate(term, entry, "revision", "issuer")
            for other in self.folder.terms:
                if other.revision is revision and other.kind == kind and other.issuer is term.issuer:
                    raise entry.refusal("kind", f"{revision} has these terms twice.")
            self.folder.terms.append(term)

    def _read_text(self, entry: Entry) -> None:
        entry.check_keys("sheet", "revision", "effective", "text")
        self._revision(entry).text = entry.get("text", str).replace("\0", "")

    def _revision(self, place: Place) -> SheetRevision:
        """The one that a row names by its sheet, and perhaps by its date and level. Otherwise the latest."""
        number = place.get("sheet", str)
        if number.lower() not in self._sheets:
            number = place.get("sheet", sheet_number)
        revisions = sorted(self._sheets.get(number.lower(), []), key=revision_order)
        if not revisions:
            raise place.refusal("sheet", f"The list of sheets has no sheet {number}.")
        day = place.optional("effective", cells.day)
        level = place.optional("revision", _level)
        for revision in reversed(revisions):
            if day in (None, revision.effective_date) and level in (None, revision.level):
                return revision
        raise place.refusal("effective", f"The list of sheets has no such revision of sheet {number}.")

    def _revision_for_provisions(self, place: Place) -> SheetRevision:
        revision = self._revision(place)
        if revision.is_withdrawn:
            raise place.refusal("sheet", f"{revision} is withdrawn, and so can have no rates or terms.")
        return revision

    def _add_unknown_rates(self) -> None:
        """An earlier revision with no rates given is lost. Its usage rates' figures are unknown."""
        given = {id(rate.revision) for rate in self.folder.rates}
        for rate, row in list(self._rate_rows):
            if rate.kind != Rate.Kind.USAGE or row.cells.get("effective") or row.cells.get("revision"):
                continue
            for revision in self._sheets[rate.revision.sheet.number.lower()]:
                if id(revision) not in given and not revision.is_withdrawn:
                    self.folder.rates.append(unsaved_copy(rate, revision=revision, **rate_cell("unknown")))

    def _check_rates(self) -> None:
        if self.folder.tariff.is_companion:
            return
        by_revision = defaultdict(list)
        for rate in self.folder.rates:
            by_revision[id(rate.revision)].append(rate)
        stated = [(revision, by_revision[id(revision)]) for revision in self.folder.revisions]
        days = sorted({rate.revision.effective_date for rate in self.folder.rates})
        rows = {
            (str(rate.revision.sheet), rate.stated_on("").issuer, rate.code): row
            for rate, row in self._rate_rows
        }
        for fault in dict.fromkeys(fault for day in days for fault in faults_on(day, stated)):
            message = str(rows[fault.sheet, fault.issuer, fault.code].refusal(fault.field, str(fault)))
            (self._errors if fault.is_refused else self.folder.warnings).append(message)

    def _rows(self, stem: str, required: list[str]) -> Iterator[Row]:
        path = _files(self.path, stem, TABLES)[0]
        grids = read_grids(path)
        if len(grids) != 1 or len(grids[0].lines) > MOST_ROWS:
            raise Refusal(f"{path.name}: This must be one table, of {MOST_ROWS:,} rows at most.")
        self.folder.warnings.extend(grids[0].notes)
        for row in grids[0].rows(required):
            yield replace(row, cells={column: unguarded(text) for column, text in row.cells.items()})

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self._errors.append(str(refusal))
        if len(self._errors) >= MOST_ERRORS:
            self._stop_on_errors()

    def _stop_on_errors(self) -> None:
        if self._errors:
            raise Refusal("\n".join(self._errors[:MOST_ERRORS]))


def _files(
    folder: Path, stem: str, suffixes: tuple[str, ...], *, may_have_suffix: bool = False
) -> list[Path]:
    """Whatever the case of their names. With `may_have_suffix`, terms-billing is one of the terms."""
    files = [path for path in sorted(folder.iterdir()) if path.is_file() and path.suffix.lower() in suffixes]
    if may_have_suffix:
        return [path for path in files if path.stem.lower().startswith(stem)]
    return [path for path in files if path.stem.lower() == stem]


def _validate(record: Model, place: Place, *exclude: str) -> None:
    try:
        record.clean_fields(exclude=exclude)
    except ValidationError as error:
        name, causes = next(iter(error.message_dict.items()))
        raise place.refusal(_COLUMN_OF.get(name, name), " ".join(causes)) from None


def _level(text: str) -> int:
    """Such as 0, Original, 3 or 3rd Revised."""
    if text.lower() == "original":
        return 0
    return cells.whole(re.sub(r"(?i)(st|nd|rd|th|d)( revised)?$", "", text))


def _numbers(text: str) -> list[str]:
    """One sheet number, or each of a run such as "2-40 to 2-49"."""
    run = re.fullmatch(r"(.*?)(\d+) to \1(\d+)", text)
    if run is None:
        return [sheet_number(text)]
    prefix, first, last = run.groups()
    if not 0 <= int(last) - int(first) < MOST_IN_A_RUN:
        raise ValueError(f"“{text}” must run upward, through {MOST_IN_A_RUN:,} sheets at most.")
    return [sheet_number(f"{prefix}{number}") for number in range(int(first), int(last) + 1)]
