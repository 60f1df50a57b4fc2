import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import accesstariff.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_initial"),
        ("directory", "0001_initial"),
        ("jurisdiction", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Audit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(choices=[("piu", "PIU"), ("pvu", "PVU")], default="piu", max_length=3),
                ),
                (
                    "applies_to",
                    models.CharField(
                        choices=[
                            ("all", "All"),
                            ("originating", "Originating"),
                            ("terminating", "Terminating"),
                            ("toll-free", "Toll-free"),
                            ("facility", "Facility"),
                        ],
                        default="all",
                        max_length=12,
                    ),
                ),
                ("opened_date", models.DateField(verbose_name="opened")),
                ("reason", models.TextField(max_length=2000)),
                (
                    "reported",
                    accesstariff.core.fields.ExactField(
                        blank=True, null=True, verbose_name="factor in question"
                    ),
                ),
                (
                    "previous",
                    accesstariff.core.fields.ExactField(
                        blank=True, null=True, verbose_name="factor before it"
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="audits",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "ordering": ["-opened_date", "-pk"],
                "default_permissions": ["view", "add", "change"],
            },
        ),
        migrations.CreateModel(
            name="Comparison",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_date", models.DateField(verbose_name="usage from")),
                ("last_date", models.DateField(verbose_name="through")),
                ("reported", accesstariff.core.fields.ExactField(null=True, verbose_name="reported PIU")),
                ("measured", accesstariff.core.fields.ExactField(null=True, verbose_name="measured PIU")),
                (
                    "at_stake",
                    accesstariff.core.fields.MoneyField(
                        help_text="What those bills would gain at the measured PIU.", null=True
                    ),
                ),
                (
                    "obstacle",
                    models.TextField(
                        blank=True, help_text="Why they could not be priced again.", verbose_name="note"
                    ),
                ),
                (
                    "unnumbered",
                    accesstariff.core.fields.ExactField(
                        null=True, verbose_name="% of calls with no calling number"
                    ),
                ),
                ("unnumbered_before", accesstariff.core.fields.ExactField(null=True)),
                (
                    "is_rising",
                    models.BooleanField(
                        default=False, verbose_name="calls with no calling number are rising"
                    ),
                ),
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="accounts.account"
                    ),
                ),
            ],
            options={
                "verbose_name": "account compared",
                "verbose_name_plural": "accounts compared",
                "ordering": [
                    models.OrderBy(models.F("at_stake"), descending=True, nulls_last=True),
                    "-is_rising",
                    "account",
                ],
                "default_permissions": ["view"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalAudit",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "kind",
                    models.CharField(choices=[("piu", "PIU"), ("pvu", "PVU")], default="piu", max_length=3),
                ),
                (
                    "applies_to",
                    models.CharField(
                        choices=[
                            ("all", "All"),
                            ("originating", "Originating"),
                            ("terminating", "Terminating"),
                            ("toll-free", "Toll-free"),
                            ("facility", "Facility"),
                        ],
                        default="all",
                        max_length=12,
                    ),
                ),
                ("opened_date", models.DateField(verbose_name="opened")),
                ("reason", models.TextField(max_length=2000)),
                (
                    "reported",
                    accesstariff.core.fields.ExactField(
                        blank=True, null=True, verbose_name="factor in question"
                    ),
                ),
                (
                    "previous",
                    accesstariff.core.fields.ExactField(
                        blank=True, null=True, verbose_name="factor before it"
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.account",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical audit",
                "verbose_name_plural": "historical audits",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalAuditStep",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("name", models.SlugField(db_index=False)),
                ("title", models.CharField(max_length=80)),
                ("taken_date", models.DateField(verbose_name="date")),
                (
                    "percent",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                    ),
                ),
                ("note", models.TextField(blank=True)),
                (
                    "auditor",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("company", "The company, or a firm of its choice"),
                            ("customer", "An independent firm that the customer asked for"),
                            ("joint", "A firm chosen jointly"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "is_for_shift",
                    models.BooleanField(
                        default=False, verbose_name="for a shift that has no seasonal or other cause"
                    ),
                ),
                (
                    "company_percent",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="the company proposed",
                    ),
                ),
                (
                    "customer_percent",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="the customer proposed",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="factors.audit",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical audit step",
                "verbose_name_plural": "historical audit steps",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalPiuList",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("year", models.PositiveSmallIntegerField()),
                ("filed_date", models.DateField(verbose_name="sent")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "carrier",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="directory.carrier",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical yearly PIU list",
                "verbose_name_plural": "historical yearly PIU lists",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="AuditStep",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.SlugField(db_index=False)),
                ("title", models.CharField(max_length=80)),
                ("taken_date", models.DateField(verbose_name="date")),
                (
                    "percent",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                    ),
                ),
                ("note", models.TextField(blank=True)),
                (
                    "auditor",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("company", "The company, or a firm of its choice"),
                            ("customer", "An independent firm that the customer asked for"),
                            ("joint", "A firm chosen jointly"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "is_for_shift",
                    models.BooleanField(
                        default=False, verbose_name="for a shift that has no seasonal or other cause"
                    ),
                ),
                (
                    "company_percent",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="the company proposed",
                    ),
                ),
                (
                    "customer_percent",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="the customer proposed",
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="steps", to="factors.audit"
                    ),
                ),
                (
                    "reports",
                    models.ManyToManyField(
                        blank=True, related_name="%(class)ss", to="jurisdiction.factorreport"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
                "default_permissions": (),
                "constraints": [models.UniqueConstraint(fields=("case", "name"), name="each_auditstep_once")],
            },
        ),
        migrations.CreateModel(
            name="PiuList",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("year", models.PositiveSmallIntegerField()),
                ("filed_date", models.DateField(verbose_name="sent")),
                (
                    "carrier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="directory.carrier"
                    ),
                ),
            ],
            options={
                "verbose_name": "yearly PIU list",
                "ordering": ["-year", "carrier"],
                "default_permissions": ["view", "add"],
                "constraints": [
                    models.UniqueConstraint(fields=("carrier", "year"), name="one_piu_list_a_year")
                ],
            },
        ),
    ]
