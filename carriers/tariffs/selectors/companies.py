"""The name at the head of a sheet. An adoption changes it for later sheets, and reissues no earlier one."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Q

from carriers.tariffs.models import SheetRevision, Tariff, Term
from carriers.tariffs.rules.terms.filing import AdoptionTerms


@dataclass(frozen=True)
class CompanyNames:
    first: str
    adoptions: list[tuple[date, str]]  # oldest first

    @classmethod
    def of(cls, tariff: Tariff, transmittal: str = "") -> "CompanyNames":
        """A notice that is still a draft counts for the sheets of its own `transmittal`."""
        counts = Q(revision__in=SheetRevision.objects.official())
        if transmittal:
            counts |= Q(revision__transmittal=transmittal, revision__accepted_at=None)
        notices = Term.objects.filter(
            counts, revision__sheet__tariff=tariff, kind=AdoptionTerms.kind, issuer=None
        )
        found = list(
            notices.order_by("revision__effective_date").values_list("revision__effective_date", "values")
        )
        if not found:
            return cls(tariff.company, [])
        _, earliest = found[0]
        return cls(earliest["former"], [(day, values["company"]) for day, values in found])

    def on(self, day: date) -> str:
        return next((name for since, name in reversed(self.adoptions) if since <= day), self.first)
