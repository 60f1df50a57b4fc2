from django.db import migrations, models


def fill(apps, schema_editor):
    apps.get_model("receivables", "Entry").objects.update(posting_date=models.F("entry_date"))


class Migration(migrations.Migration):
    dependencies = [("receivables", "0007_mended_payments")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
