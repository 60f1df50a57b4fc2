from accesstariff.core.db.report_pages import ReportPage


class Reconciliation(ReportPage):
    class Meta(ReportPage.Meta):
        app_label = "checks"
        verbose_name_plural = "reconciliation"
