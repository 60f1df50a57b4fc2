from datetime import date

from accesstariff.core.jobs import Outcome, daily
from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.values.words import counted
from billing.bank.services.matching import expected_credits_match


@daily("Bank credits that settle")
def match_expected(job: Job, *, day: str) -> Outcome:
    count = expected_credits_match(day=date.fromisoformat(day))
    return Outcome(f"{counted(count, 'credit')} settled.", link("bank_credit_changelist"))
