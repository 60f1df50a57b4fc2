"""Who may see and change billing accounts."""

from accesstariff.core.db.policies import Policy
from carriers.accounts.models import Account, AccountChange, AccountCic

POLICIES = [
    Policy(Account),
    Policy(AccountChange, part_of=Account),
    Policy(AccountCic, part_of=Account),
]
