"""The ways that an office's calls take, where one hop to one tandem does not describe them."""

import re
from collections import defaultdict
from collections.abc import Hashable
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from accesstariff.core.db.dates import check_days
from accesstariff.core.db.fields import ExactField
from accesstariff.core.db.overlaps import overlapping
from accesstariff.core.db.records import PERCENT, Tracked
from carriers.directory.models.companies import Carrier, Customer
from carriers.directory.models.offices import Office

OVERFLOW = "overflow"


class Route(Tracked):
    """For the calls that it carries, its segments price transport in place of the office's own tandem."""

    class Calls(models.TextChoices):
        TANDEM = "tandem", "Calls by way of a tandem"
        DIRECT = "direct", "Direct calls"
        BOTH = "both", "All calls"

    carrier_path = "office__carrier"

    office = models.ForeignKey(Office, models.PROTECT, related_name="routes", verbose_name="end office")
    name = models.CharField(max_length=40, help_text="As bills show it, such as “by Boise”.")
    calls = models.CharField("carries", max_length=6, choices=Calls, default=Calls.TANDEM)
    trunk_groups = models.CharField(
        max_length=400, blank=True, help_text="As the calls name them, separated by commas. Empty for any."
    )
    customer = models.ForeignKey(
        Customer, models.PROTECT, null=True, blank=True, related_name="+", help_text="Empty for any."
    )
    overflow_percent = ExactField(
        "alternate routing, in percent",
        null=True,
        blank=True,
        validators=PERCENT,
        help_text="It then takes only this share of Feature Group B and C minutes, as engineered. Feature "
        "Group D goes by its trunk groups.",
    )
    start_date = models.DateField("first day")
    end_date = models.DateField("last day", null=True, blank=True)

    class Meta:
        ordering = ["office", "name", "start_date"]
        constraints = [
            models.UniqueConstraint(fields=["office", "name", "start_date"], name="one_route_a_name")
        ]

    def __str__(self) -> str:
        return f"{self.office}, {self.name}"

    @property
    def trunk_group_list(self) -> list[str]:
        """In lower case, as they are compared."""
        return [name for part in re.split("[,;]", self.trunk_groups) if (name := part.strip().lower())]

    def is_in_force(self, day: date) -> bool:
        return self.start_date <= day <= (self.end_date or day)

    def carries(self, routing: str, trunk_group: str, customer_id: int) -> bool:
        return (
            self.calls in (routing, self.Calls.BOTH)
            and self.customer_id in (None, customer_id)
            and (not self.trunk_groups or trunk_group in self.trunk_group_list)
        )

    @property
    def precedence(self) -> tuple[bool, bool]:
        """Of the routes that carry a call, one for its trunk group comes before one for its customer."""
        return bool(self.trunk_groups), bool(self.customer_id)

    def breaks(self) -> list[str]:
        """Where its segments do not join. That is no fault, if another company carries the calls between."""
        segments = list(self.segments.select_related("from_office", "to_office"))
        joined = defaultdict(list)  # They may be listed in any order, and either way round.
        for each in segments:
            joined[each.from_office_id].append(each.to_office_id)
            joined[each.to_office_id].append(each.from_office_id)
        reached = set()
        ahead = [self.office_id]
        while ahead:
            reached.add(office := ahead.pop())
            ahead += joined.pop(office, [])
        return [
            f"The segment {segment} does not join the rest of the route from {self.office}. It is "
            "billed anyway."
            for segment in segments
            if segment.from_office_id not in reached
        ]

    def clean(self) -> None:
        self.name = " ".join(self.name.split())
        check_days(self.start_date, self.end_date)
        if not self.trunk_group_list:
            self.trunk_groups = ""
        if any(len(name) > 60 for name in self.trunk_group_list):
            raise ValidationError(
                {"trunk_groups": "A name has 60 characters at most. Separate them with commas."}
            )
        if self.overflow_percent is not None:
            self._check_overflow()
        elif self.office_id and self.start_date and (rivals := self._alongside(self._marks())):
            raise ValidationError(
                f"The route “{rivals[0].name}” carries the same calls on some of those days. Give one of "
                "them a last day, a trunk group or a customer."
            )

    def _check_overflow(self) -> None:
        if self.trunk_groups:
            raise ValidationError({"overflow_percent": "Calls that name their trunk group need no share."})
        if not (self.office_id and self.start_date and isinstance(self.overflow_percent, Decimal | int)):
            return
        marks: list[Hashable] = [OVERFLOW]
        if self.customer_id:
            marks = [(OVERFLOW, self.customer_id), (OVERFLOW, None)]
        taken: dict[int | None, Decimal] = defaultdict(Decimal)
        for other in self._alongside(marks):
            taken[other.customer_id] += other.overflow_percent or 0
        left = 100 - taken.pop(None, 0) - max(taken.values(), default=0)
        if self.overflow_percent > left:
            raise ValidationError({"overflow_percent": f"Other alternate routes leave only {left}%."})

    def _marks(self) -> list[Hashable]:
        """Two routes compete for calls only if they have one of these in common."""
        if self.overflow_percent is not None:
            return [OVERFLOW, (OVERFLOW, self.customer_id)]
        return [(self.customer_id, name) for name in self.trunk_group_list or [""]]

    def _alongside(self, marks: list[Hashable]) -> list["Route"]:
        """The office's other routes that have one of the marks, and its kind of call on some day."""
        others = overlapping(self, "office", marks_of=Route._marks, marks=marks).exclude(pk=self.pk)
        if self.calls != self.Calls.BOTH:
            others = others.filter(calls__in=[self.calls, self.Calls.BOTH])
        return [other for other in others if set(marks) & set(other._marks())]


class Segment(Tracked):
    class Kind(models.TextChoices):
        """The values are the words by which a rate names them."""

        TANDEM = "to-tandem", "To a tandem"
        HOST = "host-remote", "Remote to host"
        HUB = "to-hub", "To a hub"

    carrier_path = "route__office__carrier"

    route = models.ForeignKey(Route, models.CASCADE, related_name="segments")
    from_office = models.ForeignKey(Office, models.PROTECT, related_name="+", verbose_name="from")
    to_office = models.ForeignKey(Office, models.PROTECT, related_name="+", verbose_name="to")
    kind = models.CharField(max_length=12, choices=Kind, default=Kind.TANDEM)
    miles = models.PositiveSmallIntegerField(
        null=True, blank=True, validators=[MaxValueValidator(9999)], help_text="Empty to use V and H."
    )
    owner = models.ForeignKey(
        Carrier,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="Empty for the office's carrier.",
    )
    billing_percent = ExactField(
        default=Decimal(100),
        validators=PERCENT,
        help_text="The owner's share. If the owner is another company, the rest is yours.",
    )

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["route", "from_office", "to_office"], name="one_segment_between_offices"
            )
        ]

    def __str__(self) -> str:
        return f"{self.from_office} to {self.to_office}"

    def get_absolute_url(self) -> str:
        return self.route.get_absolute_url()

    def clean(self) -> None:
        if self.from_office_id and self.from_office_id == self.to_office_id:
            raise ValidationError({"to_office": "A segment joins two offices."})
