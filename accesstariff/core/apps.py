from collections.abc import Sequence

from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class CoreConfig(AppConfig):
    name = "accesstariff.core"

    def ready(self) -> None:
        pre_migrate.connect(_before_migrating, sender=self)
        post_migrate.connect(_after_migrating, sender=self)


def _before_migrating(plan: Sequence[object], **_: object) -> None:
    from accesstariff.core.db.guards import guards_drop

    if plan:  # `serve` migrates at each start, usually with nothing to do
        guards_drop()


def _after_migrating(**_: object) -> None:
    from accesstariff.core.db.guards import guards_install

    guards_install()
