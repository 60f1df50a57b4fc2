from accesstariff.core.models import Job


class Change(Job):
    """Gives the change log its screen and its permission. The log itself is read from every other table."""

    class Meta:
        proxy = True
        verbose_name_plural = "change log"
        default_permissions = ["view"]
