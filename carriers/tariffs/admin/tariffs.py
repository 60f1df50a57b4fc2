from functools import partial
from typing import Any
from urllib.parse import urlencode

from django.contrib import admin, messages
from django.core.paginator import Paginator
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect

from accesstariff.core.links import link
from accesstariff.core.output.downloads import xlsx_download
from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import Inline, TrackedScreen, page
from carriers.tariffs.admin.downloads import sheets_download
from carriers.tariffs.admin.folders import FolderPages
from carriers.tariffs.admin.numbering import NumberingPages
from carriers.tariffs.admin.referenced import ReferencedTariffPages
from carriers.tariffs.admin.warnings import point_out
from carriers.tariffs.forms.sheets import PastRevisionForm
from carriers.tariffs.forms.tariffs import AsOfForm, ReadingForm, SearchForm
from carriers.tariffs.models import Issuer, SheetRevision, Tariff
from carriers.tariffs.policies import own_tariffs
from carriers.tariffs.printing import as_filed
from carriers.tariffs.rules.terms import term_kinds
from carriers.tariffs.selectors.books import revision_order
from carriers.tariffs.selectors.reading import contents, unpriced_references
from carriers.tariffs.selectors.searching import search
from carriers.tariffs.services import past_revision_record

AS_FILED = "Entered as filed"


class IssuerInline(Inline):
    model = Issuer
    verbose_name_plural = "Issuing carriers with rates of their own (only for a shared tariff)"


