"""Who may open the change log. Each row in it then goes by the policy of its own record."""

from accesstariff.core.db.policies import Shared
from audits.trail.models import Change

POLICIES = [
    Shared(Change),
]
