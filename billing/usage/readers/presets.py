"""Known layouts, from which a new profile starts. docs/file-formats.md says what each was checked against."""

from dataclasses import dataclass, field
from typing import Any

from billing.usage.models import Profile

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


METASWITCH = Preset(
    "Metaswitch XML",
    Shape.XML,
    _places(
        "start=IcSeizeTime answer=ConnectTime release=ReleaseTime call_id=@correlator status=@testcall "
        "calling=OrigParty/CallingPartyAddr called=RoutingInfo/DestAddr charge_number=OrigParty/ChargeAddr "
        "trunk=OrigParty/TrunkGroup/TrunkGroupId trunk_out=TermParty/TrunkGroup/TrunkGroupId"
    ),
    {"record_element": "Call"},
    ({"field": "status", "values": "true", "exclude": "Test call"},),
)
# A long call has a record each day, and then a Normal one for all of it.
_NOT_NORMAL = {"field": "status", "test": "not is", "values": "Normal", "exclude": "Not a whole call"}
BROADWORKS = Preset(
    "BroadWorks CSV",
    Shape.NUMBERED,
    _places("call_id=1 status=3 direction=6 calling=7 called=9 start=10 answer=13 release=14 trunk=24"),
    {"time_zone": "UTC"},
    (_NOT_NORMAL,),
)
BROADWORKS_XML = Preset(
    "BroadWorks XML",
    Shape.XML,
    _places(
        "call_id=headerModule/recordId/eventCounter status=headerModule/type trunk=ipModule/route "
        "direction=basicModule/direction calling=basicModule/callingNumber called=basicModule/calledNumber "
        "start=basicModule/startTime answer=basicModule/answerTime release=basicModule/releaseTime"
    ),
    {"record_element": "cdrData", "time_zone": "UTC"},
    (_NOT_NORMAL,),
)
SANSAY = Preset(
    "Sansay",
    Shape.NUMBERED,
    _places("call_id=5 start=7 trunk=14 calling=16 called=18 trunk_out=33 status=52 seconds=57"),
    {"length_unit": Profile.Unit.MILLISECONDS},
    ({"field": "status", "values": "I", "exclude": "A route that was tried and given up"},),
)
KAMAILIO = Preset(
    "Kamailio cdrs",
    Shape.HEADER,
    _places(
        "start=call_start_time seconds=duration calling=src_username called=dst_username "
        "call_id=sip_call_id trunk=src_ip trunk_out=dst_domain"
    ),
)
