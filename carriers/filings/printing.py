"""What goes to the commission: the cover letter, the clean sheets and the redline."""

import io
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from django.http import HttpResponseBase
from django.utils.text import Truncator, get_text_list, slugify

from accesstariff.core.output.downloads import csv_download, download
from accesstariff.core.output.letters import Letter, long_date
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.words import counted
from carriers.filings.models import Filing, FilingProfile
from carriers.filings.selectors.notice import is_notice_met, notice_period
from carriers.filings.selectors.proofs import Proof, filed_sheets, proofs
from carriers.filings.selectors.rate_table import filing_rates
from carriers.filings.selectors.symbols import Mark
from carriers.tariffs.models import Rate, SheetRevision, Term
from carriers.tariffs.printing import DOCX, sheets_docx, sheets_pdf
from carriers.tariffs.readers.downloaded_rates import HEADER, downloaded_row
from carriers.tariffs.rules.terms.filing import AdoptionTerms

FILED_SHEETS = filed_sheets  # the tariff in force is printed through this


def cover_letter(filing: Filing) -> Letter:
    tariff = filing.tariff
    sheets = _proofs(filing)
    company = sheets[0].company or tariff.name
    return Letter(
        sender=filing.issuer.name if filing.issuer else company,
        sender_address=filing.address,
        recipient=tariff.commission or "To the Commission",
        recipient_address=FilingProfile.of(tariff).addressee,
        dated=filing.issued_date,
        subject=f"Transmittal No. {filing.number}: {tariff.name}",
        facts=[("Issued", long_date(filing.issued_date)), ("Effective", long_date(filing.effective_date))],
        paragraphs=list(_paragraphs(filing, sheets)),
        table=[
            [tariff.sheet_word, "Subject", "Symbols"],
            *([str(sheet.entry), _subject(sheet.entry.revision), sheet.letters] for sheet in sheets),
        ],
        signed=filing.officer,
    )


def _subject(revision: SheetRevision) -> str:
    return "Withdrawn" if revision.is_withdrawn else Truncator(revision.title).chars(40)


def _paragraphs(filing: Filing, sheets: Sequence[Proof]) -> Iterator[str]:
    marks = [mark for sheet in sheets for mark in sheet.marks]
    word = filing.tariff.sheet_word.lower()
    issuers = _issuer_names(filing, marks)
    behalf = f", on behalf of {get_text_list(list(issuers), 'and')}," if issuers else ""
    yield (
        f"We submit for filing{behalf} {counted(len(sheets), word)} of {filing.tariff.name}, to take "
        f"effect on {long_date(filing.effective_date)}. {_notice(filing, marks)}"
    )
    yield filing.reason
    for notice in _adoption_notices(marks):
        yield f"By the enclosed notice, {notice.company} adopts the tariff of {notice.former}."
    symbols = sheets[0].symbols
    used = dict.fromkeys(symbols.explained(mark.meaning) for mark in marks if getattr(symbols, mark.meaning))
    legend = f" The margin symbols mean: {'; '.join(used)}." if used else ""
    yield f"Enclosed are a clean copy of each {word} below, and a copy that marks its changes.{legend}"


def _issuer_names(filing: Filing, marks: Sequence[Mark]) -> list[str]:
    """The filing's own issuing carrier, and those whose rates or terms it changes."""
    issuers = [filing.issuer]
    issuers += [mark.subject.issuer for mark in marks if isinstance(mark.subject, Rate | Term)]
    return sorted({issuer.name for issuer in issuers if issuer})


def _adoption_notices(marks: Sequence[Mark]) -> Iterator[AdoptionTerms]:
    for mark in marks:
        if mark.meaning == "new" and isinstance(mark.subject, Term):
            terms = mark.subject.typed()
            if isinstance(terms, AdoptionTerms):
                yield terms


def _notice(filing: Filing, marks: Sequence[Mark]) -> str:
    period = notice_period(filing, marks)
    days = (filing.effective_date - filing.notice_date).days
    given = f"{counted(days, 'day')} of notice"
    if period and is_notice_met(filing, period):
        return f"This gives {given}, which meets the requirement of {period.citation}."
    if filing.short_notice:
        return f"We ask the Commission to allow it on {given}. {filing.short_notice}"
    return ""


def _sheets(filing: Filing, *, redline: bool) -> bytes:
    return sheets_pdf([sheet.printed for sheet in _proofs(filing)], redline=redline)


def filing_docx(filing: Filing, *, redline: bool) -> bytes:
    return sheets_docx([sheet.printed for sheet in _proofs(filing)], redline=redline)


DOCUMENTS: dict[str, Callable[[Filing], bytes]] = {
    "cover-letter": lambda filing: cover_letter(filing).pdf(),
    "clean-sheets": partial(_sheets, redline=False),
    "redline": partial(_sheets, redline=True),
}


def filing_package(filing: Filing) -> bytes:
    """The three documents as a ZIP file. Equal filings give equal bytes."""
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, write in DOCUMENTS.items():
            archive.writestr(ZipInfo(file_name(filing, name, "pdf")), write(filing), ZIP_DEFLATED)
    return buffer.getvalue()


def file_name(filing: Filing, what: str, suffix: str) -> str:
    return f"{slugify(f'{filing.tariff.code} {filing.number} {what}')}.{suffix}"


def _proofs(filing: Filing) -> list[Proof]:
    entries = filing.contents()
    if not entries:
        raise Refusal(f"{filing} has no sheets yet.")
    return proofs(entries)


def package_download(filing: Filing) -> HttpResponseBase:
    return download(file_name(filing, "package", "zip"), filing_package(filing), "application/zip")


def document_download(filing: Filing, name: str) -> HttpResponseBase:
    return download(file_name(filing, name, "pdf"), DOCUMENTS[name](filing))


def word_download(filing: Filing, *, redline: bool) -> HttpResponseBase:
    name = file_name(filing, "redline" if redline else "clean-sheets", "docx")
    return download(name, filing_docx(filing, redline=redline), DOCX)


def rates_download(filing: Filing) -> HttpResponseBase:
    rows = [downloaded_row(rate) for rate in filing_rates(filing)]
    return csv_download(file_name(filing, "rates", "csv"), HEADER, rows)
