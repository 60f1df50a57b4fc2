from django.apps import AppConfig
from django.db.models.signals import post_migrate

from carriers.filings.services.regulation import regulation_install


class FilingsConfig(AppConfig):
    name = "carriers.filings"

    def ready(self) -> None:
        post_migrate.connect(regulation_install, sender=self)
