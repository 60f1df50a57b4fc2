"""Business letters, set by `templates/core/letter.typ`."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date

from accesstariff.core.output.pdf import render_pdf

CERTIFIED = "By certified mail, return receipt requested"


@dataclass(frozen=True)
class Letter:
    sender: str
    sender_address: str
    recipient: str
    recipient_address: str
    dated: date
    subject: str
    paragraphs: Sequence[str]
    facts: Sequence[tuple[str, str]] = ()  # labelled values under the subject
    table: Sequence[Sequence[str]] = ()  # after the paragraphs; its first row is the header
    delivery: str = ""
    signed: str = "Carrier access billing"

    def pdf(self) -> bytes:
        data = asdict(self) | {"dated": long_date(self.dated)}
        return render_pdf("core/letter.typ", data, dated=self.dated)


def long_date(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"
