from decimal import Decimal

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
        ("tariffs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Construction",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("circuit", models.CharField(blank=True, max_length=60)),
                ("reference", models.CharField(max_length=60, verbose_name="contract number")),
                ("description", models.CharField(max_length=120, verbose_name="what is built")),
                ("approved_date", models.DateField(verbose_name="approved in writing")),
                (
                    "units",
                    models.PositiveIntegerField(
                        default=1,
                        help_text="Pairs, channels or the like.",
                        validators=[django.core.validators.MinValueValidator(1)],
                    ),
                ),
                (
                    "yearly_unit_amount",
                    accesstariff.core.fields.MoneyField(
                        blank=True,
                        help_text="For each unit and year.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                        verbose_name="underuse charge",
                    ),
                ),
                ("is_intrastate", models.BooleanField(default=True, verbose_name="wholly intrastate")),
                ("ended_units", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "end_date",
                    models.DateField(
                        blank=True,
                        help_text="Ends charges and liability.",
                        null=True,
                        verbose_name="last day",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "verbose_name": "special construction",
                "verbose_name_plural": "special construction",
                "ordering": ["account", "-approved_date"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalConstruction",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("circuit", models.CharField(blank=True, max_length=60)),
                ("reference", models.CharField(max_length=60, verbose_name="contract number")),
                ("description", models.CharField(max_length=120, verbose_name="what is built")),
                ("approved_date", models.DateField(verbose_name="approved in writing")),
                (
                    "units",
                    models.PositiveIntegerField(
                        default=1,
                        help_text="Pairs, channels or the like.",
                        validators=[django.core.validators.MinValueValidator(1)],
                    ),
                ),
                (
                    "yearly_unit_amount",
                    accesstariff.core.fields.MoneyField(
                        blank=True,
                        help_text="For each unit and year.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                        verbose_name="underuse charge",
                    ),
                ),
                ("is_intrastate", models.BooleanField(default=True, verbose_name="wholly intrastate")),
                ("ended_units", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "end_date",
                    models.DateField(
                        blank=True,
                        help_text="Ends charges and liability.",
                        null=True,
                        verbose_name="last day",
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
                "verbose_name": "historical special construction",
                "verbose_name_plural": "historical special construction",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalContract",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("circuit", models.CharField(blank=True, max_length=60)),
                ("rate_code", models.SlugField(db_index=False, max_length=64, verbose_name="rate")),
                ("reference", models.CharField(max_length=60, verbose_name="contract number")),
                (
                    "amount",
                    accesstariff.core.fields.ExactField(
                        help_text="For each unit of the rate.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                        verbose_name="price",
                    ),
                ),
                ("start_date", models.DateField(verbose_name="start")),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="last day")),
                (
                    "minimum_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Empty for the usual.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="minimum period, in months",
                    ),
                ),
                (
                    "is_dedicated",
                    models.BooleanField(
                        default=False,
                        help_text="For outage credits, where the rate does not say so.",
                        verbose_name="dedicated service",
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
                "verbose_name": "historical ICB contract",
                "verbose_name_plural": "historical ICB contracts",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalOrder",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("circuit", models.CharField(blank=True, max_length=60)),
                (
                    "feature_group",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("A", "Feature Group A"),
                            ("B", "Feature Group B"),
                            ("C", "Feature Group C"),
                            ("D", "Feature Group D"),
                        ],
                        max_length=1,
                    ),
                ),
                (
                    "trunks",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100000)],
                        verbose_name="lines or trunks",
                    ),
                ),
                (
                    "routing",
                    models.CharField(
                        blank=True, choices=[("direct", "Direct"), ("tandem", "Tandem")], max_length=6
                    ),
                ),
                (
                    "direction",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("two-way", "Two-way"),
                            ("originating", "Originating"),
                            ("terminating", "Terminating"),
                        ],
                        max_length=11,
                    ),
                ),
                (
                    "cics",
                    models.CharField(
                        blank=True,
                        help_text="Separated by spaces.",
                        max_length=400,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[0-9]{4}([ ,]+[0-9]{4})*\\Z", "A CIC is four digits."
                            )
                        ],
                        verbose_name="CICs",
                    ),
                ),
                (
                    "options",
                    models.CharField(
                        blank=True, help_text="Signaling, hunting and the like.", max_length=400
                    ),
                ),
                ("premises", models.CharField(blank=True, max_length=400)),
                ("number", models.CharField(max_length=40, verbose_name="customer's order number")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("install", "Install or add"),
                            ("rearrange", "Rearrange"),
                            ("add-cics", "Add CICs"),
                            ("free-change", "Administrative or other free change"),
                            ("move-inside", "Move within a building"),
                            ("move-away", "Move to another building"),
                            ("disconnect", "Disconnect all or part"),
                        ],
                        default="install",
                        max_length=12,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("received", "Received"),
                            ("confirmed", "Confirmed"),
                            ("completed", "Completed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="received",
                        editable=False,
                        max_length=10,
                    ),
                ),
                (
                    "contacts",
                    models.TextField(
                        blank=True, help_text="Names, roles and how to reach them.", max_length=1000
                    ),
                ),
                (
                    "piu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="Counts as a report on completion.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="PIU",
                    ),
                ),
                ("received_date", models.DateField(verbose_name="received")),
                ("service_date", models.DateField(help_text="For a disconnection, the last day of service.")),
                (
                    "standard_date",
                    models.DateField(
                        blank=True,
                        help_text="An earlier service date is an expedited order.",
                        null=True,
                        verbose_name="date by the standard interval",
                    ),
                ),
                (
                    "available_date",
                    models.DateField(
                        blank=True,
                        help_text="Only where the same service returns to the same place.",
                        null=True,
                        verbose_name="available again after fire or flood",
                    ),
                ),
                (
                    "term_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="term plan",
                    ),
                ),
                (
                    "exemption",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="certified exempt from the surcharge"
                    ),
                ),
                ("free_change", models.CharField(blank=True, max_length=200, verbose_name="what changes")),
                ("original_date", models.DateField(editable=False, null=True)),
                ("confirmed_date", models.DateField(editable=False, null=True)),
                ("closed_date", models.DateField(editable=False, null=True)),
                ("writing_due", models.DateField(editable=False, null=True)),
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
                (
                    "office",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="directory.office",
                        verbose_name="end office or tandem",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical order",
                "verbose_name_plural": "historical orders",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalOutage",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("reported_at", models.DateTimeField(verbose_name="reported")),
                ("restored_at", models.DateTimeField(blank=True, null=True, verbose_name="restored")),
                ("cause", models.CharField(blank=True, max_length=60)),
                (
                    "ticket",
                    models.CharField(
                        blank=True,
                        help_text="Outages with one ticket have one cause.",
                        max_length=40,
                        verbose_name="trouble ticket",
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
                "verbose_name": "historical outage",
                "verbose_name_plural": "historical outages",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalScheduleEntry",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("charge", "Charge"), ("liability", "Maximum termination liability")],
                        default="charge",
                        max_length=10,
                    ),
                ),
                ("day", models.DateField(verbose_name="on or from")),
                (
                    "amount",
                    accesstariff.core.fields.MoneyField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ]
                    ),
                ),
                (
                    "months",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="months charged",
                    ),
                ),
                ("description", models.CharField(blank=True, max_length=60)),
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
                    "construction",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="orders.construction",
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
                "verbose_name": "historical schedule entry",
                "verbose_name_plural": "historical schedule",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTrunkGroup",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("circuit", models.CharField(blank=True, max_length=60)),
                (
                    "feature_group",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("A", "Feature Group A"),
                            ("B", "Feature Group B"),
                            ("C", "Feature Group C"),
                            ("D", "Feature Group D"),
                        ],
                        max_length=1,
                    ),
                ),
                (
                    "trunks",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100000)],
                        verbose_name="lines or trunks",
                    ),
                ),
                (
                    "routing",
                    models.CharField(
                        blank=True, choices=[("direct", "Direct"), ("tandem", "Tandem")], max_length=6
                    ),
                ),
                (
                    "direction",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("two-way", "Two-way"),
                            ("originating", "Originating"),
                            ("terminating", "Terminating"),
                        ],
                        max_length=11,
                    ),
                ),
                (
                    "cics",
                    models.CharField(
                        blank=True,
                        help_text="Separated by spaces.",
                        max_length=400,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[0-9]{4}([ ,]+[0-9]{4})*\\Z", "A CIC is four digits."
                            )
                        ],
                        verbose_name="CICs",
                    ),
                ),
                (
                    "options",
                    models.CharField(
                        blank=True, help_text="Signaling, hunting and the like.", max_length=400
                    ),
                ),
                ("premises", models.CharField(blank=True, max_length=400)),
                ("start_date", models.DateField(verbose_name="start")),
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
                (
                    "office",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="directory.office",
                        verbose_name="end office or tandem",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical trunk group",
                "verbose_name_plural": "historical trunk groups",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Order",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("circuit", models.CharField(blank=True, max_length=60)),
                (
                    "feature_group",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("A", "Feature Group A"),
                            ("B", "Feature Group B"),
                            ("C", "Feature Group C"),
                            ("D", "Feature Group D"),
                        ],
                        max_length=1,
                    ),
                ),
                (
                    "trunks",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100000)],
                        verbose_name="lines or trunks",
                    ),
                ),
                (
                    "routing",
                    models.CharField(
                        blank=True, choices=[("direct", "Direct"), ("tandem", "Tandem")], max_length=6
                    ),
                ),
                (
                    "direction",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("two-way", "Two-way"),
                            ("originating", "Originating"),
                            ("terminating", "Terminating"),
                        ],
                        max_length=11,
                    ),
                ),
                (
                    "cics",
                    models.CharField(
                        blank=True,
                        help_text="Separated by spaces.",
                        max_length=400,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[0-9]{4}([ ,]+[0-9]{4})*\\Z", "A CIC is four digits."
                            )
                        ],
                        verbose_name="CICs",
                    ),
                ),
                (
                    "options",
                    models.CharField(
                        blank=True, help_text="Signaling, hunting and the like.", max_length=400
                    ),
                ),
                ("premises", models.CharField(blank=True, max_length=400)),
                ("number", models.CharField(max_length=40, verbose_name="customer's order number")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("install", "Install or add"),
                            ("rearrange", "Rearrange"),
                            ("add-cics", "Add CICs"),
                            ("free-change", "Administrative or other free change"),
                            ("move-inside", "Move within a building"),
                            ("move-away", "Move to another building"),
                            ("disconnect", "Disconnect all or part"),
                        ],
                        default="install",
                        max_length=12,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("received", "Received"),
                            ("confirmed", "Confirmed"),
                            ("completed", "Completed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="received",
                        editable=False,
                        max_length=10,
                    ),
                ),
                (
                    "contacts",
                    models.TextField(
                        blank=True, help_text="Names, roles and how to reach them.", max_length=1000
                    ),
                ),
                (
                    "piu",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="Counts as a report on completion.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="PIU",
                    ),
                ),
                ("received_date", models.DateField(verbose_name="received")),
                ("service_date", models.DateField(help_text="For a disconnection, the last day of service.")),
                (
                    "standard_date",
                    models.DateField(
                        blank=True,
                        help_text="An earlier service date is an expedited order.",
                        null=True,
                        verbose_name="date by the standard interval",
                    ),
                ),
                (
                    "available_date",
                    models.DateField(
                        blank=True,
                        help_text="Only where the same service returns to the same place.",
                        null=True,
                        verbose_name="available again after fire or flood",
                    ),
                ),
                (
                    "term_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="term plan",
                    ),
                ),
                (
                    "exemption",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="certified exempt from the surcharge"
                    ),
                ),
                ("free_change", models.CharField(blank=True, max_length=200, verbose_name="what changes")),
                ("original_date", models.DateField(editable=False, null=True)),
                ("confirmed_date", models.DateField(editable=False, null=True)),
                ("closed_date", models.DateField(editable=False, null=True)),
                ("writing_due", models.DateField(editable=False, null=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="accounts.account",
                    ),
                ),
                (
                    "office",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="directory.office",
                        verbose_name="end office or tandem",
                    ),
                ),
            ],
            options={
                "ordering": ["-received_date", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalService",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("circuit", models.CharField(blank=True, max_length=60)),
                ("rate_code", models.SlugField(db_index=False, max_length=64, verbose_name="rate")),
                (
                    "quantity",
                    accesstariff.core.fields.ExactField(
                        default=Decimal("1"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.0001")),
                            django.core.validators.MaxValueValidator(1000000000),
                        ],
                    ),
                ),
                ("start_date", models.DateField(verbose_name="start")),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="last day")),
                (
                    "miles",
                    models.PositiveSmallIntegerField(blank=True, help_text="For transport.", null=True),
                ),
                (
                    "ends",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="For transport: those the carrier owns.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(2)],
                    ),
                ),
                (
                    "billing_percent",
                    accesstariff.core.fields.ExactField(
                        default=Decimal("100"),
                        help_text="For meet-point transport.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                    ),
                ),
                (
                    "is_certified_interstate",
                    models.BooleanField(
                        default=False,
                        help_text="From its start. For a later certificate, use the service record.",
                        verbose_name="certified interstate",
                    ),
                ),
                ("premises", models.CharField(blank=True, max_length=400)),
                (
                    "term_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="For a term discount.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="term plan, in months",
                    ),
                ),
                (
                    "committed_date",
                    models.DateField(
                        blank=True,
                        help_text="Empty for the start.",
                        null=True,
                        verbose_name="term or minimum period began",
                    ),
                ),
                (
                    "renewal_declined_date",
                    models.DateField(
                        blank=True,
                        help_text="For a term that renews by itself.",
                        null=True,
                        verbose_name="renewal declined in writing",
                    ),
                ),
                ("renewal_notice_date", models.DateField(editable=False, null=True)),
                (
                    "unrecovered_cost",
                    accesstariff.core.fields.MoneyField(
                        blank=True,
                        help_text="Less salvage. May limit a minimum period charge.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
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
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="orders.order",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical service",
                "verbose_name_plural": "historical services",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalCharge",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("circuit", models.CharField(blank=True, max_length=60)),
                ("rate_code", models.SlugField(db_index=False, max_length=64, verbose_name="rate")),
                (
                    "quantity",
                    accesstariff.core.fields.ExactField(
                        default=Decimal("1"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.0001")),
                            django.core.validators.MaxValueValidator(1000000000),
                        ],
                    ),
                ),
                ("incurred_date", models.DateField(verbose_name="date")),
                ("description", models.CharField(blank=True, max_length=200)),
                (
                    "is_intrastate",
                    models.BooleanField(
                        default=False,
                        help_text="For work on special access, which no PIU splits.",
                        verbose_name="wholly intrastate",
                    ),
                ),
                (
                    "reference",
                    models.CharField(blank=True, help_text="Tells two equal charges apart.", max_length=60),
                ),
                (
                    "percent",
                    accesstariff.core.fields.ExactField(
                        default=Decimal("100"), editable=False, verbose_name="percent of the rate"
                    ),
                ),
                ("amount", accesstariff.core.fields.MoneyField(editable=False, null=True)),
                ("steps", models.JSONField(default=list, editable=False)),
                ("section", models.CharField(blank=True, editable=False, max_length=60)),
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
                (
                    "revision",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.sheetrevision",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="orders.order",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical one-time charge",
                "verbose_name_plural": "historical one-time charges",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Charge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("circuit", models.CharField(blank=True, max_length=60)),
                ("rate_code", models.SlugField(db_index=False, max_length=64, verbose_name="rate")),
                (
                    "quantity",
                    accesstariff.core.fields.ExactField(
                        default=Decimal("1"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.0001")),
                            django.core.validators.MaxValueValidator(1000000000),
                        ],
                    ),
                ),
                ("incurred_date", models.DateField(verbose_name="date")),
                ("description", models.CharField(blank=True, max_length=200)),
                (
                    "is_intrastate",
                    models.BooleanField(
                        default=False,
                        help_text="For work on special access, which no PIU splits.",
                        verbose_name="wholly intrastate",
                    ),
                ),
                (
                    "reference",
                    models.CharField(blank=True, help_text="Tells two equal charges apart.", max_length=60),
                ),
                (
                    "percent",
                    accesstariff.core.fields.ExactField(
                        default=Decimal("100"), editable=False, verbose_name="percent of the rate"
                    ),
                ),
                ("amount", accesstariff.core.fields.MoneyField(editable=False, null=True)),
                ("steps", models.JSONField(default=list, editable=False)),
                ("section", models.CharField(blank=True, editable=False, max_length=60)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="accounts.account",
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.sheetrevision",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="orders.order",
                    ),
                ),
            ],
            options={
                "verbose_name": "one-time charge",
                "ordering": ["-incurred_date", "pk"],
            },
        ),
        migrations.CreateModel(
            name="OrderEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("text", models.TextField()),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="events", to="orders.order"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="ScheduleEntry",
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
                        choices=[("charge", "Charge"), ("liability", "Maximum termination liability")],
                        default="charge",
                        max_length=10,
                    ),
                ),
                ("day", models.DateField(verbose_name="on or from")),
                (
                    "amount",
                    accesstariff.core.fields.MoneyField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ]
                    ),
                ),
                (
                    "months",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="months charged",
                    ),
                ),
                ("description", models.CharField(blank=True, max_length=60)),
                (
                    "construction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="schedule",
                        to="orders.construction",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "schedule",
                "ordering": ["day", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Service",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("circuit", models.CharField(blank=True, max_length=60)),
                ("rate_code", models.SlugField(db_index=False, max_length=64, verbose_name="rate")),
                (
                    "quantity",
                    accesstariff.core.fields.ExactField(
                        default=Decimal("1"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.0001")),
                            django.core.validators.MaxValueValidator(1000000000),
                        ],
                    ),
                ),
                ("start_date", models.DateField(verbose_name="start")),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="last day")),
                (
                    "miles",
                    models.PositiveSmallIntegerField(blank=True, help_text="For transport.", null=True),
                ),
                (
                    "ends",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="For transport: those the carrier owns.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(2)],
                    ),
                ),
                (
                    "billing_percent",
                    accesstariff.core.fields.ExactField(
                        default=Decimal("100"),
                        help_text="For meet-point transport.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                    ),
                ),
                (
                    "is_certified_interstate",
                    models.BooleanField(
                        default=False,
                        help_text="From its start. For a later certificate, use the service record.",
                        verbose_name="certified interstate",
                    ),
                ),
                ("premises", models.CharField(blank=True, max_length=400)),
                (
                    "term_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="For a term discount.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="term plan, in months",
                    ),
                ),
                (
                    "committed_date",
                    models.DateField(
                        blank=True,
                        help_text="Empty for the start.",
                        null=True,
                        verbose_name="term or minimum period began",
                    ),
                ),
                (
                    "renewal_declined_date",
                    models.DateField(
                        blank=True,
                        help_text="For a term that renews by itself.",
                        null=True,
                        verbose_name="renewal declined in writing",
                    ),
                ),
                ("renewal_notice_date", models.DateField(editable=False, null=True)),
                (
                    "unrecovered_cost",
                    accesstariff.core.fields.MoneyField(
                        blank=True,
                        help_text="Less salvage. May limit a minimum period charge.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="accounts.account",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="orders.order",
                    ),
                ),
            ],
            options={
                "ordering": ["account", "circuit", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Reduction",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("disconnected", "Disconnected"),
                            ("exempt", "Certified exempt"),
                            ("interstate", "Certified interstate"),
                            ("mixed use", "Mixed Use"),
                        ],
                        max_length=12,
                    ),
                ),
                ("last_day", models.DateField(verbose_name="last day charged")),
                ("quantity", accesstariff.core.fields.ExactField(default=Decimal("0"))),
                (
                    "channels",
                    models.SmallIntegerField(default=0, verbose_name="channels turned to switched access"),
                ),
                ("exempt_date", models.DateField(blank=True, null=True, verbose_name="exempt since")),
                (
                    "unrecovered_cost",
                    accesstariff.core.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=400)),
                (
                    "service",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="reductions",
                        to="orders.service",
                    ),
                ),
            ],
            options={
                "ordering": ["last_day", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Outage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reported_at", models.DateTimeField(verbose_name="reported")),
                ("restored_at", models.DateTimeField(blank=True, null=True, verbose_name="restored")),
                ("cause", models.CharField(blank=True, max_length=60)),
                (
                    "ticket",
                    models.CharField(
                        blank=True,
                        help_text="Outages with one ticket have one cause.",
                        max_length=40,
                        verbose_name="trouble ticket",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="outages",
                        to="accounts.account",
                    ),
                ),
                (
                    "services",
                    models.ManyToManyField(
                        related_name="outages", to="orders.service", verbose_name="what failed"
                    ),
                ),
            ],
            options={
                "ordering": ["-reported_at", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="OrderItem",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.SlugField(db_index=False, max_length=64, verbose_name="item")),
                (
                    "quantity",
                    accesstariff.core.fields.ExactField(
                        default=Decimal("1"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.0001")),
                            django.core.validators.MaxValueValidator(1000000000),
                        ],
                    ),
                ),
                (
                    "miles",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Empty to use the offices.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(9999)],
                    ),
                ),
                (
                    "ends",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Likewise.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(2)],
                        verbose_name="ends owned",
                    ),
                ),
                (
                    "billing_percent",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="Likewise.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                    ),
                ),
                (
                    "days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Only for part-time service at daily rates. Part of a day counts as one.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(366),
                        ],
                    ),
                ),
                (
                    "unrecovered_cost",
                    accesstariff.core.fields.MoneyField(
                        blank=True,
                        help_text="Less salvage. May limit a minimum period charge.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                    ),
                ),
                (
                    "from_office",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="directory.office",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="items", to="orders.order"
                    ),
                ),
                (
                    "to_office",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty for its tandem.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="directory.office",
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="orders.service",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalReduction",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("disconnected", "Disconnected"),
                            ("exempt", "Certified exempt"),
                            ("interstate", "Certified interstate"),
                            ("mixed use", "Mixed Use"),
                        ],
                        max_length=12,
                    ),
                ),
                ("last_day", models.DateField(verbose_name="last day charged")),
                ("quantity", accesstariff.core.fields.ExactField(default=Decimal("0"))),
                (
                    "channels",
                    models.SmallIntegerField(default=0, verbose_name="channels turned to switched access"),
                ),
                ("exempt_date", models.DateField(blank=True, null=True, verbose_name="exempt since")),
                (
                    "unrecovered_cost",
                    accesstariff.core.fields.MoneyField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=400)),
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
                (
                    "service",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="orders.service",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical reduction",
                "verbose_name_plural": "historical reductions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalOrderItem",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("code", models.SlugField(db_index=False, max_length=64, verbose_name="item")),
                (
                    "quantity",
                    accesstariff.core.fields.ExactField(
                        default=Decimal("1"),
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.0001")),
                            django.core.validators.MaxValueValidator(1000000000),
                        ],
                    ),
                ),
                (
                    "miles",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Empty to use the offices.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(9999)],
                    ),
                ),
                (
                    "ends",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Likewise.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(2)],
                        verbose_name="ends owned",
                    ),
                ),
                (
                    "billing_percent",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="Likewise.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                    ),
                ),
                (
                    "days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Only for part-time service at daily rates. Part of a day counts as one.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(366),
                        ],
                    ),
                ),
                (
                    "unrecovered_cost",
                    accesstariff.core.fields.MoneyField(
                        blank=True,
                        help_text="Less salvage. May limit a minimum period charge.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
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
                    "from_office",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="directory.office",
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
                (
                    "to_office",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Empty for its tandem.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="directory.office",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="orders.order",
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="orders.service",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical order item",
                "verbose_name_plural": "historical order items",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="TrunkGroup",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("circuit", models.CharField(blank=True, max_length=60)),
                (
                    "feature_group",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("A", "Feature Group A"),
                            ("B", "Feature Group B"),
                            ("C", "Feature Group C"),
                            ("D", "Feature Group D"),
                        ],
                        max_length=1,
                    ),
                ),
                (
                    "trunks",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(100000)],
                        verbose_name="lines or trunks",
                    ),
                ),
                (
                    "routing",
                    models.CharField(
                        blank=True, choices=[("direct", "Direct"), ("tandem", "Tandem")], max_length=6
                    ),
                ),
                (
                    "direction",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("two-way", "Two-way"),
                            ("originating", "Originating"),
                            ("terminating", "Terminating"),
                        ],
                        max_length=11,
                    ),
                ),
                (
                    "cics",
                    models.CharField(
                        blank=True,
                        help_text="Separated by spaces.",
                        max_length=400,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[0-9]{4}([ ,]+[0-9]{4})*\\Z", "A CIC is four digits."
                            )
                        ],
                        verbose_name="CICs",
                    ),
                ),
                (
                    "options",
                    models.CharField(
                        blank=True, help_text="Signaling, hunting and the like.", max_length=400
                    ),
                ),
                ("premises", models.CharField(blank=True, max_length=400)),
                ("start_date", models.DateField(verbose_name="start")),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="last day")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="accounts.account",
                    ),
                ),
                (
                    "office",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="directory.office",
                        verbose_name="end office or tandem",
                    ),
                ),
            ],
            options={
                "ordering": ["account", "circuit", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Contract",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("circuit", models.CharField(blank=True, max_length=60)),
                ("rate_code", models.SlugField(db_index=False, max_length=64, verbose_name="rate")),
                ("reference", models.CharField(max_length=60, verbose_name="contract number")),
                (
                    "amount",
                    accesstariff.core.fields.ExactField(
                        help_text="For each unit of the rate.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                        verbose_name="price",
                    ),
                ),
                ("start_date", models.DateField(verbose_name="start")),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="last day")),
                (
                    "minimum_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Empty for the usual.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="minimum period, in months",
                    ),
                ),
                (
                    "is_dedicated",
                    models.BooleanField(
                        default=False,
                        help_text="For outage credits, where the rate does not say so.",
                        verbose_name="dedicated service",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "verbose_name": "ICB contract",
                "ordering": ["account", "rate_code", "-start_date"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("account", "rate_code", "circuit", "start_date"),
                        name="one_contract_price_a_day",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.UniqueConstraint(fields=("account", "number"), name="one_order_a_number"),
        ),
    ]
