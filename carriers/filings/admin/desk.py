"""The list of filings, each filing's desk, its steps and its package."""

from functools import partial
from itertools import zip_longest
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.forms import model_to_dict
from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.text import Truncator
from unfold.decorators import display

from accesstariff.core.links import link
from accesstariff.core.output.attachments import attachments_of
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.attachments import WithAttachments
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import page
from carriers.filings.admin.merging import MergingPages
from carriers.filings.admin.mirrors import MirrorPages
from carriers.filings.admin.sheets import SheetPages
from carriers.filings.admin.starting import StartingPages
from carriers.filings.checks import Finding, filing_findings
from carriers.filings.forms import FilingDetailsForm, SheetChoiceForm, StepForm
from carriers.filings.models import Filing, FilingProfile
from carriers.filings.printing import DOCUMENTS, document_download, package_download
from carriers.filings.selectors.filings import accepted_day
from carriers.filings.selectors.proofs import proofs
from carriers.filings.services.drafting import filing_update
from carriers.filings.services.steps import STEPS, Step, open_steps
from carriers.filings.services.workflow import approval_bar

Status = Filing.Status
TONES = {"Accepted": "success", "Rejected": "danger", "Suspended": "warning", "Deferred": "warning"}


@admin.register(Filing)
class FilingAdmin(StartingPages, MergingPages, MirrorPages, SheetPages, WithAttachments):
    menu = Menu("Tariffs", 20, "edit_document")
    list_display = ["__str__", "tariff", "stage", "issued_date", "effective_date", "purpose"]
    list_filter = ["status", ("tariff", admin.RelatedOnlyFieldListFilter)]
    is_searched = True
    search_fields = ["number", "reason", "tariff__code", "tariff__name"]
    actions = ["submit_all", "approve_all"]

    def get_queryset(self, request: StaffRequest) -> QuerySet[Filing]:
        return super().get_queryset(request).select_related("tariff", "issuer")

    def has_approve_permission(self, request: StaffRequest) -> bool:
        return self.may(request, "approve")

    def buttons(self, request: StaffRequest, record: Any = None) -> list[tuple[str, str]]:
        offers = [
            ("New tariff", "filings_filing_new_tariff", "tariffs.add_tariff"),
            ("Notice periods", "filings_procedure_changelist", "filings.view_procedure"),
            ("Federal caps", "filings_ratecap_changelist", "filings.view_ratecap"),
        ]
        own = [(label, link(name)) for label, name, permission in offers if self.may(request, permission)]
        return [*own, *super().buttons(request, record)]

    @display(
        description="status",
        ordering="status",
        label=TONES | dict.fromkeys(["In review", "Approved", "Filed"], "info"),
    )
    def stage(self, filing: Filing) -> str:
        return filing.get_status_display()

    @display(description="reason")
    def purpose(self, filing: Filing) -> str:
        return Truncator(filing.reason).chars(48)

    @admin.action(description="Send for review", permissions=["change"])
    def submit_all(self, request: StaffRequest, filings: QuerySet[Filing]) -> None:
        self._take_all(request, filings, STEPS["submit"])

    @admin.action(description="Approve", permissions=["approve"])
    def approve_all(self, request: StaffRequest, filings: QuerySet[Filing]) -> None:
        self._take_all(request, filings, STEPS["approve"])

    def _take_all(self, request: StaffRequest, filings: QuerySet[Filing], step: Step) -> None:
        for filing in filings:
            try:
                step.service(filing=filing, user=request.user)
                messages.success(request, f"{filing} is now {filing.get_status_display().lower()}.")
            except Refusal as refusal:
                messages.error(request, f"{filing} was left as it is. {refusal}")

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, filing: Filing) -> HttpResponseBase:
        findings = filing_findings(filing) if filing.is_open else []
        return self.render(
            request,
            "filings/desk.html",
            f"{filing} of {filing.tariff.name}",
            filing=filing,
            stages=_stages(filing),
            steps=open_steps(filing, request.user),
            approval_bar=filing.status == Status.REVIEW and approval_bar(filing, request.user),
            findings=findings,
            is_pending=filing.status in Filing.PENDING,
            is_blocked=any(finding.blocks for finding in findings),
            proofs=sorted(proofs(filing.contents()), key=lambda proof: proof.entry.is_check_sheet),
            sheet_choice=self.may_draft(request, filing) and SheetChoiceForm(filing=filing),
            procedure=FilingProfile.of(filing.tariff).procedure_in_use(),
            attachments=attachments_of(filing),
            history=filing.history.select_related("history_user").order_by("-version"),
        )

    @page("<int:pk>/details/", "change")
    def details(self, request: StaffRequest, filing: Filing) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            filing_update(filing=filing, user=request.user, **form.cleaned_data)
            return redirect(filing)

        if filing.status != Status.DRAFT and request.method == "GET":
            raise Refusal(f"Return {filing} to draft to change its details.")
        return self.form_page(
            request,
            partial(FilingDetailsForm, tariff=filing.tariff),
            act,
            title=f"Details of {filing}",
            submit="Save",
            initial=model_to_dict(filing) | {"version": filing.version},
        )

    @page("<int:pk>/step/<slug:name>/", mends=True)
    def step(self, request: StaffRequest, filing: Filing, name: str) -> HttpResponseBase:
        if not (step := STEPS.get(name)):
            raise Http404
        if not step.allows(request.user):
            raise PermissionDenied
        if filing.status not in step.statuses:
            raise Refusal(f"{filing} is now {filing.get_status_display().lower()}, so that step is not open.")

        def act(form: Any) -> HttpResponseBase:
            step.service(filing=filing, user=request.user, **form.cleaned_data)
            return redirect(filing)

        known_days = {"file": filing.notice_date, "redate": accepted_day(filing)}
        day = known_days.get(name) or max(timezone.localdate(), filing.notice_date)
        return self.form_page(
            request,
            partial(StepForm, asks=step.asks),
            act,
            title=f"{filing}: {step.label.lower()}",
            submit=step.label,
            template="filings/step.html",
            initial={"version": filing.version, "day": day, "effective_date": filing.effective_date},
            lead=step.lead,
            findings=_findings_at(step, filing),
        )

    @page("<int:pk>/package.zip")
    def package(self, request: StaffRequest, filing: Filing) -> HttpResponseBase:
        return package_download(filing)

    @page("<int:pk>/<slug:name>.pdf")
    def document(self, request: StaffRequest, filing: Filing, name: str) -> HttpResponseBase:
        if name not in DOCUMENTS:
            raise Http404
        return document_download(filing, name)


def _findings_at(step: Step, filing: Filing) -> list[Finding]:
    """An approver judges the warnings. After that, only what must be mended matters."""
    if step.name not in ("approve", "accept"):
        return []
    return [each for each in filing_findings(filing) if each.blocks or step.name == "approve"]


def _stages(filing: Filing) -> list[tuple[str, str]]:
    """The way to acceptance, each stage as "done", "here" or "". A side turn shows where it happened."""
    way: list[str] = [Status.DRAFT, Status.REVIEW, Status.APPROVED, Status.FILED, Status.ACCEPTED]
    if filing.status not in way:
        passed = way[:4] if filing.filed_date else way[:1]
        ahead = way[4:] if filing.is_open else []
        way = [*passed, filing.status, *ahead]
    here = way.index(filing.status)
    marks = ["done"] * here + ["here"]
    return [(Status(stage).label, mark) for stage, mark in zip_longest(way, marks, fillvalue="")]
