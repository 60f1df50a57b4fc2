"""Who may see and conduct audits of factors."""

from accesstariff.core.db.policies import Policy
from audits.factors.models import Audit, AuditStep, Comparison, PiuList

POLICIES = [
    Policy(Audit, has_files=True, is_never_deleted=True),
    Policy(AuditStep, part_of=Audit),
    Policy(Comparison),
    Policy(PiuList, has_files=True),
]
