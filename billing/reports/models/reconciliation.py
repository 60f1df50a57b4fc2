from billing.invoices.models import Invoice


class Reconciliation(Invoice):
    class Meta:
        app_label = "checks"
        proxy = True
        verbose_name_plural = "reconciliation"
        default_permissions = ["view"]
