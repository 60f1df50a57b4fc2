"""A small made-up business, built through the product's own services."""

import json
from datetime import date
from decimal import Decimal
from io import StringIO

from django.contrib.auth.models import Permission
from django.core.management import call_command

from carriers.accounts.models import Account, AccountCic
from carriers.directory.models import Carrier, Customer, Office, User
from carriers.tariffs.models import Tariff
from carriers.tariffs.services import folder_install, referenced_rate_enter
from tests.support import ROOT
from tests.support.starters import starter_copy


def day(text):
    return text if isinstance(text, date) else date.fromisoformat(text)


def tariff(code):
    """A starter, or one of the demo's `keystone` and `keystone-interstate`."""
    if not Tariff.objects.filter(code=code).exists():
        if code.startswith("keystone"):
            folder_install(path=ROOT / "accesstariff" / "demo" / code)
        else:
            starter_copy(code)
    return Tariff.objects.get(code=code)


def federal_rates(code, rates, effective="2020-01-01"):
    for rate, amount in rates.items():
        referenced_rate_enter(
            tariff=tariff(code).federal,
            code=rate,
            amount=Decimal(amount),
            effective_date=day(effective),
            source="Invented",
        )


def carrier(code="WEISER", **fields):
    """In `irec`, a carrier whose code is CUSTER files as Custer."""
    defaults = {"name": f"{code.title()} Telephone", "state": "ID"} | fields
    return Carrier.objects.get_or_create(code=code, defaults=defaults)[0]


def office(clli="CMBRIDAADS0", owner=None, **fields):
    defaults = {"state": "ID", "time_zone": "America/Boise", "v": 7000, "h": 7800} | fields
    return Office.objects.get_or_create(clli=clli, defaults={"carrier": owner or carrier(), **defaults})[0]


def account(under="ctc", number="A-100", start="2026-01-01", owner=None, cic="0701", piu=0, **fields):
    made = Account.objects.create(
        number=number,
        carrier=owner or carrier(),
        customer=Customer.objects.get_or_create(name="Juniper Long Distance")[0],
        tariff=tariff(under),
        start_date=day(start),
        piu=None if piu is None else Decimal(piu),
        **{"bill_day": day(start).day, "email": "access@juniper.example"} | fields,
    )
    AccountCic.objects.create(account=made, cic=cic)
    return made


def staff(name, *permissions, carriers=()):
    """A user with permissions such as "view_invoice"."""
    user = User.objects.create_user(name, password="password", is_staff=True)
    user.user_permissions.set(Permission.objects.filter(codename__in=permissions))
    user.carriers.set(carriers)
    return user


def command(*words):
    """Run a command with --json and return what it prints."""
    out = StringIO()
    call_command(*map(str, words), "--json", stdout=out, stderr=StringIO())
    return json.loads(out.getvalue())
