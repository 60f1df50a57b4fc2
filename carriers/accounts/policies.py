"""Who may see and change billing accounts."""

from accesstariff.core.db.policies import Policy
from carriers.accounts.models import Account, AccountChange, AccountCic, AccountOcn

POLICIES = [
    Policy(Account),
    Policy(AccountChange, part_of=Account),
    Policy(AccountCic, part_of=Account),
    Policy(AccountOcn, part_of=Account),
]
