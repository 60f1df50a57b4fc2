from dataclasses import replace
from typing import Any

from django.http import HttpResponseBase
from django.utils import timezone

from accesstariff.core.db.records import visible
from accesstariff.core.output.downloads import xlsx_download
from accesstariff.core.output.spreadsheets import Worksheet
from audits.impact.models import Study, StudyLine
from audits.impact.selectors import Effect, call_coverage, effects, staleness, whole_effect
from carriers.directory.models import User
from carriers.filings.printing import file_name

GROUPS = {"Customer": "account__customer__name", "Rate": "name"}


def study_download(study: Study, user: User) -> HttpResponseBase:
    lines = visible(study.lines.all(), user)
    priced = lines.filter(problem="")
    money = ["Present", "Proposed", "Change"]

    def cells(effect: Effect) -> list[Any]:
        return [effect.label, effect.present, effect.proposed, effect.change, effect.percent]

    sheets = [
        Worksheet(
            f"By {name.lower()}",
            [name, *money, "Percent"],
            map(cells, [*effects(priced, by), whole_effect(priced)]),
        )
        for name, by in (GROUPS | {"Month": "month"}).items()
    ]
    notes = filter(None, [call_coverage(study, priced), staleness(study, timezone.localdate())])
    sheets[0] = replace(sheets[0], rows=[*sheets[0].rows, [], *([note] for note in notes)])
    header = [
        "Customer",
        "Account",
        "Bill date",
        "Rate code",
        "Rate",
        "Quantity",
        "Unit",
        *money,
        "Not priced",
    ]
    detail = Worksheet("Detail", header, map(_detail, lines.select_related("account__customer")))
    return xlsx_download(file_name(study.filing, "revenue impact", "xlsx"), *sheets, detail)


def _detail(line: StudyLine) -> list[Any]:
    amounts = [None] * 3 if line.problem else [line.present, line.proposed, line.proposed - line.present]
    place = [line.account.customer.name, line.account.number, line.bill_date]
    return [*place, line.rate_code, line.name, line.quantity, line.unit, *amounts, line.problem]
