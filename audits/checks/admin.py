from django import forms
from django.contrib import admin
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone

from accesstariff.core.jobs import job_start
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.forms import NOT_AHEAD, DateField
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import ReadOnlyScreen, page
from audits.checks.models.findings import Finding
from audits.checks.models.verifications import Verification
from audits.checks.tasks import verify_bills
from carriers.accounts.forms import AccountField

LEAD = (
    "This adds up the stored calls again, prices each issued bill again under its tariff, and checks "
    "sums, numbers, PDFs and the ledger. It changes nothing."
)


class VerifyForm(forms.Form):
    account = AccountField()
    since = DateField(
        label="Bills dated from",
        required=False,
        validators=[NOT_AHEAD],
        help_text="Leave it empty for all of them.",
    )


class FindingsForm(forms.Form):
    q = forms.CharField(label="Words", required=False, max_length=200)
    only = forms.ChoiceField(
        label="Findings",
        required=False,
        choices={"": "All", "problems": "Problems", "explained": "Explained differences"},
    )


@admin.register(Verification)
class VerificationAdmin(ReadOnlyScreen):
    menu = Menu("Assurance", 40, "verified", "Verify bills")
    list_display = ["recorded_at", "scope", "is_clean", "result", "recorded_by"]
    list_select_related = ["recorded_by"]
    list_filter = ["recorded_at"]
    search_fields = ["scope"]

    @admin.display(description="in order", boolean=True)
    def is_clean(self, verification: Verification) -> bool:
        return not verification.verdict.problems

    def result(self, verification: Verification) -> str:
        return str(verification.verdict)

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, verification: Verification) -> HttpResponseBase:
        def find(q: str, only: str) -> list[Finding]:
            verdict = verification.verdict
            findings = getattr(verdict, only) if only else [*verdict.problems, *verdict.explained]
            return [finding for finding in findings if q.casefold() in str(finding).casefold()]

        return self.list_page(
            request,
            FindingsForm,
            find,
            title=str(verification),
            template="checks/verification.html",
            columns={
                "Where": "subject",
                "What was found": "message",
                "Owed less billed": "amount",
                "Explained": "is_explained",
            },
            verification=verification,
        )

    @page("start/", "add", button="Verify now")
    def start(self, request: StaffRequest) -> HttpResponseBase:
        def act(form: VerifyForm) -> HttpResponseBase:
            account = form.cleaned_data["account"]
            since = form.cleaned_data["since"]
            job = job_start(
                verify_bills,
                "Verify bills",
                user=request.user,
                day=str(timezone.localdate()),
                account_id=account.pk if account else None,
                since=str(since) if since else None,
            )
            return redirect(job)

        return self.form_page(request, VerifyForm, act, title="Verify bills", submit="Verify", lead=LEAD)
