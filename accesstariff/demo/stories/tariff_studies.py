"""The revenue impact of the filings in hand. It comes last, or other stories would put it out of date."""

from accesstariff.demo.year import Demo
from audits.impact.services import study_make
from carriers.filings.models import Filing


def end(demo: Demo) -> None:
    for filing in Filing.objects.filter(status__in=[Filing.Status.DRAFT, Filing.Status.REVIEW]):
        study_make(filing=filing, months=6, today=demo.today)
