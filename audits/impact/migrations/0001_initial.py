import django.db.models.deletion
from django.db import migrations, models

import accesstariff.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_initial"),
        ("filings", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Study",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("months", models.PositiveSmallIntegerField()),
                ("basis", models.TextField(help_text="Identifies the drafts that were priced.")),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="priced")),
                (
                    "filing",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="filings.filing"
                    ),
                ),
            ],
            options={
                "verbose_name": "revenue impact study",
                "verbose_name_plural": "revenue impact studies",
                "ordering": ["-pk"],
                "default_permissions": ["view", "add"],
            },
        ),
        migrations.CreateModel(
            name="StudyLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("bill_date", models.DateField()),
                ("rate_code", models.CharField(blank=True, max_length=64)),
                ("name", models.TextField(blank=True)),
                ("quantity", accesstariff.core.fields.ExactField(null=True)),
                ("unit", models.CharField(blank=True, max_length=40)),
                ("present", accesstariff.core.fields.MoneyField(default=0)),
                ("proposed", accesstariff.core.fields.MoneyField(default=0)),
                ("problem", models.TextField(blank=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="accounts.account"
                    ),
                ),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="lines", to="impact.study"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": [],
            },
        ),
    ]
