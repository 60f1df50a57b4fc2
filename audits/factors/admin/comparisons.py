from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.contrib import admin
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from accesstariff.core.db.records import visible
from accesstariff.core.jobs import job_start
from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.periods import DAY
from accesstariff.core.web.list_parts import VisibleFilter, money_column
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import ReadOnlyScreen, page
from audits.factors import tasks
from audits.factors.models import Comparison
from audits.factors.selectors.amendments import Amendment
from audits.factors.selectors.explanation import Explanation
from audits.factors.selectors.measures import piu_chart
from billing.runs.selectors.facts import AccountFacts
from carriers.accounts.models import Account


@admin.register(Comparison)
class ComparisonAdmin(ReadOnlyScreen):
    menu = Menu("Jurisdiction", 30, "troubleshoot", "Whom to audit")
    list_display = ["account", "stake", "reported", "measured", "no_number", "days", "obstacle"]
    list_filter = ["is_rising", ("account__carrier", VisibleFilter)]
    list_select_related = ["account__customer"]
    search_fields = ["account__number", "account__customer__name"]
    sortable_by = ["account", "stake"]
    list_before_template = "factors/comparisons.html"
    stake = money_column("at_stake")

    @admin.display(description="no calling number")
    def no_number(self, row: Comparison) -> str:
        share = "" if row.unnumbered is None else f"{row.unnumbered}% of calls"
        return f"{share}, up from {row.unnumbered_before}%" if row.is_rising else share

    @admin.display(description="usage")
    def days(self, row: Comparison) -> str:
        return f"{row.first_date} to {row.last_date}"

    @page("refresh/", "factors.add_audit", post_only=True)
    def refresh(self, request: StaffRequest) -> HttpResponseBase:
        today = timezone.localdate().isoformat()
        return redirect(
            job_start(tasks.compare, "Reported against measured PIU", user=request.user, day=today)
        )

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, row: Comparison) -> HttpResponseBase:
        return redirect(link("factors_comparison_explain", row.account_id))

    @page("account/<int:account_id>/", "jurisdiction.view_factorreport")
    def explain(self, request: StaffRequest, account_id: int) -> HttpResponseBase:
        account = get_object_or_404(visible(Account.objects.all(), request.user), pk=account_id)
        source = AccountFacts(account)
        issued = {str(bill.bill_date): bill for bill in source.bills if not bill.is_draft}
        invoice = issued.get(request.GET.get("bill", ""))
        today = timezone.localdate()
        amendments = [Amendment(source, bill, today) for bill in reversed(issued.values())]
        return self.render(
            request,
            "factors/account.html",
            f"Jurisdiction of {account}",
            account=account,
            chart=piu_chart(account) if issued else None,
            bills=reversed(issued.values()),
            invoice=invoice,
            amended=list(_amended(amendments)),
            **_explanation(source, next((each for each in amendments if each.invoice == invoice), None)),
        )


def _amended(amendments: list[Amendment]) -> Iterator[Amendment]:
    for amendment in amendments:
        with suppress(Refusal):  # that bill's own page says what is missing
            if amendment.changes:
                yield amendment


def _explanation(source: AccountFacts, amendment: Amendment | None) -> dict[str, Any]:
    """For an issued bill, or else the next one."""
    context: dict[str, Any] = {}
    try:
        if amendment is None:
            account = source.account
            start = account.billed_through + DAY if account.billed_through else account.start_date
            facts = source.unbilled(account.period_from(start))
            explanation = Explanation(account, facts.cycle.period, facts.factors, facts.book)
            return {"explanation": explanation, "rulings": explanation.rulings}
        context = {"explanation": amendment.as_known, "rulings": amendment.as_issued.rulings}
        if amendment.changes:
            context["amendment"] = amendment
            context["outstanding"] = amendment.outstanding()
    except Refusal as refusal:
        context["obstacle"] = str(refusal)
    return context
