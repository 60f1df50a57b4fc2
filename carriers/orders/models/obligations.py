"""Notices that the company owes its customers, and their requests, each with the tariff's deadline."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import models

from accesstariff.core.db.dates import check_happened
from accesstariff.core.db.records import Tracked
from accesstariff.core.values.periods import add_months
from accesstariff.core.values.words import counted
from carriers.accounts.models import Account
from carriers.accounts.selectors.books import terms_book
from carriers.tariffs.rules.book import Citation
from carriers.tariffs.rules.terms.notices import NoticeRules, notice_kinds


def kind_choices() -> dict[str, str]:
    return {kind: terms.title for kind, terms in notice_kinds().items()}


class Obligation(Tracked):
    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.PROTECT, related_name="obligations")
    kind = models.CharField(max_length=40, choices=kind_choices)
    subject = models.TextField(
        "what it is about",
        max_length=2000,
        help_text="For a notice: what changes, and why. Its letter says so.",
    )
    received_date = models.DateField("received", null=True, blank=True, help_text="For a customer's request.")
    planned_date = models.DateField(
        "takes effect",
        null=True,
        blank=True,
        help_text="For a request, a day that both sides have agreed on.",
    )
    due_date = models.DateField("due", editable=False)
    done_date = models.DateField("done", null=True, blank=True, help_text="When it was mailed, or met.")
    tracking = models.CharField("certified mail number", max_length=40, blank=True)

    class Meta:
        ordering = ["-due_date", "pk"]
        verbose_name = "notice or request"
        verbose_name_plural = "notices and requests"

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.received_date or self.planned_date}"

    @property
    def is_notice(self) -> bool:
        return self.kind in notice_kinds() and not notice_kinds()[self.kind].is_request

    @property
    def day(self) -> date:
        """The one that its deadline is counted from, and whose terms govern it."""
        day = self.planned_date if self.is_notice else self.received_date
        assert day
        return day

    def rule(self) -> tuple[NoticeRules, Citation] | None:
        terms, citation = terms_book(self.account, self.day).on(self.day).terms.get(self.kind, (None, None))
        return (terms, citation) if isinstance(terms, NoticeRules) and citation else None

    def clean(self) -> None:
        check_happened(self, "received_date", "done_date")
        if not (self.account_id and self.kind in notice_kinds()):
            return
        field = "planned_date" if self.is_notice else "received_date"
        if not isinstance(getattr(self, field), date):
            raise ValidationError({field: "The deadline is counted from this day."})
        rule = self.rule()
        if rule is None:
            raise ValidationError({"kind": f"The account's tariff has no such rule on {self.day}."})
        self._check_how_often(field, *rule)
        self.due_date = self._notice_due(*rule) if self.is_notice else self._answer_due(*rule)

    def _notice_due(self, terms: NoticeRules, citation: Citation) -> date:
        due = terms.before(self.day)
        if terms.period and self.done_date and self.done_date > due:
            raise ValidationError(
                {
                    "planned_date": f"The tariff asks for {terms.period} of notice ({citation}). Mailed on "
                    f"{self.done_date}, it can take effect on {terms.after(self.done_date)} at the earliest."
                }
            )
        return due

    def _answer_due(self, terms: NoticeRules, citation: Citation) -> date:
        for field in ("planned_date", "done_date"):
            if (getattr(self, field) or self.day) < self.day:
                raise ValidationError({field: "This is before the request was received."})
        if not (terms.period or self.planned_date):
            raise ValidationError({"planned_date": f"The tariff sets no time ({citation}). Agree on a day."})
        return self.planned_date or terms.after(self.day)

    def _check_how_often(self, field: str, terms: NoticeRules, citation: Citation) -> None:
        others = self.account.obligations.filter(kind=self.kind).exclude(pk=self.pk)
        if others.filter(subject=self.subject, **{field: self.day}).exists():
            raise ValidationError({field: f"{self.account.number} already has this one."})
        if not terms.times_a_year:
            return
        days = sorted([self.day, *others.values_list(field, flat=True)])
        for first, one_too_many in zip(days, days[terms.times_a_year :], strict=False):
            if first <= self.day <= one_too_many < add_months(first, 12):
                allowed = counted(terms.times_a_year, "time")
                raise ValidationError({field: f"The tariff allows this {allowed} in 12 months ({citation})."})
