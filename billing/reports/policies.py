"""Who may open the reports. Each report limits its own figures to the user's carriers."""

from accesstariff.core.db.policies import Policy, Shared
from billing.reports.models.journal import AccountCode, Journal
from billing.reports.models.reconciliation import Reconciliation
from billing.reports.models.revenue import RevenueReport, RevenueSum

POLICIES = [
    Policy(AccountCode),
    Policy(RevenueSum),
    Shared(Journal),
    Shared(Reconciliation),
    Shared(RevenueReport),
]
