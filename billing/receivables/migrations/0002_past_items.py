import datetime

import django.db.models.deletion
from django.db import migrations, models

import accesstariff.core.fields


class Migration(migrations.Migration):
    dependencies = [("receivables", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="openitem",
            name="since",
            field=models.DateField(default=datetime.date.min),
            preserve_default=False,
        ),
        migrations.CreateModel(
            name="PastItem",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(blank=True, max_length=80)),
                ("bill_date", models.DateField(null=True)),
                ("due_date", models.DateField(null=True)),
                ("undisputed", accesstariff.core.fields.MoneyField()),
                ("disputed", accesstariff.core.fields.MoneyField(default=0)),
                ("since", models.DateField()),
                ("until", models.DateField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="past_items",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
                "indexes": [
                    models.Index(
                        fields=["until", "since", "account", "due_date", "undisputed", "disputed"],
                        name="past_items_by_day",
                    )
                ],
            },
        ),
    ]
