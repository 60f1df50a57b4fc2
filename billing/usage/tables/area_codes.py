from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from billing.usage.models import AreaCode
from billing.usage.rules.places import ABROAD, built_in_area_codes
from carriers.directory.fields import STATES

_TERRITORIES = {"CNMI": "MP", "USVI": "VI", "PUERTO RICO": "PR", "GUAM": "GU", "AMERICAN SAMOA": "AS"}


class AreaCodes(Table):
    """NANPA's report of area codes. Only what differs from the built-in table is kept."""

    name = "npa_report"
    also_named = ("nanpa",)
    model = AreaCode
    columns = ("npa_id", "use", "assigned", "location", "country")
    key = "area code"
    column_of = {"code": "npa_id", "place": "location"}
    may_overflow = True  # as the report of 2018 does

    def load(self, row: Row) -> None:
        if self.user and self.user.carrier_limit is not None:
            raise row.refusal("npa_id", "Area codes are shared, and you work for only some carriers.")
        code = row.get("npa_id", cells.whole)
        location = cells.code(row.cells["location"])
        if cells.code(row.cells["use"]) != "G" or not location or not row.optional("assigned", cells.yes_no):
            return
        place = _TERRITORIES.get(location, location)
        if place not in STATES:
            if cells.code(row.cells["country"]) == "US":
                raise row.refusal("location", f"“{location}” is not a state's two-letter code.")
            place = ABROAD
        if built_in_area_codes().get(code) == place and not AreaCode.objects.filter(code=code).exists():
            self.count.skipped += 1
        else:
            self.upsert(row, AreaCode, {"code": code}, {"place": place})
