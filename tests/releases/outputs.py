"""The keys that commands print with --json, found by running them on an empty home."""

import json
from contextlib import suppress
from io import StringIO

from django.conf import settings
from django.core.management import call_command

from tests.support import documents
from tests.support.calls import calls_text

FILES = {
    "carriers.csv": "carrier,name,state\nWEISER,Weiser Telephone,ID\n",
    "offices.csv": "office,carrier,state,time_zone\nCMBRIDAADS0,WEISER,ID,America/Boise\n",
    # The second is held, because it bills interstate minutes and no federal rate is known.
    "accounts.csv": (
        "account,carrier,customer,cic,tariff,bill_day,start,piu,interstate,email\n"
        "A-1,WEISER,Juniper,0701,ctc,1,2026-01-01,0,no,access@juniper.example\n"
        "A-2,WEISER,Larkspur,0702,ctc,1,2026-01-01,50,yes,access@larkspur.example\n"
    ),
    "calls.csv": calls_text({}, {"cic": "0702"}, {"cic": "0999"}),
}
QUOTES = [
    "due --tariff ctc --bill-date 2025-02-15",
    "interest --tariff ctc --amount 5000 --due 2025-03-14 --paid 2025-04-03",
    "outage --tariff ctc --service dedicated --monthly 296.65 --minutes 46",
    "cancellation --tariff ctc --charges 259.21 --ordered 2026-01-12 --service-date 2026-02-10 "
    "--cancelled 2026-01-28 --cost 750",
]


def printed_keys(folder):
    """`demo` and `restore` need a home to themselves. Their own tests read their keys."""
    for name, text in FILES.items():
        (folder / name).write_text(text)
    (folder / "tariff.pdf").write_bytes(documents.as_pdf())
    keys = {
        *_run("add_tariff", "ctc"),
        *_run("load", *(folder / f"{name}.csv" for name in ("carriers", "offices", "accounts"))),
        *_run("import_usage", folder / "calls.csv"),
        *_run("bill", "--date", "2026-02-01", "--issue"),
        *_run("invoices"),
        *_run("remind", "--date", "2026-04-01"),
        *_run("import_tariff", folder / "tariff.pdf", "--code", "larkspur"),
        *_run("backup", folder / "backup.zip"),
    }
    for calculator, *flags in map(str.split, QUOTES):
        keys.update(_run(f"quote {calculator}", *flags))
    next(settings.HOME.glob("invoices/*/*.pdf")).unlink()  # so that there is a problem to print
    keys.update(_run("verify"))
    return sorted(keys)


def _run(command, *words):
    out = StringIO()
    with suppress(SystemExit):
        call_command(*command.split(), *map(str, words), "--json", stdout=out, stderr=StringIO())
    return _keys(f"{command} prints ", json.loads(out.getvalue()))


def _keys(path, value):
    if isinstance(value, dict):
        for key, below in value.items():
            yield from _keys(f"{path}.{key}", below)
    elif isinstance(value, list):
        yield f"{path}: list"
        for below in value:
            yield from _keys(f"{path}[]", below)
    else:
        yield f"{path}: {type(value).__name__}"
