from billing.invoices.models import Invoice


class Reconciliation(Invoice):
    class Meta:
        proxy = True
        verbose_name_plural = "reconciliation"
        default_permissions = ["view"]
