from billing.reports.api.journal import AccountCodes, JournalLines
from billing.reports.api.reconciliation import Equations
from billing.reports.api.revenue import Revenue

RESOURCES = [AccountCodes, JournalLines, Revenue, Equations]
