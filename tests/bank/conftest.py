import pytest

from tests.support import business
from tests.support.receivables import billed


@pytest.fixture
def account(db, no_pdfs):
    """Under ctc, at 18% a year. It owes $1,000 on WEISER-000001, dated February 10 and due on March 10."""
    made = business.account("ctc", start="2026-01-10")
    billed(made, "2026-02-10", "1000")
    return made


@pytest.fixture
def second(account):
    """The same customer's. It owes $400 on WEISER-000002."""
    made = business.account("ctc", "A-200", start="2026-01-10", cic="0702")
    billed(made, "2026-02-10", "400")
    return made


@pytest.fixture
def affiliate(account):
    """Another carrier's. It owes $300 on CUSTER-000001."""
    made = business.account("ctc", "C-100", start="2026-01-10", owner=business.carrier("CUSTER"))
    billed(made, "2026-02-10", "300")
    return made
