from django.db import migrations

from billing.receivables.services.open_items import open_items_fill


class Migration(migrations.Migration):
    dependencies = [("receivables", "0002_past_items")]

    operations = [migrations.RunPython(open_items_fill, migrations.RunPython.noop)]
