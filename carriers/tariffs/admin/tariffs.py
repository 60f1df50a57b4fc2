from functools import partial
from typing import Any

from django.contrib import admin, messages
from django.core.paginator import Paginator
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.output.downloads import download, xlsx_download
from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import Inline, TrackedScreen, page
from carriers.tariffs.forms.sheets import PastRevisionForm
from carriers.tariffs.forms.tariffs import ReadingForm, ReferencedRateForm, SearchForm
from carriers.tariffs.models import Issuer, SheetRevision, Tariff
from carriers.tariffs.policies import own_tariffs
from carriers.tariffs.printing import PrintedSheet, sheets_pdf
from carriers.tariffs.selectors.books import revision_order
from carriers.tariffs.selectors.reading import contents, unpriced_references
from carriers.tariffs.selectors.searching import search
from carriers.tariffs.services import past_revision_record, referenced_rate_enter
from carriers.tariffs.starters import starter_install, starters


class IssuerInline(Inline):
    model = Issuer
    verbose_name_plural = "Issuing carriers with rates of their own (only for a shared tariff)"


@admin.register(Tariff)
class TariffAdmin(TrackedScreen):
    menu = Menu("Tariffs", 10, "menu_book")
    list_display = ["name", "code", "company", "state", "kind"]
    list_filter = ["state", "is_referenced"]
    ordering = ["is_referenced", "code"]
    search_fields = ["code", "name", "company"]
    filter_horizontal = ["carriers"]
    inlines = [IssuerInline]

    def kind(self, tariff: Tariff) -> str:
        return "Referred to" if tariff.is_referenced else "Filed"

    def get_readonly_fields(self, request: StaffRequest, obj: Tariff | None = None) -> list[str]:
        return ["is_referenced"] if obj and obj.sheets.exists() else []

    def get_form(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        form = super().get_form(request, *args, **kwargs)
        if "carriers" in form.base_fields:
            form.base_fields["carriers"].required = request.user.carrier_limit is not None
        return form

    @page("starters/", "add", button="Install a starter tariff")
    def starters(self, request: StaffRequest) -> HttpResponseBase:
        installed = Tariff.objects.in_bulk(field_name="code")
        rows = [(code, about, installed.get(code)) for code, about in starters().items()]
        return self.render(request, "tariffs/starters.html", "Starter tariffs", starters=rows)

    @page("starters/<slug:code>/", "add", post_only=True)
    def install(self, request: StaffRequest, code: str) -> HttpResponseBase:
        if starter_install(code=code, user=request.user):
            messages.success(
                request, "Installed. Check its figures against the filed tariff before you bill."
            )
        return redirect(Tariff.objects.get(code=code))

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
            may_enter=tariff.is_referenced and self.may(request, "tariffs.add_rate"),
            may_change=self.has_change_permission(request, tariff),
        )

    @page("<int:pk>/pdf/")
    def pdf(self, request: StaffRequest, tariff: Tariff) -> HttpResponseBase:
        form = ReadingForm(request.GET, tariff)
        sheets = [PrintedSheet(entry.revision) for entry in contents(tariff, form.day, form.given("issuer"))]
        if form.errors or not sheets:
            raise Refusal(f"Choose a date on which {tariff.name} is in force.")
        return download(f"{tariff.code}-{form.day}.pdf", sheets_pdf(sheets))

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

    @page("<int:pk>/enter-rate/", "tariffs.add_rate", mends=True)
    def enter_rate(self, request: StaffRequest, tariff: Tariff) -> HttpResponseBase:
        if not tariff.is_referenced:
            raise Refusal(f"The rates of {tariff.code} change by a filing.")

        def act(form: Any) -> HttpResponseBase:
            given = form.cleaned_data
            day = given.pop("effective")
            outcome = referenced_rate_enter(tariff=tariff, effective_date=day, user=request.user, **given)
            said = {"added": "entered", "changed": "corrected", "skipped": "already on record"}[outcome]
            messages.success(request, f"Rate {given['code']} from {day} is {said}.")
            return redirect(link("tariffs_tariff_change", tariff.pk, on=max(day, timezone.localdate())))

        return self.form_page(
            request,
            partial(ReferencedRateForm, tariff=tariff),
            act,
            title=f"Enter a rate of {tariff.name}",
            submit="Enter the rate",
            lead="Others file this tariff, so its rates are entered here without a filing.",
        )

    @page("<int:pk>/record/", "tariffs.add_sheetrevision", mends=True)
    def record(self, request: StaffRequest, tariff: Tariff) -> HttpResponseBase:
        """With `?number=`, the form starts from that sheet's latest revision."""
        if tariff.is_referenced:
            return redirect(link("tariffs_tariff_enter_rate", tariff.pk))
        sheet = next((each for each in tariff.sheets.all() if each.number == request.GET.get("number")), None)
        latest = max(SheetRevision.objects.official().filter(sheet=sheet), key=revision_order, default=None)
        blank = dict.fromkeys(["transmittal", "issued_date", "effective_date", "is_date_assumed", "note"])

        def act(form: Any) -> HttpResponseBase:
            revision = past_revision_record(
                tariff=tariff, rates=form.rates, terms=form.terms, user=request.user, **form.cleaned_data
            )
            messages.success(request, f"{revision} is on record.")
            return redirect(revision)

        return self.form_page(
            request,
            partial(PastRevisionForm, tariff=tariff, revision=latest),
            act,
            title=f"Record a filed revision of {tariff.name}",
            submit="Record the revision",
            template="tariffs/transcribe.html",
            initial=blank | {"level": latest.level + 1 if latest and latest.level is not None else None},
            lead="For a revision that the commission has already accepted. It bills from its effective date, "
            "and the next bill adjusts any period already billed. To change a rate, make a filing instead.",
            back=latest or tariff,
        )
