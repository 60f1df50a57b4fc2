from collections.abc import Iterator

from accesstariff.core.db.guards import unguarded_models
from audits.checks.models.findings import Finding


def guard_findings() -> Iterator[Finding]:
    for model in unguarded_models():
        records = model._meta.verbose_name_plural
        message = f"The database no longer refuses changes to final {records}. Run `accesstariff migrate`."
        yield Finding("guard", model._meta.db_table, message)
