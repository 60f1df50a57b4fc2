from django.apps import AppConfig, apps
from django.db.models.signals import post_migrate


class DirectoryConfig(AppConfig):
    name = "carriers.directory"

    def ready(self) -> None:
        from carriers.directory.services.roles import roles_install

        # Only after the last app has its turn do all the permissions exist.
        last = [app for app in apps.get_app_configs() if app.models_module][-1]
        post_migrate.connect(roles_install, sender=last)
