from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_initial"),
        ("invoices", "0003_search_indexes"),
        ("receivables", "0004_carrier_limit_indexes"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AlterField(
            model_name="entry",
            name="recorded_at",
            field=models.DateTimeField(auto_now_add=True),
        ),
        migrations.AddIndex(
            model_name="delivery",
            index=models.Index(fields=["sent_at", "invoice"], name="deliveries_by_time"),
        ),
        migrations.AddIndex(
            model_name="delivery",
            index=models.Index(
                condition=models.Q(("error", "")), fields=["invoice", "error"], name="deliveries_sent"
            ),
        ),
        migrations.AddIndex(
            model_name="delivery",
            index=models.Index(
                condition=models.Q(("recipient", ""), _negated=True),
                fields=["recipient"],
                name="delivery_recipients",
            ),
        ),
        migrations.AddIndex(
            model_name="delivery",
            index=models.Index(
                condition=models.Q(("error", ""), _negated=True), fields=["id"], name="deliveries_failed"
            ),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["recorded_at", "account"], name="entry_accounts_by_time"),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(
                condition=models.Q(("reference", ""), _negated=True),
                fields=["reference"],
                name="entry_references",
            ),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(
                condition=models.Q(("check_number", ""), _negated=True),
                fields=["check_number"],
                name="entry_checks",
            ),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(
                condition=models.Q(("reason", ""), _negated=True), fields=["id"], name="entries_with_reasons"
            ),
        ),
    ]
