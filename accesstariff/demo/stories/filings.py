"""A made-up tariff built by filings, and filings of the starter tariffs, at every stage."""

from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import Any

import yaml

from accesstariff.core.tables.loading import tables_load
from accesstariff.core.tables.reading import text_grid
from accesstariff.core.values.periods import Period, add_months
from accesstariff.demo import calls
from accesstariff.demo.year import Demo
from billing.runs.services import account_bill
from billing.usage.services import usage_import
from carriers.directory.models import User
from carriers.filings.models import Filing, FilingProfile
from carriers.filings.selectors import sheet_standing
from carriers.filings.services import drafting, workflow
from carriers.filings.services.founding import tariff_found
from carriers.filings.services.rate_table import rates_change
from carriers.tariffs.models import Rate, Tariff, Term

TARIFF = Path(__file__).parents[1] / "clearwater.yaml"
MONTHS_OF_CALLS = 2
SIGNED: dict[str, Any] = {"officer": "General Manager", "address": "PO Box 40\nAlder Flat, ID 83500"}


class Office:
    """An analyst who drafts and files, and a manager who approves. Neither can log in."""

    def __init__(self) -> None:
        self.analyst, self.manager = (
            User.objects.get_or_create(username=name)[0] for name in ("tariff-analyst", "tariff-manager")
        )

    def begin(self, code: str, number: str, issued: date, reason: str, rates: str = "") -> Filing:
        dates = {"issued_date": issued, "effective_date": issued + timedelta(30)}
        tariff = Tariff.objects.get(code=code)
        filing = drafting.filing_create(
            tariff=tariff, user=self.analyst, number=number, reason=reason, **dates, **SIGNED
        )
        if rates:
            rows = text_grid("rates", "rates", f"rate,amount\n{rates}").rows(["rate", "amount"])
            rates_change(filing=filing, rows=rows, user=self.analyst)
        return filing

    def reword(self, filing: Filing, number: str, *changes: tuple[str, str]) -> None:
        text = revision.text_to_revise if (revision := sheet_standing(filing, number).revision) else ""
        for old, new in changes:
            text = text.replace(old, new)
        drafting.sheet_save(filing=filing, number=number, text=text, user=self.analyst)

    def file(self, filing: Filing) -> None:
        workflow.filing_submit(filing=filing, user=self.analyst)
        workflow.filing_approve(filing=filing, user=self.manager)
        workflow.filing_file(filing=filing, user=self.analyst, day=filing.issued_date)

    def see_through(self, filing: Filing) -> None:
        self.file(filing)
        workflow.filing_accept(filing=filing, user=self.analyst, day=filing.effective_date)


def begin(demo: Demo) -> None:
    office = Office()
    office.see_through(_clearwater(office, add_months(demo.today, -24)))
    FilingProfile.objects.filter(tariff__code="clearwater").update(is_published=True)
    reason = "This lowers premium local switching, in step with the Company's interstate rate."
    issued = add_months(demo.today, -4) - timedelta(16)
    office.see_through(office.begin("ctc", "ID-A14", issued, reason, "switching-ls2,0.01650"))


def end(demo: Demo) -> None:
    office = Office()
    today = demo.today
    reason = "This raises the charge for installation, which no longer covers the technician's time."
    rejected = office.begin("clearwater", "2", add_months(today, -7), reason, "installation,340.00")
    office.file(rejected)
    grounds = "No cost study supports the increase."
    workflow.filing_reject(filing=rejected, user=office.analyst, day=rejected.effective_date, note=grounds)

    reason = "This ends call records on tape, which no customer has ordered in ten years."
    pending = office.begin("clearwater", "3", today - timedelta(12), reason)
    drafting.sheet_withdraw(filing=pending, number="8", user=office.analyst)
    office.file(pending)

    reason = "This lowers originating switching, raises the DS1 entrance facility, and amends a rule."
    draft = office.begin(
        "clearwater", "4", today + timedelta(7), reason, "switching-orig,0.018000\nentrance-ds1,155.00"
    )
    office.reword(draft, "3", ("two business days", "five business days"), ("the plant", "the facilities"))
    _clearwater_customer(demo)

    FilingProfile.objects.create(tariff=Tariff.objects.get(code="united"), check_sheet_number="")
    reason = "This brings terminating end office rates to zero, as the federal rules require."
    review = office.begin(
        "united", "WA-07", today + timedelta(3), reason, "local-switching-term,0.000000\ninterim-usf,0.000000"
    )
    workflow.filing_submit(filing=review, user=office.analyst)


def _clearwater_customer(demo: Demo) -> None:
    """Calls and a circuit, so that the draft has something to price."""
    months = Period(add_months(demo.today.replace(day=1), -MONTHS_OF_CALLS), demo.today.replace(day=1))
    tables: dict[str, list[list[Any]]] = {
        "carriers": [
            ["carrier", "name", "state", "remit_to", "email"],
            ["CLEARWATER", "Clearwater Valley Telephone", "ID", SIGNED["address"], "cabs@clearwater.example"],
        ],
        "offices": [
            ["office", "name", "carrier", "state", "time_zone"],
            ["ALFLIDAADS0", "Alder Flat", "CLEARWATER", "ID", "America/Boise"],
        ],
        "accounts": [
            ["account", "carrier", "customer", "cic", "tariff", "bill_day", "start", "piu"],
            ["V-100", "CLEARWATER", "Meridian Toll", "0704", "clearwater", 1, months.start, 40],
        ],
        "services": [
            ["account", "circuit", "rate", "quantity", "start"],
            ["V-100", "EF-1", "entrance-ds1", 1, months.start],
        ],
    }
    tables_load([demo.write(name, rows) for name, rows in tables.items()], user=demo.user)
    account = demo.account("V-100")
    rows = calls.calls(account, months, Random(2))
    usage_import(path=demo.write("clearwater-calls", [calls.HEADER, *rows]), user=demo.user)
    account_bill(account=account, day=months.end, issue=True, user=demo.user)


def _clearwater(office: Office, issued: date) -> Filing:
    written = yaml.safe_load(TARIFF.read_text(encoding="utf-8"))
    filing = tariff_found(
        tariff=Tariff(**written["tariff"]),
        user=office.analyst,
        number="1",
        issued_date=issued,
        effective_date=issued + timedelta(30),
        reason="This is the Company's first access tariff.",
        **SIGNED,
    )
    for sheet in written["sheets"]:
        rates = [Rate(**rate) for rate in sheet.pop("rates", [])]
        terms = [Term(**term) for term in sheet.pop("terms", [])]
        drafting.sheet_save(filing=filing, user=office.analyst, rates=rates, terms=terms, **sheet)
    return filing
