"""The steps of a filing as the desk offers them: when, to whom, and what each one asks."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from carriers.directory.models import User
from carriers.filings.models import Filing, FilingProfile
from carriers.filings.selectors.filings import may_change
from carriers.filings.services import workflow

Status = Filing.Status


@dataclass(frozen=True)
class Step:
    name: str
    label: str
    service: Callable[..., None]
    statuses: Collection[str]
    permissions: Collection[str]  # any one of them
    lead: str
    asks: dict[str, str] = field(default_factory=dict)
    is_forward: bool = False

    def allows(self, user: User) -> bool:
        return any(user.has_perm(f"filings.{action}_filing") for action in self.permissions)


_STEPS = [
    Step(
        *("submit", "Send for review", workflow.filing_submit, [Status.DRAFT], ["change"]),
        lead="The sheets are locked until someone approves the filing or returns it.",
        is_forward=True,
    ),
    Step(
        *("approve", "Approve", workflow.filing_approve, [Status.DRAFT, Status.REVIEW], ["approve"]),
        lead="You approve the sheets as they stand, with any warnings below.",
        is_forward=True,
    ),
    Step(
        *("file", "Record as filed", workflow.filing_file, [Status.APPROVED], ["file"]),
        lead="Send the package to the commission, then record it here. A copy is kept with the filing.",
        asks={"day": "Received by the commission on"},
        is_forward=True,
    ),
    Step(
        *("accept", "Record acceptance", workflow.filing_accept, Filing.PENDING, ["file"]),
        lead="This cannot be undone. The sheets bill from their effective date, and if days after it are "
        "already billed, the next bill corrects them.",
        asks={"day": "Accepted on", "effective_date": "Effective", "uploads": "Stamped copy"},
        is_forward=True,
    ),
    Step(
        *("suspend", "Record suspension", workflow.filing_suspend, Filing.PENDING, ["file"]),
        lead="The commission has put the filing off while it investigates. The present sheets stay in force.",
        asks={"effective_date": "Suspended until"},
    ),
    Step(
        *("defer", "Defer", workflow.filing_defer, Filing.PENDING, ["file"]),
        lead="You have told the commission that the filing takes effect later.",
        asks={"day": "Notice given on", "effective_date": "New effective date"},
    ),
    Step(
        *("reject", "Record rejection", workflow.filing_reject, Filing.PENDING, ["file"]),
        lead="The sheets never take effect, and their revision numbers are free again.",
        asks={"day": "Rejected on", "uploads": "The commission's order", "note": "Its grounds"},
    ),
    Step(
        *("return", "Return to draft", workflow.filing_return, [Status.REVIEW, Status.APPROVED]),
        permissions=["change", "approve"],
        lead="The sheets can be edited again, and then need a fresh approval.",
        asks={"note": "What must change"},
    ),
    Step(
        *("amend", "Amend", workflow.filing_return, Filing.PENDING, ["file"]),
        lead="The filing becomes a draft again, to go in as substitute sheets. It keeps its filing date.",
        asks={"note": "What must change"},
    ),
    Step(
        *("drop", "Withdraw", workflow.filing_withdraw, [Status.DRAFT, Status.REVIEW, Status.APPROVED]),
        permissions=["change"],
        lead="The filing is closed for good, and stays on record.",
        asks={"note": "Why"},
    ),
    Step(
        *("withdraw", "Withdraw", workflow.filing_withdraw, Filing.PENDING, ["file"]),
        lead="You have withdrawn the filing from the commission. It is closed for good, and stays on record.",
        asks={"note": "Why"},
    ),
]
STEPS = {step.name: step for step in _STEPS}


def open_steps(filing: Filing, user: User) -> list[Step]:
    """The steps that this user can take now."""
    if not may_change(user, filing):
        return []
    steps = {s.name: s for s in STEPS.values() if filing.status in s.statuses and s.allows(user)}
    needs_review = filing.status == Status.DRAFT and FilingProfile.of(filing.tariff).needs_second_person
    if needs_review or workflow.approval_bar(filing, user):
        steps.pop("approve", None)
    elif "approve" in steps:
        steps.pop("submit", None)
    return list(steps.values())
