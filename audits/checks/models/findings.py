from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Self

from accesstariff.core.values.words import counted
from billing.invoices.models import Invoice


@dataclass(frozen=True)
class Finding:
    kind: str  # calls, price, sum, period, number, pdf, ledger, guard, duplicate or cic
    subject: str
    message: str
    link: str = ""
    amount: Decimal | None = None  # owed less billed
    is_explained: bool = False

    def __str__(self) -> str:
        return f"{self.subject}: {self.message}"

    @classmethod
    def on(cls, invoice: Invoice, kind: str, message: str, **more: Any) -> Self:
        return cls(kind, invoice.number, message, invoice.get_absolute_url(), **more)

    def as_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "subject": self.subject, "message": self.message, "amount": self.amount}


@dataclass
class Verdict:
    invoices: int = 0
    calls: int = 0
    findings: list[Finding] = field(default_factory=list)

    def __str__(self) -> str:
        checked = f"Checked {counted(self.invoices, 'invoice')} and {counted(self.calls, 'call')}."
        found = f"Found {counted(len(self.problems), 'problem')}." if self.problems else "All is in order."
        explained = f" {counted(len(self.explained), 'difference')} explained." if self.explained else ""
        return f"{checked} {found}{explained}"

    @property
    def problems(self) -> list[Finding]:
        return [finding for finding in self.findings if not finding.is_explained]

    @property
    def explained(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_explained]

    def as_json(self) -> dict[str, Any]:
        return {
            "ok": not self.problems,
            "invoices": self.invoices,
            "calls": self.calls,
            "problems": [finding.as_json() for finding in self.problems],
            "explained": [finding.as_json() for finding in self.explained],
        }
