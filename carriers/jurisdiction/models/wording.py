from string import Template

from django.core.exceptions import ValidationError
from django.db import models

from accesstariff.core.db.records import Tracked
from carriers.directory.models import Carrier

PLACEHOLDERS = ("customer", "account", "carrier", "quarter", "due", "tariff", "link")

_CLOSING = """

Report it here, with no login. The link is for this account and quarter only:
$link

Thank you,
$carrier"""


def validate_placeholders(text: str) -> None:
    template = Template(text)
    if not template.is_valid():
        raise ValidationError("Write a dollar sign as $$.")
    unknown = [name for name in template.get_identifiers() if name not in PLACEHOLDERS]
    if unknown:
        raise ValidationError(f"${unknown[0]} is not one of: ${', $'.join(PLACEHOLDERS)}.")


def validate_has_link(text: str) -> None:
    if "link" not in Template(text).get_identifiers():
        raise ValidationError("Include $link, or the customer cannot answer.")


def _subject(default: str) -> "models.CharField[str, str]":
    return models.CharField("subject", max_length=200, default=default, validators=[validate_placeholders])


def _body(opening: str) -> "models.TextField[str, str]":
    return models.TextField(
        "text",
        default=f"To $customer:\n\n{opening}{_CLOSING}",
        validators=[validate_placeholders, validate_has_link],
    )


class ReminderWording(Tracked):
    """One carrier's reminders. A carrier without this record sends the defaults."""

    carrier_path = "carrier"

    carrier = models.OneToOneField(Carrier, models.CASCADE, related_name="reminder_wording")
    opening_subject = _subject("PIU report for $account is due $due")
    opening_body = _body("Your percent interstate use (PIU) for $quarter is due by $due, under $tariff.")
    approaching_subject = _subject("Reminder: PIU report for $account is due $due")
    approaching_body = _body(
        "We have not yet received your PIU for $quarter. It is due by $due, under $tariff."
    )
    overdue_subject = _subject("Overdue: PIU report for $account was due $due")
    overdue_body = _body("Your PIU for $quarter was due by $due, under $tariff. We have not received it.")

    class Meta:
        ordering = ["carrier"]
        verbose_name = verbose_name_plural = "reminder wording"

    def __str__(self) -> str:
        return f"Reminders of {self.carrier}"

    def filled(self, kind: str, values: dict[str, str]) -> tuple[str, str]:
        """The subject and the text of a reminder."""
        subject = Template(getattr(self, f"{kind}_subject"))
        body = Template(getattr(self, f"{kind}_body"))
        return subject.substitute(values), body.substitute(values)
