from typing import Any, TextIO

from django.apps import AppConfig, apps
from django.db.models import Model
from django.db.models.signals import post_migrate, pre_delete, pre_save


class CorrectionsConfig(AppConfig):
    name = "billing.corrections"

    def ready(self) -> None:
        from billing.corrections.selectors.priced import priced_as

        for model in apps.get_models():
            if any(priced.is_previewed for priced in priced_as(model)):
                pre_save.connect(_before_save, model)
                pre_delete.connect(_before_delete, model)
        post_migrate.connect(_after_migrate, apps.get_app_config("runs"))


# These import late, because every command starts this app and few need the bill run.


def _before_save(sender: type[Model], instance: Model, **_: Any) -> None:
    from billing.corrections.services.previews import before_write

    before_write(sender, instance)


def _before_delete(sender: type[Model], instance: Model, **_: Any) -> None:
    from billing.corrections.services.previews import before_write

    before_write(sender, instance, is_deleted=True)


def _after_migrate(verbosity: int, stdout: TextIO | None = None, **_: Any) -> None:
    from accesstariff.core.commands import is_migrated
    from billing.corrections.services.upgrading import accounts_upgrade

    if not is_migrated():
        return
    found = accounts_upgrade()
    if found and verbosity and stdout:
        stdout.write(
            f"This release prices {found:,} of the issued bills differently. None is adjusted until staff "
            "decide, under Billing, Upgrade differences."
        )
