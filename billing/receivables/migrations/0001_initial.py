from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import accesstariff.core.fields
import carriers.directory.states


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_initial"),
        ("invoices", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Delivery",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("recipient", models.CharField(blank=True, max_length=254, verbose_name="to")),
                ("error", models.TextField(blank=True)),
                ("sent_at", models.DateTimeField(auto_now_add=True, verbose_name="time")),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deliveries",
                        to="invoices.invoice",
                    ),
                ),
                (
                    "sent_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "deliveries",
                "ordering": ["-pk"],
                "default_permissions": ["view", "add"],
            },
        ),
        migrations.CreateModel(
            name="Dispute",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("is_of_late_charges", models.BooleanField(default=False, verbose_name="about late charges")),
                ("amount", accesstariff.core.fields.MoneyField()),
                ("received_date", models.DateField(verbose_name="received")),
                ("reference", models.CharField(blank=True, max_length=80, verbose_name="claim number")),
                ("grounds", models.TextField(max_length=4000)),
                ("reply_date", models.DateField(blank=True, null=True, verbose_name="reply by")),
                ("replied_date", models.DateField(blank=True, null=True, verbose_name="replied")),
                ("reply", models.TextField(blank=True, max_length=4000)),
                ("decided_date", models.DateField(blank=True, null=True, verbose_name="decided")),
                ("granted", accesstariff.core.fields.MoneyField(default=Decimal("0.00"))),
                ("decision", models.TextField(blank=True, max_length=4000)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="disputes",
                        to="accounts.account",
                    ),
                ),
                ("lines", models.ManyToManyField(blank=True, related_name="+", to="invoices.invoiceline")),
            ],
            options={
                "ordering": ["-received_date", "-pk"],
                "default_permissions": ["view", "add", "decide"],
            },
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("invoice", "Invoice"),
                            ("payment", "Payment"),
                            ("netting", "Netting"),
                            ("credit", "Credit"),
                            ("refund-interest", "Refund Interest"),
                            ("refund", "Refund"),
                            ("write-off", "Write-off"),
                            ("deposit", "Deposit"),
                            ("deposit-interest", "Deposit Interest"),
                            ("deposit-credit", "Deposit credited"),
                            ("deposit-refund", "Deposit refunded"),
                            ("opening-invoice", "Opening Invoice"),
                            ("opening-late-charge", "Opening Late Charge"),
                            ("opening-credit", "Opening Credit"),
                            ("opening-deposit", "Opening Deposit"),
                        ],
                        max_length=20,
                    ),
                ),
                ("entry_date", models.DateField(db_index=True, verbose_name="date")),
                ("amount", accesstariff.core.fields.MoneyField()),
                ("due_date", models.DateField(blank=True, null=True, verbose_name="due")),
                ("reference", models.CharField(blank=True, max_length=80)),
                ("check_number", models.CharField(blank=True, max_length=80, verbose_name="check")),
                ("payment_id", models.CharField(blank=True, max_length=80, verbose_name="payment ID")),
                ("reason", models.TextField(blank=True, max_length=2000)),
                ("recorded_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="accounts.account",
                    ),
                ),
                (
                    "concerns",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sequels",
                        to="receivables.entry",
                    ),
                ),
                (
                    "dispute",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="receivables.dispute",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="invoices.invoice",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "reverses",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reversal",
                        to="receivables.entry",
                    ),
                ),
            ],
            options={
                "verbose_name": "ledger entry",
                "verbose_name_plural": "ledger entries",
                "ordering": ["-entry_date", "-pk"],
                "permissions": [("void_invoice", "Can void an invoice")],
                "default_permissions": ["view", "add"],
            },
        ),
        migrations.AddField(
            model_name="dispute",
            name="bill",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="disputes", to="receivables.entry"
            ),
        ),
        migrations.CreateModel(
            name="Balance",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("receivables.entry",),
        ),
        migrations.CreateModel(
            name="Payment",
            fields=[],
            options={
                "proxy": True,
                "default_permissions": ["view", "add"],
                "indexes": [],
                "constraints": [],
            },
            bases=("receivables.entry",),
        ),
        migrations.CreateModel(
            name="HistoricalDispute",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("is_of_late_charges", models.BooleanField(default=False, verbose_name="about late charges")),
                ("amount", accesstariff.core.fields.MoneyField()),
                ("received_date", models.DateField(verbose_name="received")),
                ("reference", models.CharField(blank=True, max_length=80, verbose_name="claim number")),
                ("grounds", models.TextField(max_length=4000)),
                ("reply_date", models.DateField(blank=True, null=True, verbose_name="reply by")),
                ("replied_date", models.DateField(blank=True, null=True, verbose_name="replied")),
                ("reply", models.TextField(blank=True, max_length=4000)),
                ("decided_date", models.DateField(blank=True, null=True, verbose_name="decided")),
                ("granted", accesstariff.core.fields.MoneyField(default=Decimal("0.00"))),
                ("decision", models.TextField(blank=True, max_length=4000)),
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
                    "bill",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="receivables.entry",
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
                "verbose_name": "historical dispute",
                "verbose_name_plural": "historical disputes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalLegalRate",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("state", models.CharField(choices=carriers.directory.states.state_choices, max_length=2)),
                (
                    "kind",
                    models.CharField(
                        choices=[("maximum", "Legal maximum"), ("deposit", "Interest on deposits")],
                        default="maximum",
                        max_length=8,
                    ),
                ),
                (
                    "percent",
                    accesstariff.core.fields.ExactField(
                        help_text="A day's factor is this over 365.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="percent a year",
                    ),
                ),
                (
                    "effective_date",
                    models.DateField(
                        help_text="A maximum governs the bills due from this day.", verbose_name="from"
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
                "verbose_name": "historical legal interest rate",
                "verbose_name_plural": "historical legal interest rates",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalNotice",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("non-payment", "Notice of non-payment"),
                            ("deposit", "Demand for a deposit"),
                            ("netting", "Notice of netting"),
                        ],
                        max_length=12,
                    ),
                ),
                ("mailed_date", models.DateField(verbose_name="mailed")),
                ("last_date", models.DateField(verbose_name="runs out")),
                ("amount", accesstariff.core.fields.MoneyField(blank=True, null=True)),
                (
                    "tracking",
                    models.CharField(blank=True, max_length=40, verbose_name="certified mail number"),
                ),
                ("letter", models.JSONField(editable=False)),
                ("closed_date", models.DateField(blank=True, null=True, verbose_name="closed")),
                ("closed_reason", models.CharField(blank=True, max_length=200, verbose_name="because")),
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
                "verbose_name": "historical notice",
                "verbose_name_plural": "historical notices",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalOldTotal",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("bill_date", models.DateField()),
                ("total", accesstariff.core.fields.MoneyField(verbose_name="old system's new charges")),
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
                "verbose_name": "historical old total",
                "verbose_name_plural": "historical old totals",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTax",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("name", models.CharField(help_text="As the invoice prints it.", max_length=80)),
                (
                    "percent",
                    accesstariff.core.fields.ExactField(
                        help_text="A later row of this name replaces it; 0 ends it.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                    ),
                ),
                ("effective_date", models.DateField(verbose_name="on bills from")),
                (
                    "is_intrastate_only",
                    models.BooleanField(default=False, verbose_name="leave out interstate charges"),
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
                "verbose_name": "historical tax or surcharge",
                "verbose_name_plural": "historical taxes and surcharges",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="LegalRate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("state", models.CharField(choices=carriers.directory.states.state_choices, max_length=2)),
                (
                    "kind",
                    models.CharField(
                        choices=[("maximum", "Legal maximum"), ("deposit", "Interest on deposits")],
                        default="maximum",
                        max_length=8,
                    ),
                ),
                (
                    "percent",
                    accesstariff.core.fields.ExactField(
                        help_text="A day's factor is this over 365.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="percent a year",
                    ),
                ),
                (
                    "effective_date",
                    models.DateField(
                        help_text="A maximum governs the bills due from this day.", verbose_name="from"
                    ),
                ),
            ],
            options={
                "verbose_name": "legal interest rate",
                "ordering": ["state", "kind", "effective_date"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("state", "kind", "effective_date"), name="one_legal_rate_a_day"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("non-payment", "Notice of non-payment"),
                            ("deposit", "Demand for a deposit"),
                            ("netting", "Notice of netting"),
                        ],
                        max_length=12,
                    ),
                ),
                ("mailed_date", models.DateField(verbose_name="mailed")),
                ("last_date", models.DateField(verbose_name="runs out")),
                ("amount", accesstariff.core.fields.MoneyField(blank=True, null=True)),
                (
                    "tracking",
                    models.CharField(blank=True, max_length=40, verbose_name="certified mail number"),
                ),
                ("letter", models.JSONField(editable=False)),
                ("closed_date", models.DateField(blank=True, null=True, verbose_name="closed")),
                ("closed_reason", models.CharField(blank=True, max_length=200, verbose_name="because")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "ordering": ["-mailed_date", "-pk"],
                "default_permissions": ["view", "add"],
            },
        ),
        migrations.CreateModel(
            name="OldTotal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("bill_date", models.DateField()),
                ("total", accesstariff.core.fields.MoneyField(verbose_name="old system's new charges")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="accounts.account"
                    ),
                ),
            ],
            options={
                "ordering": ["-bill_date", "account"],
            },
        ),
        migrations.CreateModel(
            name="OpenItem",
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
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="open_items",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Tax",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(help_text="As the invoice prints it.", max_length=80)),
                (
                    "percent",
                    accesstariff.core.fields.ExactField(
                        help_text="A later row of this name replaces it; 0 ends it.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                    ),
                ),
                ("effective_date", models.DateField(verbose_name="on bills from")),
                (
                    "is_intrastate_only",
                    models.BooleanField(default=False, verbose_name="leave out interstate charges"),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="taxes",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "verbose_name": "tax or surcharge",
                "verbose_name_plural": "taxes and surcharges",
                "ordering": ["account", "name", "effective_date"],
            },
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["kind", "entry_date"], name="entries_by_kind"),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["kind", "reverses", "entry_date"], name="entries_standing"),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.UniqueConstraint(
                condition=models.Q(("kind", "invoice"), ("reverses", None)),
                fields=("invoice",),
                name="posted_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.UniqueConstraint(
                condition=models.Q(("payment_id", ""), _negated=True),
                fields=("account", "payment_id"),
                name="one_payment_an_id",
                violation_error_message="The account already has a payment with this ID.",
            ),
        ),
        migrations.AddConstraint(
            model_name="notice",
            constraint=models.UniqueConstraint(
                condition=models.Q(("closed_date", None)),
                fields=("account", "kind"),
                name="one_notice_running",
            ),
        ),
        migrations.AddConstraint(
            model_name="oldtotal",
            constraint=models.UniqueConstraint(fields=("account", "bill_date"), name="one_old_total_a_bill"),
        ),
        migrations.AddConstraint(
            model_name="tax",
            constraint=models.UniqueConstraint(
                fields=("account", "name", "effective_date"), name="one_tax_a_day"
            ),
        ),
    ]
