"""Prints what a home holds, as JSON. Reading every row also shows that its stored values still load."""

import json
import os
from hashlib import sha256

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "accesstariff.settings"
django.setup()


def main():
    from django.apps import apps
    from django.conf import settings

    from accesstariff.core.db.guards import unguarded_models
    from billing.invoices.models import Invoice
    from billing.invoices.selectors import invoice_json

    ours = (model for model in apps.get_models() if model._meta.app_config.name in settings.PROJECT_APPS)
    files = (
        path
        for folder in ("attachments", "calls", "invoices")
        for path in (settings.HOME / folder).rglob("*")
    )
    inventory = {
        "rows": {model._meta.label: len(model._base_manager.all()) for model in ours if model._meta.managed},
        "invoices": {str(each.pk): invoice_json(each) | {"pdf": None} for each in Invoice.objects.all()},
        "unguarded": [model._meta.label for model in unguarded_models()],
        "files": {
            path.relative_to(settings.HOME).as_posix(): sha256(path.read_bytes()).hexdigest()[:16]
            for path in files
            if path.is_file()
        },
    }
    print(json.dumps(inventory, sort_keys=True))


main()
