"""The published tariffs: pages that need no login, and show only what is printed on filed sheets."""

from collections.abc import Callable, Sequence
from functools import wraps
from hashlib import sha256
from typing import Any

from django.core.cache import cache
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.template.response import TemplateResponse
from django.utils import timezone
from django.views.decorators.http import require_safe

from accesstariff.core.files import lock
from accesstariff.core.output.downloads import download
from carriers.filings.forms.published import PublicSearchForm
from carriers.filings.models import Filing
from carriers.filings.printing import file_name
from carriers.filings.selectors.proofs import proofs
from carriers.filings.selectors.published import proposals, proposals_for, public_revisions, published_tariffs
from carriers.tariffs.forms.tariffs import AsOfForm, ReadingForm
from carriers.tariffs.models import SheetRevision, Tariff
from carriers.tariffs.printing import PrintedSheet, as_filed, sheets_pdf
from carriers.tariffs.printing.sheets import papers
from carriers.tariffs.selectors import revisions_in_force
from carriers.tariffs.selectors.reading import contents, latest_transcription
from carriers.tariffs.selectors.searching import search

HITS_A_PAGE = 50
PDF_KEPT = 3600  # seconds

View = Callable[..., HttpResponse]


def _of_published_tariff(view: View) -> View:
    """Gives the view its tariff. One that is not published answers as one that does not exist."""

    @wraps(view)
    def answer(request: HttpRequest, code: str, **kwargs: Any) -> HttpResponse:
        try:
            return view(request, get_object_or_404(published_tariffs(), code=code), **kwargs)
        except Http404:
            return TemplateResponse(request, "filings/published/absent.html", status=404)

    return require_safe(answer)


def _page(request: HttpRequest, name: str, tariff: Tariff, **context: Any) -> HttpResponse:
    known = {"tariff": tariff, "word": tariff.sheet_word.lower(), "today": timezone.localdate()}
    return TemplateResponse(request, f"filings/published/{name}.html", known | context)


@require_safe
def tariffs(request: HttpRequest) -> HttpResponse:
    return TemplateResponse(request, "filings/published/tariffs.html", {"tariffs": published_tariffs()})


@_of_published_tariff
def contents_page(request: HttpRequest, tariff: Tariff) -> HttpResponse:
    form = ReadingForm(request.GET, tariff)
    revisions = [entry.revision for entry in contents(tariff, form.day, form.given("issuer"))]
    filings = proposals(tariff, timezone.localdate())
    return _page(request, "contents", tariff, form=form, day=form.day, revisions=revisions, filings=filings)


@_of_published_tariff
def tariff_pdf(request: HttpRequest, tariff: Tariff) -> HttpResponse:
    form = ReadingForm(request.GET, tariff)
    revisions = [entry.revision for entry in contents(tariff, form.day, form.given("issuer"))]
    if form.errors or not revisions:
        raise Http404
    return _pdf(f"{tariff.code}-{form.day}.pdf", as_filed(revisions))


@_of_published_tariff
def search_page(request: HttpRequest, tariff: Tariff) -> HttpResponse:
    form = PublicSearchForm(request.GET)
    found = list(search([tariff], form.given("q") or "", form.day, is_public=True))
    hits = Paginator(found, HITS_A_PAGE).get_page(request.GET.get("page"))
    return _page(request, "search", tariff, form=form, day=form.day, hits=hits)


@_of_published_tariff
def sheet_page(request: HttpRequest, tariff: Tariff, sheet_id: int) -> HttpResponse:
    form = AsOfForm(request.GET)
    sheet = get_object_or_404(tariff.sheets, pk=sheet_id)
    history = public_revisions(sheet)
    if not history:  # only a draft has that number
        raise Http404
    in_force = revisions_in_force(tariff, form.day)
    revision = _of_sheet(in_force, sheet_id)
    return _page(
        request,
        "sheet",
        tariff,
        form=form,
        day=form.day,
        sheet=sheet,
        printed=revision and as_filed([revision])[0],
        before=next((each for each in reversed(in_force) if each.sheet.sort_key < sheet.sort_key), None),
        after=next((each for each in in_force if each.sheet.sort_key > sheet.sort_key), None),
        history=history[::-1],
        proposed=proposals_for(sheet, timezone.localdate()),
    )


@_of_published_tariff
def sheet_pdf(request: HttpRequest, tariff: Tariff, sheet_id: int) -> HttpResponse:
    form = AsOfForm(request.GET)
    revision = _of_sheet(revisions_in_force(tariff, form.day), sheet_id)
    if form.errors or revision is None:
        raise Http404
    return _pdf(f"{revision}.pdf", as_filed([revision]))


@_of_published_tariff
def proposal_page(request: HttpRequest, tariff: Tariff, filing_id: int) -> HttpResponse:
    filing, sheets = _proposal(tariff, filing_id)
    return _page(
        request, "proposal", tariff, filing=filing, sheets=sheets, is_redline="redline" in request.GET
    )


@_of_published_tariff
def proposal_pdf(request: HttpRequest, tariff: Tariff, filing_id: int) -> HttpResponse:
    filing, sheets = _proposal(tariff, filing_id)
    return _pdf(file_name(filing, "proposed", "pdf"), sheets)


def _of_sheet(revisions: Sequence[SheetRevision], sheet_id: int) -> SheetRevision | None:
    return next((each for each in revisions if each.sheet_id == sheet_id), None)


def _proposal(tariff: Tariff, filing_id: int) -> tuple[Filing, list[PrintedSheet]]:
    for filing in proposals(tariff, timezone.localdate()):
        if filing.pk == filing_id and filing.is_open:
            return filing, [proof.printed for proof in proofs(filing.contents())]
        if filing.pk == filing_id:
            return filing, as_filed([latest_transcription(entry.revision) for entry in filing.contents()])
    raise Http404


def _pdf(name: str, sheets: Sequence[PrintedSheet]) -> HttpResponse:
    """Typesetting takes much memory, so the public gets one at a time, and equal sheets are set only once."""
    key = f"published-{sha256(repr(papers(sheets)).encode()).hexdigest()}"
    with lock("published-pdf"):
        pdf = cache.get(key) or sheets_pdf(sheets)
        cache.set(key, pdf, PDF_KEPT)
    return download(name, pdf)
