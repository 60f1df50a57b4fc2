"""The customer's form, whose questions come from the tariff's terms."""

from collections.abc import Iterator
from dataclasses import asdict, astuple, dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from accesstariff.core.values import cells
from accesstariff.core.web.forms import DateField, FilesField
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.rules.factors import KIND_NAMES, without_passed_over
from carriers.jurisdiction.rules.reporting import has_local_rates, pvu_scopes, report_faults, separate_pius
from carriers.jurisdiction.selectors.reports import account_reports
from carriers.jurisdiction.selectors.standings import ReportStanding
from carriers.tariffs.rules.dimensions import FEATURE_GROUPS
from carriers.tariffs.rules.terms.factors import PiuTerms
from carriers.tariffs.rules.terms.jurisdiction import PiuReportTerms, PiuStudyTerms, PvuReportTerms

MAIN = "Percent interstate use"
VOIP = "Percent VoIP usage"
LOCAL = "Local traffic"
GROUPS = {"piu": MAIN, "pvu": VOIP, "plu": LOCAL, "intermta": LOCAL}
TRAFFIC = {
    "all": "all traffic",
    "originating": "originating minutes",
    "terminating": "terminating minutes",
    "toll-free": "toll-free calls",
    "facility": "facilities",
    "entrance": "entrance facilities",
    "direct-trunk": "direct-trunked transport",
    "500": "500 calls",
    "700": "700 calls",
    "900": "900 calls",
    "directory": "directory assistance",
    "lidb": "LIDB queries",
}


class PercentField(forms.CharField):
    """Reads a percentage as a table's cell is read."""

    widget = forms.TextInput(attrs={"inputmode": "decimal"})

    def clean(self, value: Any) -> Decimal | None:
        text = super().clean(value)
        if not text:
            return None
        try:
            return abs(cells.percent(text))
        except ValueError as error:
            raise ValidationError(str(error)) from None


@dataclass(frozen=True)
class Question:
    """One figure that the form asks for, and the traffic that it is for."""

    kind: str
    applies_to: str = "all"
    service: str = ""
    office_id: int | None = None

    @property
    def name(self) -> str:
        return "-".join(str(part) for part in astuple(self) if part)


class AnswerForm(forms.Form):
    contact = forms.CharField(label="Your name and title", max_length=200)
    note = forms.CharField(
        label="Remarks",
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
        help_text="If a figure has moved much, say why.",
    )
    uploads = FilesField(label="Work papers", required=False)

    def __init__(self, standing: ReportStanding, **options: Any) -> None:
        super().__init__(label_suffix="", **options)
        self.standing = standing
        self.book = standing.book
        self.day = standing.request.due_date
        self.offices = {office.pk: office for office in standing.account.carrier.offices.all()}
        self.questions: dict[str, Question] = {}
        self.groups: dict[str, list[str]] = {MAIN: []}
        self.reports: list[FactorReport] = []
        on_file = self._on_file()
        # A narrower PIU on file would go on outranking the new one, so it must be given again.
        known = [(GROUPS[question.kind], question) for question in (Question("piu"), *on_file)]
        known = [each for each in known if each[0] != LOCAL or each[1].kind in standing.kinds_owed]
        for group, question in [*known, *self._optional_questions()]:
            if question.name not in self.questions:
                self._ask(group, question, on_file.get(question))
        if study := self.book.terms(PiuStudyTerms, self.day):
            months = f"{study.min_months} to {study.max_months} consecutive months of call records."
            self.fields["study_from"] = DateField(label="First day of the study", help_text=months)
            self.fields["study_through"] = DateField(label="Last day of the study")
            self.groups[MAIN] += ["study_from", "study_through"]

    def _on_file(self) -> dict[Question, Decimal]:
        """The customer's latest figure for each kind of traffic that the tariff lets it report."""
        latest = {}
        oldest_first = reversed(without_passed_over(account_reports(self.standing.account)))
        for factor in oldest_first:
            if factor.source not in ("customer", "order"):
                continue
            # A fault in the old figure itself does not matter, because a new one is asked for.
            is_reportable = report_faults(factor, self.book, self.day).keys() <= {"percent"}
            if is_reportable:
                latest[Question(factor.kind, factor.scope, factor.service, factor.office_id)] = factor.percent
        return latest

    def _optional_questions(self) -> Iterator[tuple[str, Question]]:
        terms = self.book.terms(PiuReportTerms, self.day)
        piu = self.book.terms(PiuTerms, self.day)
        scopes = ["originating", "terminating", "toll-free"]
        if piu:
            scopes.append(piu.facility_scope)
        for scope in (*scopes, *separate_pius(self.book, self.day)):
            yield "PIU by kind of traffic", Question("piu", scope)
        if terms and terms.by_service:
            yield from (("PIU by feature group", Question("piu", service=group)) for group in FEATURE_GROUPS)
        if terms and terms.by_office:
            yield from (("PIU by end office", Question("piu", office_id=pk)) for pk in self.offices)
        if has_local_rates(self.book, self.day) and len(self.standing.kinds_owed) == 1:
            yield LOCAL, Question("plu")
        is_combined = (self.book.terms(PvuReportTerms, self.day) or PvuReportTerms()).combined
        for scope in pvu_scopes(self.book, self.day):
            # The tariff takes one PVU for all minutes, or else one for each direction.
            is_asked = (scope == "all") if is_combined else (scope != "all")
            if is_asked or scope == "facility":
                yield VOIP, Question("pvu", scope)

    def _ask(self, group: str, question: Question, last: Decimal | None) -> None:
        parts = []
        if question.service:
            parts.append(FEATURE_GROUPS[question.service])
        if question.office_id in self.offices:
            parts.append(str(self.offices[question.office_id]))
        if question.applies_to != "all" or not parts:
            parts.insert(0, TRAFFIC[question.applies_to])
        self.fields[question.name] = PercentField(
            label=f"{KIND_NAMES[question.kind]} for {', '.join(parts)}",
            required=group == MAIN or (group == LOCAL and last is not None),
            help_text="" if last is None else f"Last reported: {last:f}",
        )
        self.questions[question.name] = question
        self.groups.setdefault(group, []).append(question.name)

    @property
    def sections(self) -> Iterator[dict[str, Any]]:
        for title, names in self.groups.items():
            fields = [self[name] for name in names]
            is_open = title in (MAIN, VOIP, LOCAL) or any(field.data for field in fields)
            is_optional = not any(field.field.required for field in fields)
            yield {"title": title, "fields": fields, "is_open": is_open, "is_optional": is_optional}

    def clean(self) -> None:
        data = self.cleaned_data
        if self.errors:
            return
        study: dict[str, date] = {
            name: data[name] for name in ("study_from", "study_through") if name in data
        }
        for name, question in self.questions.items():
            if data[name] is not None:
                report = FactorReport(
                    account=self.standing.account,
                    percent=data[name],
                    received_date=self.standing.today,
                    quarter_date=self.standing.request.quarter_date,
                    note=f"Sent by {data['contact']}.\n{data['note']}".strip(),
                    **asdict(question),
                    **(study if question.kind == "piu" else {}),
                )
                self._place_faults(report, name)
                self.reports.append(report)

    def _place_faults(self, report: FactorReport, name: str) -> None:
        """Show a report's faults beside the form's field of the same name, or else beside its figure."""
        try:
            report.clean()
        except ValidationError as error:
            for field, causes in error.message_dict.items():
                place = field if field in self.fields else name
                self.errors.setdefault(place, self.error_class(causes, renderer=self.renderer))
