"""What has moved since a release, so that the names which that release stored or offered keep working.

When you move a module, a public name, a task or a page, add a line here and leave nothing at the old place.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import ModuleType

# The path of a module or a task in a release, and its path today. If it moves again, change the second and
# add a line below: the first line that leads to a task gives the name under which its jobs are stored.
PATHS = {
    "accesstariff.core.attaching": "accesstariff.core.output.attachments",
    "accesstariff.core.attachments": "accesstariff.core.web.attachments",
    "accesstariff.core.bulk": "accesstariff.core.db.bulk",
    "accesstariff.core.calculators": "accesstariff.core.web.calculators",
    "accesstariff.core.calendars": "accesstariff.core.values.calendars",
    "accesstariff.core.charts": "accesstariff.core.web.charts",
    "accesstariff.core.downloads": "accesstariff.core.output.downloads",
    "accesstariff.core.errors": "accesstariff.core.values.errors",
    "accesstariff.core.fields": "accesstariff.core.db.fields",
    "accesstariff.core.first_run": "accesstariff.core.web.first_run",
    "accesstariff.core.forms": "accesstariff.core.web.forms",
    "accesstariff.core.health": "accesstariff.core.web.health",
    "accesstariff.core.history": "accesstariff.core.db.history",
    "accesstariff.core.letters": "accesstariff.core.output.letters",
    "accesstariff.core.list_parts": "accesstariff.core.web.list_parts",
    "accesstariff.core.long_lists": "accesstariff.core.web.long_lists",
    "accesstariff.core.mail": "accesstariff.core.output.mail",
    "accesstariff.core.menu": "accesstariff.core.web.menu",
    "accesstariff.core.money": "accesstariff.core.values.money",
    "accesstariff.core.pdf": "accesstariff.core.output.pdf",
    "accesstariff.core.periods": "accesstariff.core.values.periods",
    "accesstariff.core.prepared": "accesstariff.core.db.grouping",
    "accesstariff.core.records": "accesstariff.core.db.records",
    "accesstariff.core.reports": "accesstariff.core.web.reports",
    "accesstariff.core.schema": "accesstariff.core.db.schema",
    "accesstariff.core.screens": "accesstariff.core.web.screens",
    "accesstariff.core.search": "accesstariff.core.web.search",
    "accesstariff.core.tables.cells": "accesstariff.core.values.cells",
    "accesstariff.core.tables.writing": "accesstariff.core.output.spreadsheets",
    "accesstariff.core.typed_json": "accesstariff.core.db.typed_json",
    "accesstariff.core.worker": "accesstariff.core.jobs.worker",
    "accesstariff.core.worklist": "accesstariff.core.web.worklist",
    "audits.checks.forms": "billing.reports.forms",
    "audits.checks.impact": "audits.impact",
    "audits.checks.impact.admin": "audits.impact.admin",
    "audits.checks.impact.api": "audits.impact.api",
    "audits.checks.impact.filing_checks": "audits.impact.filing_checks",
    "audits.checks.impact.models": "audits.impact.models",
    "audits.checks.impact.selectors": "audits.impact.selectors",
    "audits.checks.impact.services": "audits.impact.services",
    "audits.checks.impact.tasks": "audits.impact.tasks",
    "audits.checks.journal.admin": "billing.reports.admin.journal",
    "audits.checks.journal.api": "billing.reports.api.journal",
    "audits.checks.journal.models": "billing.reports.models.journal",
    "audits.checks.journal.selectors": "billing.reports.selectors.journal",
    "audits.checks.journal.tables": "billing.reports.tables",
    "audits.checks.received.admin": "audits.received.admin",
    "audits.checks.received.checking": "audits.received.rules.checking",
    "audits.checks.received.lines": "audits.received.rules.lines",
    "audits.checks.received.models": "audits.received.models",
    "audits.checks.received.selectors": "audits.received.selectors",
    "audits.checks.received.services": "audits.received.services",
    "audits.checks.reconciliation.admin": "billing.reports.admin.reconciliation",
    "audits.checks.reconciliation.api": "billing.reports.api.reconciliation",
    "audits.checks.reconciliation.dollars": "billing.reports.selectors.dollars",
    "audits.checks.reconciliation.equations": "billing.reports.rules.equations",
    "audits.checks.reconciliation.models": "billing.reports.models.reconciliation",
    "audits.checks.reconciliation.records": "billing.reports.selectors.records",
    "audits.checks.reconciliation.seconds": "billing.reports.selectors.seconds",
    "audits.checks.reconciliation.selectors": "billing.reports.selectors.reconciliation",
    "audits.checks.revenue.admin": "billing.reports.admin.revenue",
    "audits.checks.revenue.api": "billing.reports.api.revenue",
    "audits.checks.revenue.models": "billing.reports.models.revenue",
    "audits.checks.revenue.selectors": "billing.reports.selectors.revenue",
    "audits.checks.revenue.services": "billing.reports.services",
    "audits.checks.revenue.sums": "billing.reports.selectors.revenue_sums",
    "audits.checks.tables": "billing.reports.tables",
    "audits.checks.tasks.add_up_revenue": "billing.reports.tasks.add_up_revenue",
    "audits.checks.verifying.admin": "audits.checks.admin",
    "audits.checks.verifying.calls": "audits.checks.selectors.calls",
    "audits.checks.verifying.causes": "billing.corrections.selectors.causes",
    "audits.checks.verifying.documents": "audits.checks.selectors.documents",
    "audits.checks.verifying.findings": "audits.checks.models.findings",
    "audits.checks.verifying.models": "audits.checks.models.verifications",
    "audits.checks.verifying.prices": "audits.checks.selectors.prices",
    "audits.checks.verifying.selectors": "audits.checks.selectors.verification",
    "audits.checks.verifying.services": "audits.checks.services",
    "audits.checks.verifying.tasks": "audits.checks.tasks",
    "audits.checks.worklist": "billing.reports.worklist",
    "audits.factors.explanation": "audits.factors.selectors.explanation",
    "audits.factors.letters": "audits.factors.printing",
    "audits.factors.lists": "audits.factors.selectors.lists",
    "audits.factors.measures": "audits.factors.selectors.measures",
    "audits.trail.describing": "audits.trail.selectors.describing",
    "audits.trail.sources": "audits.trail.selectors.sources",
    "billing.invoices.documents": "billing.invoices.printing.documents",
    "billing.invoices.downloads": "billing.invoices.printing.downloads",
    "billing.invoices.explanation": "billing.invoices.selectors.explanation",
    "billing.invoices.layout": "billing.invoices.printing.layout",
    "billing.invoices.shares": "billing.invoices.selectors.shares",
    "billing.receivables.aging_api": "billing.receivables.api.aging",
    "billing.receivables.arithmetic": "billing.receivables.rules",
    "billing.receivables.arithmetic.disputes": "billing.receivables.rules.disputes",
    "billing.receivables.arithmetic.due_dates": "billing.receivables.rules.due_dates",
    "billing.receivables.arithmetic.interest": "billing.receivables.rules.interest",
    "billing.receivables.arithmetic.late_charges": "billing.receivables.rules.late_charges",
    "billing.receivables.arithmetic.settlement": "billing.receivables.rules.settlement",
    "billing.receivables.letters": "billing.receivables.printing",
    "billing.receivables.statement": "billing.receivables.selectors.statement",
    "billing.receivables.taxes": "billing.receivables.selectors.taxes",
    "billing.runs.drafting": "billing.runs.selectors.drafting",
    "billing.runs.facts": "billing.runs.selectors.facts",
    "billing.runs.first_steps": "billing.runs.worklist.guide",
    "billing.runs.review": "billing.runs.selectors.review",
    "billing.runs.voiding": "billing.runs.services.voiding",
    "billing.summaries.arithmetic": "billing.summaries.rules",
    "billing.summaries.arithmetic.assumed": "billing.summaries.rules.assumed",
    "billing.summaries.arithmetic.estimates": "billing.summaries.rules.estimates",
    "billing.summaries.arithmetic.meet_points": "billing.summaries.rules.meet_points",
    "billing.summaries.arithmetic.resale": "billing.summaries.rules.resale",
    "billing.summaries.arithmetic.sharing": "billing.summaries.rules.sharing",
    "billing.summaries.arithmetic.studies": "billing.summaries.rules.studies",
    "billing.usage.calls": "billing.usage.selectors.calls",
    "billing.usage.inbox": "billing.usage.services.inbox",
    "billing.usage.kinds": "billing.usage.rules.kinds",
    "billing.usage.offpeak": "billing.usage.rules.offpeak",
    "billing.usage.places": "billing.usage.rules.places",
    "billing.usage.preview": "billing.usage.selectors.preview",
    "billing.usage.store.lanes": "billing.usage.store.background",
    "billing.usage.suspense": "billing.usage.selectors.suspense",
    "billing.usage.totals": "billing.usage.rules.totals",
    "carriers.accounts.letters": "carriers.accounts.printing",
    "carriers.directory.admin.user_forms": "carriers.directory.forms",
    "carriers.directory.dates": "accesstariff.core.db.dates",
    "carriers.directory.mileage": "carriers.directory.rules.mileage",
    "carriers.directory.roles": "carriers.directory.services.roles",
    "carriers.directory.states": "carriers.directory.fields",
    "carriers.directory.tokens": "carriers.directory.services.tokens",
    "carriers.filings.check_sheet": "carriers.filings.selectors.check_sheet",
    "carriers.filings.documents.acceptance": "carriers.documents.services.acceptance",
    "carriers.filings.documents.admin": "carriers.documents.admin",
    "carriers.filings.documents.api": "carriers.documents.api",
    "carriers.filings.documents.forms": "carriers.documents.forms",
    "carriers.filings.documents.management": "carriers.documents.management",
    "carriers.filings.documents.management.commands": "carriers.documents.management.commands",
    "carriers.filings.documents.management.commands.import_tariff": "carriers.documents.management.commands.import_tariff",
    "carriers.filings.documents.models": "carriers.documents.models",
    "carriers.filings.documents.placement": "carriers.documents.selectors.placement",
    "carriers.filings.documents.reader": "carriers.documents.readers",
    "carriers.filings.documents.reader.check_sheets": "carriers.documents.readers.check_sheets",
    "carriers.filings.documents.reader.checks": "carriers.documents.readers.checks",
    "carriers.filings.documents.reader.dates": "carriers.documents.readers.dates",
    "carriers.filings.documents.reader.extraction": "carriers.documents.readers.extraction",
    "carriers.filings.documents.reader.figures": "carriers.documents.rules.figures",
    "carriers.filings.documents.reader.headers": "carriers.documents.readers.headers",
    "carriers.filings.documents.reader.margins": "carriers.documents.readers.margins",
    "carriers.filings.documents.reader.pdf": "carriers.documents.readers.pdf",
    "carriers.filings.documents.reader.sequence": "carriers.documents.readers.sequence",
    "carriers.filings.documents.reader.sheets": "carriers.documents.readers.sheets",
    "carriers.filings.documents.reader.splitting": "carriers.documents.readers.splitting",
    "carriers.filings.documents.reader.word": "carriers.documents.readers.word",
    "carriers.filings.documents.selectors": "carriers.documents.selectors.documents",
    "carriers.filings.documents.services": "carriers.documents.services.review",
    "carriers.filings.documents.worklist": "carriers.documents.worklist",
    "carriers.filings.notice": "carriers.filings.selectors.notice",
    "carriers.filings.package": "carriers.filings.printing",
    "carriers.filings.proofs": "carriers.filings.selectors.proofs",
    "carriers.filings.regulation": "carriers.filings.services.regulation",
    "carriers.filings.steps": "carriers.filings.services.steps",
    "carriers.filings.symbols": "carriers.filings.selectors.symbols",
    "carriers.jurisdiction.books": "carriers.accounts.selectors.books",
    "carriers.jurisdiction.factors": "carriers.jurisdiction.rules.factors",
    "carriers.jurisdiction.ladder": "carriers.jurisdiction.rules.ladder",
    "carriers.jurisdiction.letters": "carriers.jurisdiction.printing",
    "carriers.jurisdiction.procedure": "carriers.jurisdiction.rules.procedure",
    "carriers.jurisdiction.reminders": "carriers.jurisdiction.services.reminders",
    "carriers.jurisdiction.reporting": "carriers.jurisdiction.rules.reporting",
    "carriers.jurisdiction.roll": "carriers.jurisdiction.selectors.statuses",
    "carriers.jurisdiction.standings": "carriers.jurisdiction.selectors.standings",
    "carriers.jurisdiction.steps": "carriers.jurisdiction.services.steps",
    "carriers.jurisdiction.tokens": "carriers.jurisdiction.services.tokens",
    "carriers.orders.arithmetic": "carriers.orders.rules",
    "carriers.orders.arithmetic.cancellation": "carriers.orders.rules.cancellation",
    "carriers.orders.arithmetic.construction": "carriers.orders.rules.construction",
    "carriers.orders.arithmetic.daily": "carriers.orders.rules.daily",
    "carriers.orders.arithmetic.deadlines": "carriers.orders.rules.deadlines",
    "carriers.orders.arithmetic.elements": "carriers.orders.rules.elements",
    "carriers.orders.arithmetic.interruptions": "carriers.orders.rules.interruptions",
    "carriers.orders.arithmetic.items": "carriers.orders.rules.items",
    "carriers.orders.arithmetic.labor": "carriers.orders.rules.labor",
    "carriers.orders.arithmetic.leaving": "carriers.orders.rules.leaving",
    "carriers.orders.arithmetic.one_time": "carriers.orders.rules.one_time",
    "carriers.orders.arithmetic.outages": "carriers.orders.rules.outages",
    "carriers.orders.arithmetic.prices": "carriers.orders.rules.prices",
    "carriers.orders.arithmetic.worked": "carriers.orders.rules.calculation",
    "carriers.orders.letters": "carriers.orders.printing",
    "carriers.orders.pricing": "carriers.orders.selectors.pricing",
    "carriers.orders.quotes": "carriers.orders.selectors.quotes",
    "carriers.orders.schedule": "carriers.orders.selectors.schedule",
    "carriers.orders.service_record": "carriers.orders.selectors.service_record",
    "carriers.tariffs.admin.base": "carriers.tariffs.policies",
    "carriers.tariffs.applicability": "carriers.tariffs.rules.applicability",
    "carriers.tariffs.book": "carriers.tariffs.rules.book",
    "carriers.tariffs.companies": "carriers.tariffs.selectors.companies",
    "carriers.tariffs.comparing": "carriers.tariffs.selectors.comparing",
    "carriers.tariffs.editing.provisions": "carriers.tariffs.forms.provisions",
    "carriers.tariffs.editing.rates": "carriers.tariffs.forms.rates",
    "carriers.tariffs.editing.sheets": "carriers.tariffs.forms.sheets",
    "carriers.tariffs.editing.terms": "carriers.tariffs.forms.terms",
    "carriers.tariffs.multipliers": "carriers.tariffs.rules.multipliers",
    "carriers.tariffs.numbering": "carriers.tariffs.rules.numbering",
    "carriers.tariffs.ownership": "carriers.tariffs.policies",
    "carriers.tariffs.rate_history": "carriers.tariffs.selectors.rate_history",
    "carriers.tariffs.rate_rows": "carriers.tariffs.readers.rate_rows",
    "carriers.tariffs.reading": "carriers.tariffs.selectors.reading",
    "carriers.tariffs.redline": "carriers.tariffs.rules.redline",
    "carriers.tariffs.searching": "carriers.tariffs.selectors.searching",
    "carriers.tariffs.terms": "carriers.tariffs.rules.terms",
    "carriers.tariffs.terms.base": "carriers.tariffs.rules.terms.base",
    "carriers.tariffs.terms.billing": "carriers.tariffs.rules.terms.billing",
    "carriers.tariffs.terms.factors": "carriers.tariffs.rules.terms.factors",
    "carriers.tariffs.terms.filing": "carriers.tariffs.rules.terms.filing",
    "carriers.tariffs.terms.jurisdiction": "carriers.tariffs.rules.terms.jurisdiction",
    "carriers.tariffs.terms.orders": "carriers.tariffs.rules.terms.orders",
    "carriers.tariffs.terms.other_usage": "carriers.tariffs.rules.terms.other_usage",
    "carriers.tariffs.terms.receivables": "carriers.tariffs.rules.terms.receivables",
    "carriers.tariffs.terms.services": "carriers.tariffs.rules.terms.services",
    "carriers.tariffs.terms.usage": "carriers.tariffs.rules.terms.usage",
}

# Public names that have left their module, which is given by its path today, and where each is now.
NAMES = {
    "audits.checks.tasks": {"add_up_revenue": "billing.reports.tasks:add_up_revenue"},
    "billing.bank.selectors.twins": {"credits_like": "billing.bank.selectors.near:credits_like"},
    "billing.receivables.services.ledger": {
        "lock": "billing.receivables.services.ledger:account_lock",
        "post": "billing.receivables.services.ledger:entries_post",
        "post_one": "billing.receivables.services.ledger:entry_post",
        "required": "billing.receivables.services.ledger:required_reason",
    },
    "billing.receivables.services.notices": {
        "BLOCK_REASON": "billing.receivables.services.order_block:BLOCK_REASON",
    },
    "billing.summaries.models.base": {"Lasting": "billing.summaries.models.base:DatedRecord"},
    "billing.summaries.selectors": {
        "days_heard": "billing.summaries.selectors.lost:days_heard",
        "days_still_lost": "billing.summaries.selectors.lost:days_still_lost",
    },
    "billing.usage.services.corrections": {"totals_refresh": "billing.usage.services.totals:totals_refresh"},
    "carriers.jurisdiction.services": {"State": "carriers.jurisdiction.models:FactorReport.State"},
    "carriers.orders.models.orders": {"OrderEvent": "carriers.orders.models.events:OrderEvent"},
    "carriers.orders.selectors": {"as_one_time": "carriers.orders.selectors.charge_items:as_stored"},
    "carriers.orders.services.steps": {"saved": "carriers.orders.services.steps:validate_and_save"},
    "carriers.tariffs.services": {
        "M": "accesstariff.core.db.records:M",
        "P": "carriers.tariffs.services.revisions:P",
        "unsaved_copy": "accesstariff.core.db.records:unsaved_copy",
    },
}

# Released packages whose modules have gone to several places.
EMPTIED = {
    "audits.checks.verifying",
    "audits.checks.reconciliation",
    "carriers.tariffs.editing",
    "audits.checks.received",
    "audits.checks.revenue",
    "audits.checks.journal",
    "carriers.filings.documents",
}

# The route of a page in a release, such as "admin/old/<int:pk>/", and the name of the page that serves it
# today. Holds, jobs and verifications store addresses.
ADDRESSES: dict[str, str] = {}


def path_today(released: str) -> str:
    """Where a function is now, whether it has moved alone, with its module, or not at all."""
    return _translated(released, PATHS)


def path_released(today: str) -> str:
    """Where a function was first."""
    return _translated(today, {new: old for old, new in reversed(PATHS.items())})


def _translated(dotted: str, table: dict[str, str]) -> str:
    module, _, name = dotted.rpartition(".")
    return table.get(dotted) or f"{table.get(module, module)}.{name}"


class ModuleWithMovedNames(SourceFileLoader):
    """Loads a module as usual, and has it answer for the names that have left it."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = self._moved

    def _moved(self, name: str) -> object:
        if name not in NAMES[self.name]:
            raise AttributeError(f"module {self.name!r} has no attribute {name!r}")
        return resolve_name(NAMES[self.name][name])


class MovedModules(MetaPathFinder, Loader):
    """Makes an import of a released path give the very module that is now elsewhere."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if fullname in PATHS:
            return ModuleSpec(fullname, self)
        if fullname in EMPTIED:
            return ModuleSpec(fullname, self, is_package=True)
        if fullname in NAMES:
            spec = PathFinder.find_spec(fullname, path, target)
            if spec and spec.origin:
                spec.loader = ModuleWithMovedNames(fullname, spec.origin)
            return spec
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in PATHS:
            sys.modules[module.__name__] = import_module(PATHS[module.__name__])


def moved_modules_install() -> None:
    """Each top-level package calls this, so that an old path works before Django is set up."""
    if not any(isinstance(finder, MovedModules) for finder in sys.meta_path):
        sys.meta_path.insert(0, MovedModules())
