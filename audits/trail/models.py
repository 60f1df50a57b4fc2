from accesstariff.core.db.report_pages import ReportPage


class Change(ReportPage):
    """The change log, which is read from every other table."""

    class Meta(ReportPage.Meta):
        verbose_name_plural = "change log"
