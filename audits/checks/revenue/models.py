from billing.invoices.models import Invoice


class RevenueReport(Invoice):
    class Meta:
        proxy = True
        verbose_name_plural = "revenue and minutes"
        default_permissions = ["view"]
