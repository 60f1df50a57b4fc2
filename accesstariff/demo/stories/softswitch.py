"""Sawtooth tries out an Asterisk switch: a profile, a file backed out, a trunk and a call not billed."""

from datetime import datetime, time, timedelta
from typing import Any

from accesstariff.demo.year import Demo
from billing.usage.models import Rule
from billing.usage.selectors import suspended
from billing.usage.services import call_set_aside, file_back_out, files_import, lots_write_off, profile_start

ROUTES = [
    ("SIP/101", "SIP/juniper", "2085550101", "5035550142"),
    ("SIP/juniper", "SIP/102", "8015550117", "2085550102"),
    ("SIP/101", "SIP/102", "2085550101", "2085550102"),
    ("SIP/lab", "SIP/101", "2125550100", "2085550101"),
]


def end(demo: Demo) -> None:
    carrier = demo.account("S-100").carrier
    boise = carrier.offices.get(clli="BOISIDAADS0")
    trial = demo.write("Master-trial", _calls(demo, 8, 12))
    live = demo.write("Master", _calls(demo, 9, 40))
    profile = profile_start(name="Sawtooth Asterisk", sample=live, carrier=carrier)
    profile.file_pattern = "Master*.csv"
    profile.save()
    juniper = {"test": "begins", "values": "SIP/juniper", "cic": "0701", "route": "tandem"}
    local = {"test": "begins", "values": "208555", "and_test": "begins", "and_values": "208555"}
    rules: list[dict[str, Any]] = [
        {"field": "calling", "and_field": "called", "exclude": "Local calls", **local},
        {"field": "trunk_out", "direction": "O", **juniper},
        {"field": "trunk", "direction": "T", **juniper},
        {"field": "own_number", "test": "begins", "values": "208555", "office": boise},
    ]
    for rule in rules:
        Rule.objects.create(profile=profile, **rule)
    wrong, right = files_import(paths=[trial, live], user=demo.user).files
    file_back_out(file=wrong, reason="Trial calls from before the switch went live", user=demo.user)
    lots_write_off(lots=suspended().filter(batch__file=right), reason="The lab's test trunk", user=demo.user)
    call_set_aside(file=right, row=1, reason="The installer's own test call", user=demo.user)


def _calls(demo: Demo, hour: int, count: int) -> list[list[object]]:
    """Today's, so that they belong to no bill yet."""
    rows: list[list[object]] = []
    for at in range(count):
        channel, out, calling, called = ROUTES[at % len(ROUTES)]
        start = datetime.combine(demo.today, time(hour, at))
        seconds = 45 + 37 * at % 400
        ends = start + timedelta(seconds=seconds)
        call = [
            "",
            calling,
            called,
            "default",
            calling,
            f"{channel}-{at:08x}",
            f"{out}-{at + 64:08x}",
            "Dial",
        ]
        rows.append(
            [*call, out, start, start, ends, seconds, seconds, "ANSWERED", "BILLING", f"{hour}.{at}", ""]
        )
    return rows
