import django.core.validators
import simple_history.models
from django.db import migrations, models

import accesstariff.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="AccountCode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "ledger_account",
                    models.CharField(
                        choices=[
                            ("receivable", "Accounts receivable"),
                            ("cash", "Cash"),
                            ("usage", "Usage revenue"),
                            ("recurring", "Monthly revenue"),
                            ("one_time", "One-time revenue"),
                            ("adjustments", "Adjustments to earlier bills"),
                            ("late_charges", "Late charge revenue"),
                            ("taxes", "Taxes and surcharges payable"),
                            ("credits", "Credits given"),
                            ("bad_debt", "Bad debt"),
                            ("interest", "Interest expense"),
                            ("deposits", "Customer deposits"),
                            ("purchased", "Purchased receivables payable"),
                            ("opening", "Opening balances"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        help_text="As your chart of accounts has it, such as 5082.10.", max_length=40
                    ),
                ),
            ],
            options={
                "ordering": ["carrier", "code"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalAccountCode",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "ledger_account",
                    models.CharField(
                        choices=[
                            ("receivable", "Accounts receivable"),
                            ("cash", "Cash"),
                            ("usage", "Usage revenue"),
                            ("recurring", "Monthly revenue"),
                            ("one_time", "One-time revenue"),
                            ("adjustments", "Adjustments to earlier bills"),
                            ("late_charges", "Late charge revenue"),
                            ("taxes", "Taxes and surcharges payable"),
                            ("credits", "Credits given"),
                            ("bad_debt", "Bad debt"),
                            ("interest", "Interest expense"),
                            ("deposits", "Customer deposits"),
                            ("purchased", "Purchased receivables payable"),
                            ("opening", "Opening balances"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        help_text="As your chart of accounts has it, such as 5082.10.", max_length=40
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
                "verbose_name": "historical account code",
                "verbose_name_plural": "historical account codes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalReceivedBill",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("sender", models.CharField(max_length=120)),
                (
                    "sender_address",
                    models.TextField(blank=True, max_length=400, verbose_name="address for claims"),
                ),
                ("number", models.CharField(max_length=40, verbose_name="invoice number")),
                ("ban", models.CharField(blank=True, max_length=40, verbose_name="account (BAN)")),
                ("bill_date", models.DateField()),
                (
                    "start_date",
                    models.DateField(
                        help_text="Lines with no date take the rates of this day.", verbose_name="usage from"
                    ),
                ),
                (
                    "total",
                    accesstariff.core.fields.MoneyField(
                        blank=True,
                        help_text="As the bill states them.",
                        null=True,
                        verbose_name="new charges",
                    ),
                ),
                (
                    "is_intrastate_only",
                    models.BooleanField(
                        default=False,
                        help_text="The PIU is then checked on the lines that give a whole quantity.",
                        verbose_name="interstate is billed apart",
                    ),
                ),
                (
                    "piu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="As we reported it. Leave it empty if the sender splits by call detail.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="PIU",
                    ),
                ),
                (
                    "terminating_piu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="If it differs.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="terminating PIU",
                    ),
                ),
                (
                    "toll_free_piu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="If it differs.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="toll-free PIU",
                    ),
                ),
                (
                    "facility_piu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="If it differs.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="facility PIU",
                    ),
                ),
                (
                    "pvu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="PVU",
                    ),
                ),
                (
                    "sender_pvu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="For tariffs that add it to ours.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="sender’s own PVU",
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
                "verbose_name": "historical received bill",
                "verbose_name_plural": "historical received bills",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="ReceivedBill",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sender", models.CharField(max_length=120)),
                (
                    "sender_address",
                    models.TextField(blank=True, max_length=400, verbose_name="address for claims"),
                ),
                ("number", models.CharField(max_length=40, verbose_name="invoice number")),
                ("ban", models.CharField(blank=True, max_length=40, verbose_name="account (BAN)")),
                ("bill_date", models.DateField()),
                (
                    "start_date",
                    models.DateField(
                        help_text="Lines with no date take the rates of this day.", verbose_name="usage from"
                    ),
                ),
                (
                    "total",
                    accesstariff.core.fields.MoneyField(
                        blank=True,
                        help_text="As the bill states them.",
                        null=True,
                        verbose_name="new charges",
                    ),
                ),
                (
                    "is_intrastate_only",
                    models.BooleanField(
                        default=False,
                        help_text="The PIU is then checked on the lines that give a whole quantity.",
                        verbose_name="interstate is billed apart",
                    ),
                ),
                (
                    "piu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="As we reported it. Leave it empty if the sender splits by call detail.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="PIU",
                    ),
                ),
                (
                    "terminating_piu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="If it differs.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="terminating PIU",
                    ),
                ),
                (
                    "toll_free_piu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="If it differs.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="toll-free PIU",
                    ),
                ),
                (
                    "facility_piu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="If it differs.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="facility PIU",
                    ),
                ),
                (
                    "pvu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="PVU",
                    ),
                ),
                (
                    "sender_pvu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="For tariffs that add it to ours.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="sender’s own PVU",
                    ),
                ),
            ],
            options={
                "ordering": ["-bill_date", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="Verification",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("scope", models.CharField(max_length=200, verbose_name="bills checked")),
                ("verdict", models.JSONField(editable=False)),
                ("recorded_at", models.DateTimeField(auto_now_add=True, verbose_name="finished")),
            ],
            options={
                "ordering": ["-pk"],
                "default_permissions": ["view", "add"],
            },
        ),
    ]
