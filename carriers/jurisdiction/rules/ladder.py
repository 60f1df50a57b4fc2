"""The ladder: the escalating steps after a missed PIU report, from a letter to a demand for work papers."""

from carriers.jurisdiction.rules.procedure import Step
from carriers.tariffs.rules.terms.jurisdiction import MissingReportTerms


def ladder_steps(terms: MissingReportTerms) -> list[Step]:
    steps = [
        Step(
            "letter",
            "Certified letter mailed",
            "overdue",
            awaits="Mail the certified letter",
            has_letter=True,
        ),
        Step("letter-received", "Customer received the letter", "letter", until=("papers",)),
        Step(
            "designated",
            "PIU designated",
            "letter",
            terms.letter_days,
            clock="wait",
            awaits="Time for a report, before a PIU is designated",
            asks_percent=terms.own_figure,
        ),
    ]
    if terms.papers_days is None:
        return steps
    return [
        *steps,
        Step(
            "demand",
            "Demand for work papers mailed",
            "designated",
            awaits="Mail the demand for work papers",
            has_letter=True,
        ),
        Step("demand-received", "Customer received the demand", "demand", awaits="Record the return receipt"),
        Step(
            "papers",
            "Work papers arrived",
            "demand-received",
            terms.papers_days,
            awaits="Work papers from the customer",
            asks_percent=True,
        ),
        Step(
            "reviewed", "Work papers reviewed", "papers", terms.review_days, awaits="Review the work papers"
        ),
    ]
