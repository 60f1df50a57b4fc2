"""Terms for how many trunks a customer needs, and for the blocking when it has too few."""

import re
from decimal import Decimal
from typing import Self

from pydantic import Field, model_validator

from carriers.tariffs.rules.terms.base import Terms
from carriers.tariffs.rules.terms.other_usage import FeatureGroup

_ROW = re.compile(r"(\d{1,6}) paths?: (\d{1,6}(?:\.\d{1,6})?(?: \d{1,6}(?:\.\d{1,6})?)*)")
ROWS = "Each row holds from its number of paths up, as in “5 paths: 4 5 6 7”."


class CapacityTerms(Terms):
    kind = "capacity"
    title = "Busy hour minutes of capacity"

    feature_groups: tuple[FeatureGroup, ...] = Field(min_length=1, title="Ordered so for")
    days: int = Field(20, ge=1, le=260, title="Consecutive business days that are averaged")
    blocking: Decimal = Field(
        Decimal(1), ge=Decimal("0.01"), le=50, title="Trunks are provided for this percent of blocking"
    )


class BlockingTerms(Terms):
    """The thresholds are tables: a row for each size of trunk group, a column for each of `measurements`."""

    kind = "blocking"
    title = "Blocking thresholds"

    measurements: tuple[int, ...] = Field(min_length=1, title="Least number of measurements, for each column")
    direct: tuple[str, ...] = Field((), title="Percent of blocking on direct groups", description=ROWS)
    tandem: tuple[str, ...] = Field((), title="Percent of blocking on groups to a tandem", description=ROWS)
    order_days: int | None = Field(None, ge=1, le=365, title="Days from notice to order more trunks")
    rate: str = Field("", title="Code of the charge for each excess overflow after that")
    charged: tuple[FeatureGroup, ...] = Field((), title="It is charged on")
    direct_overflows: tuple[str, ...] = Field((), title="Overflows allowed a month on each direct trunk")
    tandem_overflows: tuple[str, ...] = Field((), title="Overflows allowed a month on each tandem trunk")

    @model_validator(mode="after")
    def _has_whole_tables(self) -> Self:
        thresholds = len(self.measurements), (*self.direct, *self.tandem)
        overflows = 1, (*self.direct_overflows, *self.tandem_overflows)
        for width, rows in (thresholds, overflows):
            for row in rows:
                if not _ROW.fullmatch(row) or len(_figures(row)) != width:
                    raise ValueError(f"“{row}” must be a number of paths and {width} figures. {ROWS}")
        if self.rate and not (self.order_days and self.direct_overflows and self.tandem_overflows):
            raise ValueError("A charge needs the days to order more trunks, and the overflows allowed.")
        return self

    def threshold(self, routing: str, paths: int, measurements: int) -> Decimal | None:
        """In percent. None where the tables have no figure."""
        row = _row_for(self.tandem if routing == "tandem" else self.direct, paths)
        fitting = [least for least in self.measurements if least <= measurements]
        return row[self.measurements.index(max(fitting))] if row and fitting else None

    def overflows_allowed(self, routing: str, paths: int) -> int | None:
        """A month, on each trunk."""
        row = _row_for(self.tandem_overflows if routing == "tandem" else self.direct_overflows, paths)
        return int(row[0]) if row else None


def _figures(row: str) -> list[Decimal]:
    return [Decimal(figure) for figure in row.partition(":")[2].split()]


def _row_for(rows: tuple[str, ...], paths: int) -> list[Decimal]:
    by_size = {int(row.split()[0]): row for row in rows}
    fitting = [least for least in by_size if least <= paths]
    return _figures(by_size[max(fitting)]) if fitting else []