@admin.register(Tariff)
class TariffAdmin(TrackedScreen, FolderPages, NumberingPages, ReferencedTariffPages):
    menu = Menu("Tariffs", 10, "menu_book")
    list_display = ["name", "code", "company", "state", "kind"]
    list_filter = ["state", "is_interstate", "is_referenced"]
    ordering = ["is_referenced", "code"]
    search_fields = ["code", "name", "company"]
    filter_horizontal = ["carriers"]
    inlines = [IssuerInline]
    fieldsets = [
        (None, {"fields": ["name", "code", "company", "is_interstate", "state", "commission", "sheet_word"]}),
        ("If you concur in another's tariff", {"fields": ["is_referenced", "rate_band"]}),
        ("Less usual", {"fields": ["federal", "carriers"]}),
    ]

    def kind(self, tariff: Tariff) -> str:
        if tariff.is_interstate:
            return "Interstate, concurred in" if tariff.is_referenced else "Interstate"
        return "Referred to" if tariff.is_referenced else "Filed"

    def get_readonly_fields(self, request: StaffRequest, obj: Tariff | None = None) -> list[str]:
        return ["is_interstate", "is_referenced"] if obj and obj.sheets.exists() else []

    def response_add(self, request: Any, obj: Tariff, post_url_continue: str | None = None) -> Any:
        """Its own page says what it still needs."""
        response = super().response_add(request, obj, post_url_continue)
        return redirect(obj) if "_save" in request.POST and "_popup" not in request.POST else response

    def get_form(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        form = super().get_form(request, *args, **kwargs)
        if "carriers" in form.base_fields:
            form.base_fields["carriers"].required = request.user.carrier_limit is not None
        return form

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, tariff: Tariff) -> HttpResponseBase:
        return self._read(request, tariff, "rates" if tariff.is_referenced else "contents")

    @page("<int:pk>/rates/")
    def rates(self, request: StaffRequest, tariff: Tariff) -> HttpResponseBase:
        return self._read(request, tariff, "rates")

    @page("<int:pk>/terms/")
    def terms(self, request: StaffRequest, tariff: Tariff) -> HttpResponseBase:
        return self._read(request, tariff, "terms")

    def _read(self, request: StaffRequest, tariff: Tariff, tab: str) -> HttpResponseBase:
        form = ReadingForm(request.GET, tariff)
        entries = contents(tariff, form.day, form.given("issuer"))
        is_own = own_tariffs(request.user).contains(tariff)
        return self.render(
            request,
            f"tariffs/{tab}.html",
            tariff.name,
            tariff=tariff,
            tab=tab,
            form=form,
            day=form.day,
            entries=entries,
            open_figures=sum(len(entry.open_rates) for entry in entries),
            unpriced=unpriced_references(tariff, form.day) if tariff.is_referenced else [],
            may_record=is_own and not tariff.is_referenced and self.may(request, "tariffs.add_sheetrevision"),
            may_file=is_own and not tariff.is_referenced and self.may(request, "filings.add_filing"),
            may_add_text=is_own
            and not tariff.is_referenced
            and self.may(request, "documents.accept_document"),
            textless=sum(not (entry.revision.text or entry.revision.is_withdrawn) for entry in entries),
            unnumbered=sum(entry.revision.level is None for entry in entries),
            may_enter=tariff.is_referenced and self.may(request, "tariffs.add_rate"),
            may_change=self.has_change_permission(request, tariff),
        )

    @page("<int:pk>/pdf/")
    def pdf(self, request: StaffRequest, tariff: Tariff) -> HttpResponseBase:
        form = ReadingForm(request.GET, tariff)
        sheets = as_filed([entry.revision for entry in contents(tariff, form.day, form.given("issuer"))])
        if form.errors or not sheets:
            raise Refusal(f"Choose a date on which {tariff.name} is in force.")
        return sheets_download(request, f"{tariff.code}-{form.day}", sheets)

    @page("search/", button="Search the text")
    def search(self, request: StaffRequest) -> HttpResponseBase:
        form = SearchForm(request.GET)
        found = list(search(form.tariffs(), form.given("q") or "", form.day))
        if "xlsx" in request.GET and form.is_valid():
            rows = (
                [hit.revision.sheet.tariff.code, hit.revision, hit.revision.title, hit.text] for hit in found
            )
            return xlsx_download(
                "sheets.xlsx", Worksheet("Sheets", ["Tariff", "Sheet", "Title", "Found"], rows)
            )
        hits = Paginator(found, self.list_per_page).get_page(request.GET.get("page"))
        return self.render(
            request, "tariffs/search.html", "Search tariffs", form=form, day=form.day, hits=hits
        )

    @page("<int:pk>/settings/", to_post="change")
    def settings(self, request: StaffRequest, tariff: Tariff) -> HttpResponseBase:
        return self.changeform_view(request, str(tariff.pk))

    @page("<int:pk>/supply/", "tariffs.add_sheetrevision")
    def supply(self, request: StaffRequest, tariff: Tariff) -> HttpResponseBase:
        """Leads to the form for the rate or the terms that the address says are missing."""
        wanted = {name: request.GET[name] for name in ("terms", "rate", "applies") if request.GET.get(name)}
        day = AsOfForm(QueryDict(urlencode({"on": request.GET.get("day", "")}))).day
        if tariff.is_referenced:
            given = {"code": wanted.get("rate", ""), "applies": wanted.get("applies", ""), "effective": day}
            return redirect(link("tariffs_tariff_enter_rate", tariff.pk, **given))
        entries = [entry for entry in contents(tariff, day) if not entry.revision.is_withdrawn]
        if not entries:
            return redirect(link("tariffs_tariff_record", tariff.pk, **wanted))
        for entry in entries:
            if any(term.kind == wanted.get("terms") and not term.issuer for term in entry.terms):
                return redirect(link("tariffs_sheetrevision_correct", entry.revision.pk))
        terms = term_kinds().get(wanted.get("terms", ""))
        what = f"the “{terms.title}” terms" if terms else f"the rate {wanted.get('rate', '')}".strip()
        context = {"revisions": [entry.revision for entry in entries], "query": urlencode(wanted)}
        title = f"Add {what} to {tariff.name}"
        return self.render(
            request, "tariffs/supply.html", title, tariff=tariff, word=tariff.sheet_word.lower(), **context
        )

    @page("<int:pk>/record/", "tariffs.add_sheetrevision", mends=True)
    def record(self, request: StaffRequest, tariff: Tariff) -> HttpResponseBase:
        """With `?number=`, the form starts from that sheet's latest revision."""
        if tariff.is_referenced:
            return redirect(link("tariffs_tariff_enter_rate", tariff.pk))
        sheet = next((each for each in tariff.sheets.all() if each.number == request.GET.get("number")), None)
        latest = max(SheetRevision.objects.official().filter(sheet=sheet), key=revision_order, default=None)
        initial = dict.fromkeys(["transmittal", "issued_date", "effective_date", "is_date_assumed", "note"])
        initial["level"] = latest.level + 1 if latest and latest.level is not None else None
        if latest is None:  # A tariff that is entered sheet by sheet has the same grounds for each.
            last = SheetRevision.objects.official().filter(sheet__tariff=tariff, recorded_by=request.user)
            initial |= (
                last.filter(reason=AS_FILED).order_by("pk").values("effective_date", "source").last() or {}
            )
            initial["reason"] = AS_FILED

        def act(form: Any) -> HttpResponseBase:
            revision = past_revision_record(
                tariff=tariff, rates=form.rates, terms=form.terms, user=request.user, **form.cleaned_data
            )
            messages.success(request, f"{revision} is on record.")
            point_out(request, revision)
            return redirect(revision)

        return self.form_page(
            request,
            partial(PastRevisionForm, tariff=tariff, revision=latest),
            act,
            title=f"Record a filed revision of {tariff.name}",
            submit="Record the revision",
            template="tariffs/transcribe.html",
            initial=initial,
            lead="For a revision that the commission has already accepted. It bills from its effective date, "
            "and the next bill adjusts any period already billed. To change a rate, make a filing instead.",
            back=latest or tariff,
        )
