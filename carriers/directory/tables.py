from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from accesstariff.core.tables.changes import change_store, check_undated, effective_order
from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from carriers.directory.fields import STATES, identifier
from carriers.directory.models import Carrier, CarrierChange, Customer, Office, OfficeChange, Route, Segment
from carriers.directory.rules.zones import zone_name


def state(text: str) -> str:
    if cells.code(text) not in STATES:
        raise ValueError(f"“{text}” is not a state's two-letter code.")
    return cells.code(text)


def customer_named(name: str) -> Customer:
    """The customer of this name in any case or spacing, or else an unsaved one."""
    name = " ".join(name.split())
    return Customer.named(name).first() or Customer(name=name)


class Carriers(Table):
    name = "carriers"
    model = Carrier
    columns = ("carrier", "name", "state")
    optional = (
        "pvu",
        "remit_to",
        "phone",
        "email",
        "issuer",
        "ocn",
        "study_area",
        "frn",
        "effective",
        "corrects",
    )
    key = "carrier and effective date"
    column_of = {"code": "carrier", "effective_date": "effective"}

    def arrange(self, rows: list[Row]) -> Iterable[Row]:
        return sorted(rows, key=effective_order)

    def load(self, row: Row) -> None:
        if effective := row.optional("effective", cells.day):
            carrier = row.get("carrier", self.named(Carrier.objects.all(), "code"))
            check_undated(self, row, carrier, state=state, issuer=str.lower)
            key = {"carrier": carrier, "effective_date": effective}
            change_store(self, row, CarrierChange, key, {"pvu": row.get("pvu", cells.percent)})
            return
        values = {"name": row.get("name", str), "state": row.get("state", state)}
        values |= self.given(
            row, Carrier, pvu=cells.percent, remit_to=str, phone=str, email=str, issuer=str.lower
        )
        values |= self.given(
            row, Carrier, ocn=identifier("OCN"), study_area=identifier("study area"), frn=identifier("FRN")
        )
        code = row.get("carrier", cells.code)
        carrier = Carrier.objects.filter(code=code).first() or Carrier(code=code)
        carrier.check_files_as_before(self.user, values)
        self.store(row, carrier, values)


def _depths(tandems: dict[str, str]) -> dict[str, int]:
    """For each office, how many of them lead from it up to its last tandem. A loop counts once."""
    depths: dict[str, int] = {}
    for office in tandems:
        chain: dict[str, None] = {}
        while office in tandems and office not in depths and office not in chain:
            chain[office] = None
            office = tandems[office]
        for depth, each in enumerate(reversed(chain), start=depths.get(office, 0) + 1):
            depths[each] = depth
    return depths


class Offices(Table):
    name = "offices"
    model = Office
    columns = ("office", "carrier", "state", "time_zone")
    optional = ("v", "h", "tandem", "billing_percent", "zone", "lata", "name", "effective", "corrects")
    key = "office and effective date"
    column_of = {"clli": "office", "effective_date": "effective"}

    def arrange(self, rows: list[Row]) -> Iterable[Row]:
        """Tandems go before the offices behind them, and dated changes last."""
        tandems = {cells.code(row.cells["office"]): cells.code(row.cells.get("tandem", "")) for row in rows}

        depths = _depths(tandems)
        return sorted(rows, key=lambda row: (effective_order(row), depths[cells.code(row.cells["office"])]))

    def load(self, row: Row) -> None:
        office_named = self.named(Office.objects.all(), "clli")
        homing = self.given(
            row,
            Office,
            v=cells.whole,
            h=cells.whole,
            tandem=office_named,
            billing_percent=cells.percent,
            zone=zone_name,
        )
        if effective := row.optional("effective", cells.day):
            office = row.get("office", office_named)
            check_undated(
                self,
                row,
                office,
                carrier=self.named(Carrier.objects.all(), "code"),
                state=state,
                time_zone=str,
                lata=identifier("LATA"),
            )
            before = office.homing_on(effective)
            kept = {
                field: getattr(before, field) for field in ("v", "h", "tandem", "billing_percent", "zone")
            }
            change_store(
                self, row, OfficeChange, {"office": office, "effective_date": effective}, kept | homing
            )
            return
        values = {
            "carrier": row.get("carrier", self.named(Carrier.objects.all(), "code")),
            "state": row.get("state", state),
            "time_zone": row.get("time_zone", str),
            **self.given(row, Office, name=str, lata=identifier("LATA")),
        }
        self.upsert(row, Office, {"clli": row.get("office", cells.code)}, values | homing)


class Customers(Table):
    name = "customers"
    model = Customer
    columns = ("customer", "address")
    optional = ("acna",)
    key = "customer"
    column_of = {"name": "customer"}

    def load(self, row: Row) -> None:
        values = self.given(row, Customer, address=str, acna=identifier("ACNA"))
        self.store(row, row.get("customer", customer_named), values)


class Routes(Table):
    """A row for each segment. The rows of one route must agree on what it carries."""

    name = "routes"
    model = Route
    columns = ("office", "route", "start", "from", "to")
    optional = (
        "calls",
        "trunk_groups",
        "customer",
        "end",
        "segment",
        "miles",
        "owner",
        "billing_percent",
        "overflow_percent",
    )
    key = "office, route and start"
    column_of = {
        "name": "route",
        "start_date": "start",
        "end_date": "end",
        "from_office": "from",
        "to_office": "to",
        "kind": "segment",
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._routes: list[Route] = []

    def arrange(self, rows: list[Row]) -> Iterable[Row]:
        """Routes that end come first, so that those which follow them find the way clear."""
        return sorted(rows, key=lambda row: not row.cells.get("end"))

    def load(self, row: Row) -> None:
        office_named = self.named(Office.objects.all(), "clli")
        key: dict[str, Any] = {
            "office": row.get("office", office_named),
            "name": " ".join(row.get("route", str).split()),
            "start_date": row.get("start", cells.day),
        }
        values = self.given(
            row,
            Route,
            calls=cells.one_of(Route.Calls.values),
            trunk_groups=str,
            overflow_percent=cells.percent,
            customer=self.named(Customer.objects.all(), "name"),
            end_date=cells.day,
        )
        counted = replace(self.count)
        route = self.upsert(row, Route, key, values)
        is_changed = self.count.changed > counted.changed
        self.count = counted  # A row counts once, as its segment.
        ends = {"from_office": row.get("from", office_named), "to_office": row.get("to", office_named)}
        values = self.given(
            row,
            Segment,
            kind=cells.one_of(Segment.Kind.values),
            miles=cells.whole,
            owner=self.named(Carrier.objects.all(), "code"),
            billing_percent=cells.percent,
        )
        segment = route.segments.filter(**ends).first() or Segment(route=route, **ends)
        self.store(row, segment, values, also_changed=is_changed)
        self._routes.append(route)

    def finish(self) -> None:
        for route in dict.fromkeys(self._routes):
            for warning in route.breaks():
                self.count.warn(warning)
