"""The steps of a filing as its page offers them: when, to whom, and what each one asks."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from carriers.directory.models import User
from carriers.filings.models import Filing, FilingProfile
from carriers.filings.selectors.filings import may_change
from carriers.filings.services import decisions, workflow

Status = Filing.Status


@dataclass(frozen=True)
class Step:
    name: str
    label: str
    service: Callable[..., None]
    statuses: Collection[str]
    permissions: Collection[str]  # any one of them
    lead: str  # the sentence above the step's form
    asks: dict[str, str] = field(default_factory=dict)  # the label of each field that it needs
    is_forward: bool = False  # it leads toward acceptance

    def allows(self, user: User) -> bool:
        return any(user.has_perm(f"filings.{action}_filing") for action in self.permissions)


_EFFECTIVE = {"effective_date": "Effective", "is_date_ordered": "The commission's order sets this date"}
_STEPS = [
    Step(
        name="submit",
        label="Send for review",
        service=workflow.filing_submit,
        statuses=[Status.DRAFT],
        permissions=["change"],
        lead="The sheets are locked until someone approves the filing or returns it.",
        is_forward=True,
    ),
    Step(
        name="approve",
        label="Approve",
        service=workflow.filing_approve,
        statuses=[Status.DRAFT, Status.REVIEW],
        permissions=["approve"],
        lead="You approve the sheets as they stand, with any warnings below.",
        is_forward=True,
    ),
    Step(
        name="file",
        label="Record as filed",
        service=workflow.filing_file,
        statuses=[Status.APPROVED],
        permissions=["file"],
        lead="Send the package to the commission, then record it here. A copy is kept with the filing.",
        asks={"day": "Received by the commission on"},
        is_forward=True,
    ),
    Step(
        name="accept",
        label="Record acceptance",
        service=workflow.filing_accept,
        statuses=Filing.PENDING,
        permissions=["file"],
        lead="The sheets bill from their effective date. If days after it are already billed, the next bill "
        "corrects them.",
        asks={"day": "Accepted on", **_EFFECTIVE, "uploads": "Stamped copy"},
        is_forward=True,
    ),
    Step(
        name="redate",
        label="Correct the dates",
        service=decisions.acceptance_correct,
        statuses=[Status.ACCEPTED],
        permissions=["file"],
        lead="For a date that was entered wrongly. Each sheet gets a corrected copy, and the next bill "
        "adjusts any period already billed. To change the tariff from another date, make a new filing.",
        asks={"day": "Accepted on", **_EFFECTIVE, "note": "What was wrong"},
    ),
    Step(
        name="undo",
        label="Undo the decision",
        service=decisions.decision_undo,
        statuses=[Status.ACCEPTED, Status.REJECTED],
        permissions=["file"],
        lead="For a decision that the commission did not make. The filing waits for its decision again. "
        "If its sheets have been billed, the next bill adjusts those periods.",
        asks={"note": "What was wrong"},
    ),
    Step(
        name="suspend",
        label="Record suspension",
        service=workflow.filing_suspend,
        statuses=Filing.PENDING,
        permissions=["file"],
        lead="The commission has put the filing off while it investigates. The present sheets stay in force.",
        asks={"effective_date": "Suspended until"},
    ),
    Step(
        name="defer",
        label="Defer",
        service=workflow.filing_defer,
        statuses=Filing.PENDING,
        permissions=["file"],
        lead="You have told the commission that the filing takes effect later.",
        asks={"day": "Notice given on", "effective_date": "New effective date"},
    ),
    Step(
        name="reject",
        label="Record rejection",
        service=workflow.filing_reject,
        statuses=Filing.PENDING,
        permissions=["file"],
        lead="The sheets never take effect, and their revision numbers are free again.",
        asks={"day": "Rejected on", "uploads": "The commission's order", "note": "Its grounds"},
    ),
    Step(
        name="return",
        label="Return to draft",
        service=workflow.filing_return,
        statuses=[Status.REVIEW, Status.APPROVED],
        permissions=["change", "approve"],
        lead="The sheets can be edited again, and then need a fresh approval.",
        asks={"note": "What must change"},
    ),
    Step(
        name="amend",
        label="Amend",
        service=workflow.filing_return,
        statuses=Filing.PENDING,
        permissions=["file"],
        lead="The filing becomes a draft again, to go in as substitute sheets. It keeps its filing date.",
        asks={"note": "What must change"},
    ),
    Step(
        name="drop",
        label="Withdraw",
        service=workflow.filing_withdraw,
        statuses=[Status.DRAFT, Status.REVIEW, Status.APPROVED],
        permissions=["change"],
        lead="The filing is closed for good, and stays on record.",
        asks={"note": "Why"},
    ),
    Step(
        name="withdraw",
        label="Withdraw",
        service=workflow.filing_withdraw,
        statuses=Filing.PENDING,
        permissions=["file"],
        lead="You have withdrawn the filing from the commission. It is closed for good, and stays on record.",
        asks={"note": "Why"},
    ),
]
STEPS = {step.name: step for step in _STEPS}


def open_steps(filing: Filing, user: User) -> list[Step]:
    """The steps that this user can take now."""
    if not may_change(user, filing):
        return []
    steps = {
        name: step for name, step in STEPS.items() if filing.status in step.statuses and step.allows(user)
    }
    needs_review = filing.status == Status.DRAFT and FilingProfile.of(filing.tariff).needs_second_person
    if needs_review or workflow.approval_bar(filing, user):
        steps.pop("approve", None)
    elif "approve" in steps:
        steps.pop("submit", None)
    return list(steps.values())
