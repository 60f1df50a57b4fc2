"""The notice periods and federal caps that a new database starts with."""

from pathlib import Path

from django.apps import apps as installed_apps
from django.apps.registry import Apps
from django.db import transaction


@transaction.atomic
def regulation_install(*, apps: Apps = installed_apps, **_: object) -> None:
    """Fill the tables that are empty, so that an office's own edits outlast an upgrade."""
    import yaml  # Every command imports this module, and only `migrate` comes here.

    try:
        procedures = apps.get_model("filings", "Procedure").objects
        caps = apps.get_model("filings", "RateCap").objects
    except LookupError:  # migrated to a point before these tables
        return
    shipped = yaml.safe_load(Path(__file__).with_suffix(".yaml").read_text(encoding="utf-8"))
    if not procedures.exists():
        for entry in shipped["procedures"]:
            periods = entry.pop("notice")
            procedure = procedures.create(**entry)
            for period in periods:
                procedure.periods.create(**period)
    if not caps.exists():
        for entry in shipped["caps"]:
            caps.create(**entry)
