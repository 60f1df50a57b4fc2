from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_initial"),
        ("invoices", "0002_carrier_limit_indexes"),
        ("receivables", "0003_fill_past_items"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["entry_date", "account"], name="entry_accounts_by_date"),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["kind", "entry_date", "account"], name="entry_accounts_by_kind"),
        ),
    ]
