"""An end office's way to its tandem, which prices its transport."""

from dataclasses import dataclass
from decimal import Decimal

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing


@dataclass(frozen=True)
class Site:
    """An end office, and its way to its tandem, on some day."""

    office_id: int
    clli: str
    tandem: str = ""
    owns_tandem: bool = False
    miles: int | None = None
    billing_percent: Decimal = Decimal(100)
    owns_office: bool = True  # not so for another company on a single bill

    @property
    def ends(self) -> int:
        """How many of the route's two ends the carrier owns."""
        return int(self.owns_office) + int(self.owns_tandem)

    def check_tandem(self, *, with_miles: bool) -> None:
        """Raises `Missing` if the office has no tandem, or if its miles are needed and not known."""
        if not self.tandem:
            reason = f"Office {self.clli} has calls by way of a tandem, but no tandem."
        elif with_miles and self.miles is None:
            reason = f"Office {self.clli} and its tandem {self.tandem} need V and H coordinates."
        else:
            return
        raise Missing(reason, wanted.Homing(self.office_id))
