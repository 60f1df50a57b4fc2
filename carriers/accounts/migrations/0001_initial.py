import django.core.validators
import simple_history.models
from django.db import migrations, models

import accesstariff.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Account",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "bill_day",
                    models.PositiveSmallIntegerField(
                        help_text="A shorter month uses its last day.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(31),
                        ],
                    ),
                ),
                (
                    "bills_interstate",
                    models.BooleanField(
                        default=False,
                        help_text="At federal rates. Otherwise it is shown and not charged.",
                        verbose_name="bill interstate usage",
                    ),
                ),
                ("number", models.CharField(max_length=40, unique=True, verbose_name="account (BAN)")),
                (
                    "email",
                    models.EmailField(
                        blank=True, help_text="Where its bills and reminders go.", max_length=254
                    ),
                ),
                (
                    "start_date",
                    models.DateField(
                        help_text="A bill date. The first bill comes a month later.", verbose_name="start"
                    ),
                ),
                (
                    "end_date",
                    models.DateField(
                        blank=True, help_text="Closes the account.", null=True, verbose_name="last day"
                    ),
                ),
                (
                    "piu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="Serves until there is a report.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="PIU on the order",
                    ),
                ),
                (
                    "is_automatic",
                    models.BooleanField(
                        default=False,
                        help_text="The schedule issues its bills without review.",
                        verbose_name="issue automatically",
                    ),
                ),
                (
                    "is_federal_government",
                    models.BooleanField(default=False, verbose_name="Federal Government"),
                ),
                (
                    "order_block_date",
                    models.DateField(
                        blank=True,
                        help_text="Disconnections are still taken.",
                        null=True,
                        verbose_name="orders refused from",
                    ),
                ),
                ("order_block_reason", models.CharField(blank=True, max_length=200, verbose_name="because")),
                ("billed_through", models.DateField(editable=False, null=True)),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="AccountChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("effective_date", models.DateField(verbose_name="from")),
                ("backdated", models.BooleanField(default=False, verbose_name="reaches billed periods")),
                (
                    "bill_day",
                    models.PositiveSmallIntegerField(
                        help_text="A shorter month uses its last day.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(31),
                        ],
                    ),
                ),
                (
                    "bills_interstate",
                    models.BooleanField(
                        default=False,
                        help_text="At federal rates. Otherwise it is shown and not charged.",
                        verbose_name="bill interstate usage",
                    ),
                ),
            ],
            options={
                "verbose_name": "change from a date",
                "verbose_name_plural": "changes from a date",
                "ordering": ["effective_date"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="AccountCic",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "cic",
                    models.CharField(
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator("^[0-9]{4}\\Z", "A CIC is four digits.")
                        ],
                        verbose_name="CIC",
                    ),
                ),
                ("start_date", models.DateField(blank=True, null=True, verbose_name="first day")),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="last day")),
            ],
            options={
                "verbose_name": "CIC",
                "ordering": ["cic"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalAccount",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "bill_day",
                    models.PositiveSmallIntegerField(
                        help_text="A shorter month uses its last day.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(31),
                        ],
                    ),
                ),
                (
                    "bills_interstate",
                    models.BooleanField(
                        default=False,
                        help_text="At federal rates. Otherwise it is shown and not charged.",
                        verbose_name="bill interstate usage",
                    ),
                ),
                ("number", models.CharField(db_index=True, max_length=40, verbose_name="account (BAN)")),
                (
                    "email",
                    models.EmailField(
                        blank=True, help_text="Where its bills and reminders go.", max_length=254
                    ),
                ),
                (
                    "start_date",
                    models.DateField(
                        help_text="A bill date. The first bill comes a month later.", verbose_name="start"
                    ),
                ),
                (
                    "end_date",
                    models.DateField(
                        blank=True, help_text="Closes the account.", null=True, verbose_name="last day"
                    ),
                ),
                (
                    "piu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="Serves until there is a report.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="PIU on the order",
                    ),
                ),
                (
                    "is_automatic",
                    models.BooleanField(
                        default=False,
                        help_text="The schedule issues its bills without review.",
                        verbose_name="issue automatically",
                    ),
                ),
                (
                    "is_federal_government",
                    models.BooleanField(default=False, verbose_name="Federal Government"),
                ),
                (
                    "order_block_date",
                    models.DateField(
                        blank=True,
                        help_text="Disconnections are still taken.",
                        null=True,
                        verbose_name="orders refused from",
                    ),
                ),
                ("order_block_reason", models.CharField(blank=True, max_length=200, verbose_name="because")),
                ("billed_through", models.DateField(editable=False, null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
            ],
            options={
                "verbose_name": "historical account",
                "verbose_name_plural": "historical accounts",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalAccountChange",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("effective_date", models.DateField(verbose_name="from")),
                ("backdated", models.BooleanField(default=False, verbose_name="reaches billed periods")),
                (
                    "bill_day",
                    models.PositiveSmallIntegerField(
                        help_text="A shorter month uses its last day.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(31),
                        ],
                    ),
                ),
                (
                    "bills_interstate",
                    models.BooleanField(
                        default=False,
                        help_text="At federal rates. Otherwise it is shown and not charged.",
                        verbose_name="bill interstate usage",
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
            ],
            options={
                "verbose_name": "historical change from a date",
                "verbose_name_plural": "historical changes from a date",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalAccountCic",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "cic",
                    models.CharField(
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator("^[0-9]{4}\\Z", "A CIC is four digits.")
                        ],
                        verbose_name="CIC",
                    ),
                ),
                ("start_date", models.DateField(blank=True, null=True, verbose_name="first day")),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="last day")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
            ],
            options={
                "verbose_name": "historical CIC",
                "verbose_name_plural": "historical CICs",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
    ]
