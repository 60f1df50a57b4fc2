"""Bring the supplied federal rules up to date. Whatever an office has edited or deleted stays as it is."""

from django.db import migrations

TOLL_FREE = "47 CFR 51.907(i)-(k), 51.909(l)-(o), 51.911(e)"
# Each procedure's name, its usual notice, and the kind of carrier that it is for.
PROCEDURES = [
    ("FCC, streamlined", 15, ""),
    ("FCC, not streamlined, dominant carrier", 16, "price-cap"),
    ("FCC, not streamlined, non-dominant carrier", 1, "competitive"),
    ("FCC, not streamlined, carrier outside price caps", 35, "rate-of-return"),
]


def amend(apps, schema_editor):
    federal = apps.get_model("filings", "Procedure").objects.filter(state="").order_by("pk")
    for name, days, regulation in PROCEDURES:
        renamed = federal.filter(
            periods__change="other", periods__days=days, periods__citation__contains="61.58"
        )
        if procedure := federal.filter(name=name).first() or renamed.first():
            amend_procedure(procedure, regulation)
    amend_caps(apps.get_model("filings", "RateCap").objects)


def amend_procedure(procedure, regulation):
    was_without_minimum = regulation in ("", "competitive")
    if was_without_minimum and (procedure.minimum_days, procedure.citation) == (0, ""):
        procedure.minimum_days = 30
        procedure.citation = "47 CFR 61.59"
    procedure.spares_competitive = "61.59" in procedure.citation
    procedure.regulation = regulation
    procedure.save()
    if regulation == "":
        procedure.periods.filter(change="other", days=15).update(is_exact=True)
        procedure.periods.filter(change="reduction", days=7).update(is_exact=True)
    if regulation == "rate-of-return":
        procedure.periods.get_or_create(
            change="structure", defaults={"days": 45, "citation": "47 CFR 61.58(e)"}
        )


def amend_caps(caps):
    if not caps.exists():  # They are all supplied after the migrations.
        return
    step = {"regulation": "", "start_date": "2022-07-01"}
    caps.filter(element="query", limit="amount", amount="0.002224", **step).update(
        limit="halfway", amount="0.0002"
    )
    if caps.filter(element="toll-free-end-office").exists():
        halved = {"limit": "halfway", "amount": "0", "citation": TOLL_FREE}
        caps.get_or_create(element="toll-free-end-office", **step, defaults=halved)
    benchmark = {"start_date": "2013-07-01", "limit": "incumbent", "citation": "47 CFR 61.26, 51.911(c)"}
    caps.get_or_create(element="composite", regulation="competitive", defaults=benchmark)


class Migration(migrations.Migration):
    dependencies = [("filings", "0002_mirrors_and_federal_rules")]

    operations = [migrations.RunPython(amend, migrations.RunPython.noop)]
