"""Filings, taken through the product's own steps."""

from accesstariff.core.tables.reading import text_grid
from carriers.directory.models import User
from carriers.filings.checks import filing_findings
from carriers.filings.selectors.proofs import proofs
from carriers.filings.services import drafting, workflow
from carriers.filings.services.founding import tariff_found
from carriers.filings.services.rate_table import rates_change
from carriers.tariffs.models import Tariff
from tests.support import business, calls
from tests.support.business import day

DRAFTING = [
    "view_tariff",
    "view_filing",
    "add_filing",
    "change_filing",
    "view_study",
    "add_study",
    "view_job",
]


def person(name):
    rights = {"analyst": [*DRAFTING, "file_filing"], "manager": [*DRAFTING, "approve_filing"]}
    return User.objects.filter(username=name).first() or business.staff(name, *rights[name])


def _details(number, issued, effective):
    dates = {"issued_date": day(issued), "effective_date": day(effective)}
    return {"number": number, "reason": "To revise rates.", "officer": "General Manager", **dates}


def draft(code="ctc", number="26-1", issued="2026-01-02", effective="2026-02-15", rates=None, **details):
    details = _details(number, issued, effective) | details
    filing = drafting.filing_create(tariff=business.tariff(code), user=person("analyst"), **details)
    if rates:
        paste(filing, "rate,amount\n" + "\n".join(f"{rate},{amount}" for rate, amount in rates.items()))
    return filing


def founded(sheets, code="own", source=None, state="ID"):
    """The first filing of a new tariff whose sheets have these texts."""
    tariff = Tariff(code=code, name="Tariff No. 1", company="Alder Telephone", state=state)
    details = _details("1", "2024-01-02", "2024-03-01")
    filing = tariff_found(tariff=tariff, source=source, user=person("analyst"), **details)
    for number, text in sheets.items():
        write(filing, number, title="Rules", text=text)
    return filing


def paste(filing, table, user=None):
    rows = text_grid("rates", "The table", table).rows(["rate", "amount"])
    return rates_change(filing=filing, rows=rows, user=user or person("analyst"))


def write(filing, number, **contents):
    return drafting.sheet_save(filing=filing, number=number, user=person("analyst"), **contents)


def filed(filing):
    workflow.filing_submit(filing=filing, user=person("analyst"))
    workflow.filing_approve(filing=filing, user=person("manager"))
    workflow.filing_file(filing=filing, user=person("analyst"), day=filing.issued_date)
    return filing


def accepted(filing, **options):
    if not filing.filed_date:
        filed(filing)
    workflow.filing_accept(filing=filing, user=person("analyst"), **{"day": filing.effective_date} | options)
    return filing


def letters(filing):
    """The margin symbols by sheet number, without the check sheet."""
    found = proofs(filing.contents())
    return {each.entry.revision.sheet.number: each.letters for each in found if not each.entry.is_check_sheet}


def findings(filing, topic):
    return [finding for finding in filing_findings(filing) if finding.topic == topic]


def revised(filing):
    """The filing's one sheet that is not a check sheet."""
    return filing.sheets.get(is_check_sheet=False)


def peak_minutes(*days):
    """Import 1,000 peak minutes on each of these weekdays."""
    calls.imported(*({"start": f"{each} 10:0{n}:00", "seconds": "6000"} for each in days for n in range(10)))
