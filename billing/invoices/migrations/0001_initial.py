import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import accesstariff.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_initial"),
        ("directory", "0001_initial"),
        ("tariffs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="InvoiceCounter",
            fields=[
                (
                    "carrier",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="directory.carrier",
                    ),
                ),
                ("next_number", models.PositiveIntegerField(default=1)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Invoice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(blank=True, db_index=True, max_length=40)),
                (
                    "status",
                    models.CharField(
                        choices=[("draft", "Draft"), ("issued", "Issued"), ("void", "Void")],
                        default="draft",
                        max_length=8,
                    ),
                ),
                ("start_date", models.DateField(verbose_name="usage from")),
                ("bill_date", models.DateField(db_index=True)),
                ("mailed_date", models.DateField(verbose_name="mailed")),
                ("due_date", models.DateField(db_index=True, verbose_name="due")),
                ("recurring", accesstariff.core.fields.MoneyField(verbose_name="monthly charges")),
                ("one_time", accesstariff.core.fields.MoneyField(verbose_name="one-time charges")),
                ("usage", accesstariff.core.fields.MoneyField()),
                ("adjustments", accesstariff.core.fields.MoneyField()),
                ("late_charges", accesstariff.core.fields.MoneyField()),
                (
                    "taxes",
                    accesstariff.core.fields.MoneyField(default=0, verbose_name="taxes and surcharges"),
                ),
                ("total", accesstariff.core.fields.MoneyField(verbose_name="new charges")),
                ("previous_balance", accesstariff.core.fields.MoneyField()),
                ("heading", models.JSONField(editable=False)),
                ("activity", models.JSONField(editable=False)),
                ("summary", models.JSONField(editable=False)),
                ("factors", models.JSONField(editable=False)),
                ("usage_batch", models.BigIntegerField(help_text="The last import of calls that it saw.")),
                (
                    "fingerprint",
                    models.CharField(help_text="Changes whenever its content does.", max_length=64),
                ),
                ("issued_at", models.DateTimeField(db_index=True, null=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="invoices",
                        to="accounts.account",
                    ),
                ),
                (
                    "issued_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-bill_date", "-pk"],
                "default_permissions": ["view"],
            },
        ),
        migrations.CreateModel(
            name="InvoiceLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("section", models.CharField(max_length=16)),
                ("key", models.TextField()),
                ("heading", models.TextField(blank=True)),
                ("description", models.TextField()),
                ("amount", accesstariff.core.fields.MoneyField()),
                ("steps", models.JSONField(editable=False)),
                ("period", models.JSONField(editable=False, null=True)),
                ("jurisdiction", models.CharField(blank=True, max_length=12)),
                ("office", models.CharField(blank=True, max_length=20)),
                ("rate_code", models.CharField(blank=True, max_length=64, verbose_name="rate")),
                ("quantity", accesstariff.core.fields.ExactField(null=True)),
                ("unit", models.CharField(blank=True, max_length=40)),
                ("multiplier", models.TextField(blank=True)),
                ("price", accesstariff.core.fields.ExactField(null=True)),
                ("citation", models.TextField(blank=True)),
                ("factors", models.JSONField(editable=False)),
                ("calls", models.JSONField(editable=False, null=True)),
                ("origin", models.JSONField(editable=False, null=True)),
                (
                    "corrects",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="corrections",
                        to="invoices.invoice",
                    ),
                ),
                (
                    "federal_revision",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.sheetrevision",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="lines",
                        to="invoices.invoice",
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.sheetrevision",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(
                fields=[
                    "status",
                    "bill_date",
                    "id",
                    "recurring",
                    "one_time",
                    "usage",
                    "adjustments",
                    "late_charges",
                    "taxes",
                ],
                name="invoices_by_date",
            ),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["status", "mailed_date", "total"], name="invoices_by_mailing"),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "void"), _negated=True),
                fields=("account", "bill_date"),
                name="one_bill_a_date",
            ),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(
                condition=models.Q(("number", ""), _negated=True),
                fields=("number",),
                name="one_bill_a_number",
            ),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("number", ""), ("status", "draft")),
                    models.Q(("status", "draft"), ("number", ""), _connector="OR", _negated=True),
                    _connector="OR",
                ),
                name="numbered_when_issued",
            ),
        ),
    ]
