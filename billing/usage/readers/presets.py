"""Known layouts, from which a new profile starts."""

import re
from dataclasses import dataclass, field
from typing import Any

from accesstariff.core.values.cells import slug
from billing.usage.models import Profile
from billing.usage.readers.fields import TITLES
from billing.usage.readers.parts import Part

Shape = Profile.Shape


@dataclass(frozen=True)
class Preset:
    title: str
    shape: str
    columns: dict[str, str]
    settings: dict[str, str] = field(default_factory=dict)
    rules: tuple[dict[str, Any], ...] = ()


def _places(text: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in text.split())


ASTERISK = Preset(
    "Asterisk cdr_csv",
    Shape.NUMBERED,
    _places("calling=2 called=3 trunk=6 trunk_out=7 start=10 seconds=14 status=15 call_id=17"),
)
ASTERISK_CUSTOM = Preset(
    "Asterisk cdr_custom",
    Shape.NUMBERED,
    _places("calling=2 called=3 trunk=5 trunk_out=6 start=9 seconds=13 status=14 call_id=17"),
)
FREESWITCH = Preset(
    "FreeSWITCH",
    Shape.NUMBERED,
    _places("calling=2 called=3 trunk=4 start=5 seconds=9 status=10 call_id=11 other_leg=12 trunk_out=13"),
)
# Checked against neither the ATIS standard nor a real file. The codes for direction and route are assumed.
EMI = Preset(
    "EMI category 11",
    Shape.FIXED,
    _places(
        "status=1-6 start=7-12 calling=15-24 called=30-39 direction=40 trunk=41-44 cic=46-49 route=51 "
        "time=55-60 seconds=61-67 lata=100 feature_group=146 calling_lrn=157-166 called_lrn=172-181"
    ),
    {"times": Profile.Times.COMPACT, "length_unit": Profile.Unit.EMI},
    (
        {"field": "status", "test": "begins", "values": "20", "exclude": "EMI header or trailer"},
        {"field": "status", "test": "not begins", "values": "11", "exclude": "Not EMI category 11"},
        {"field": "direction", "values": "1", "direction": "O"},
        {"field": "direction", "values": "2", "direction": "T"},
        {"field": "route", "values": "0", "route": "direct"},
        {"field": "route", "values": "1", "route": "tandem"},
        {"field": "lata", "values": "1", "mark": "lata intralata"},
        {"mark": "lata interlata"},
    ),
)

_TIME = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d")
_EMI = re.compile(r"11\d{10}.{55}")
_SYNONYMS = {
    "start": "start_time start_stamp calldate call_date date_time timestamp connect_time date",
    "time": "time_of_day",
    "seconds": "billsec billable_seconds duration length",
    "calling": "calling_number calling_party ani src from from_number caller_id_number",
    "called": "called_number called_party dnis dst to to_number destination_number",
    "cic": "carrier_code carrier",
    "office": "clli switch end_office",
    "call_id": "uniqueid uuid record_id",
    "trunk": "trunk_group channel",
    "trunk_out": "dstchannel",
    "status": "disposition",
    "query": "query_type",
}


def preset_for(part: Part) -> Preset:
    """The known layout that the first rows fit, or else a guess from their header."""
    if any(_EMI.match(line) and part.delimiter not in line for line in part.head):
        return EMI
    rows = [row for row in part.head_cells if any(row)] or [[]]
    if not any(map(_TIME.fullmatch, rows[0])) or part.is_parquet:
        return _by_header(rows)
    for preset, widths in ((ASTERISK, range(16, 22)), (ASTERISK_CUSTOM, range(16, 22)), (FREESWITCH, [15])):
        first_time = next(at for at, cell in enumerate(rows[0], 1) if _TIME.fullmatch(cell))
        if len(rows[0]) in widths and str(first_time) == preset.columns["start"]:
            columns = {name: at for name, at in preset.columns.items() if int(at) <= len(rows[0])}
            return Preset(preset.title, preset.shape, columns)
    return Preset("a file without a header", Shape.NUMBERED, {})


def header_of(rows: list[list[str]]) -> list[str]:
    """The first of the fullest rows. Titles above it have fewer cells."""
    return max(rows, key=lambda row: sum(bool(cell.strip()) for cell in row), default=[])


def _by_header(rows: list[list[str]]) -> Preset:
    titles = {slug(title): title.strip() for title in header_of(rows)}
    columns = {}
    for name in TITLES:
        if known := [word for word in (name, *_SYNONYMS.get(name, "").split()) if word in titles]:
            columns[name] = titles[known[0]]
    return Preset("a table with a header", Shape.HEADER, columns)
