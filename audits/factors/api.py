from typing import Any

from django.http import HttpResponseBase
from django.utils import timezone
from rest_framework import serializers

from accesstariff.core.api.actions import create_calling
from accesstariff.core.api.jobs import Jobs
from accesstariff.core.api.resources import (
    PDF,
    Resource,
    download_action,
    post_action,
)
from accesstariff.core.api.serializers import (
    Percent,
    Related,
)
from accesstariff.core.jobs import job_start
from accesstariff.core.models import Job
from accesstariff.core.output.spreadsheets import XLSX
from accesstariff.core.values import cells
from accesstariff.core.values.errors import Refusal
from audits.factors import tasks
from audits.factors.models import Audit, AuditStep, Comparison, PiuList
from audits.factors.printing import list_letter_download, list_workbook_download
from audits.factors.selectors.lists import YearlyList, list_file, yearly_lists
from audits.factors.services import AuditCase, audit_open
from carriers.directory.models import Carrier
from carriers.jurisdiction.api.cases import Cases, TakeStepSerializer
from carriers.jurisdiction.rules.procedure import Step

ALSO_ASKED = {"started": ["auditor", "is_for_shift"], "awarded": ["company_percent", "customer_percent"]}


class TakeAuditStepSerializer(TakeStepSerializer):
    auditor = serializers.ChoiceField(AuditStep.Auditor.choices, required=False)
    is_for_shift = serializers.BooleanField(
        required=False, help_text="An extra audit, for an unexplained shift."
    )
    company_percent = Percent(required=False, help_text="What the company proposed to the arbitrator.")
    customer_percent = Percent(required=False)


class YearlyListSerializer(serializers.Serializer):
    carrier = Related(queryset=Carrier.objects.all())
    year = serializers.IntegerField(min_value=cells.YEARS[0], max_value=cells.YEARS[-1])


class Audits(AuditCase, Cases):
    route = "audits"
    model = Audit
    search = "account__number account__customer__name reason"
    read_only = "account kind applies_to opened_date reason"

    create = create_calling(audit_open, "account kind applies_to opened_date reason")

    def asks(self, step: Step) -> list[str]:
        return [*super().asks(step), *ALSO_ASKED.get(step.name, ())]

    @post_action("change", takes=TakeAuditStepSerializer, mends=True)
    def step(self, case: Audit, **given: Any) -> Audit:
        """Record a step, with any factor that it sets."""
        return self.take(case, **given)


class AuditSteps(Resource):
    route = "audit-steps"
    model = AuditStep
    read_only = "case name title taken_date percent note"


class Comparisons(Resource):
    """Each account's reported PIU against the measured one."""

    route = "piu-comparisons"
    model = Comparison
    search = "account__number account__customer__name"
    read_only = "account first_date last_date reported measured at_stake is_rising"

    @post_action("factors.add_audit", gives=Jobs.serializer_class, detail=False, status=202)
    def refresh(self) -> Job:
        today = timezone.localdate().isoformat()
        return job_start(tasks.compare, "Reported against measured PIU", user=self.request.user, day=today)


class PiuLists(Resource):
    """The yearly lists that have gone to a commission."""

    route = "piu-lists"
    model = PiuList
    search = "carrier__name carrier__code"
    read_only = "carrier year filed_date"

    @post_action("add", takes=YearlyListSerializer, detail=False, status=201)
    def sent(self, *, carrier: Carrier, year: int) -> PiuList:
        """Record that a year's list went today. Its letter is kept in `attachments/`."""
        return list_file(owed=self._owed(carrier, year), day=timezone.localdate(), user=self.request.user)

    @download_action(PDF, takes=YearlyListSerializer, detail=False)
    def pdf(self, **which: Any) -> HttpResponseBase:
        """A year's list with its letter, as it was sent or else as it stands."""
        return list_letter_download(self._owed(**which))

    @download_action(XLSX, takes=YearlyListSerializer, detail=False)
    def xlsx(self, **which: Any) -> HttpResponseBase:
        return list_workbook_download(self._owed(**which))

    def _owed(self, carrier: Carrier, year: int) -> YearlyList:
        for owed in yearly_lists(year, user=self.request.user):
            if owed.carrier == carrier:
                return owed
        raise Refusal(f"{carrier} owes no list for {year}.")


RESOURCES = [Audits, AuditSteps, Comparisons, PiuLists]
