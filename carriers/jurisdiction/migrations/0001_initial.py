import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import accesstariff.core.fields
import carriers.jurisdiction.models.wording


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("directory", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="FactorReport",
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
                (
                    "service",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("fga", "Feature Group A"),
                            ("fgb", "Feature Group B"),
                            ("fgc", "Feature Group C"),
                            ("fgd", "Feature Group D"),
                        ],
                        help_text="Empty for all feature groups.",
                        max_length=3,
                    ),
                ),
                (
                    "percent",
                    accesstariff.core.fields.ExactField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ]
                    ),
                ),
                ("received_date", models.DateField(db_index=True, verbose_name="received")),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("customer", "Customer"),
                            ("order", "Order"),
                            ("designated", "Designated"),
                            ("developed", "Developed"),
                            ("audit", "Audit"),
                        ],
                        default="customer",
                        max_length=12,
                    ),
                ),
                (
                    "quarter_date",
                    models.DateField(
                        blank=True,
                        help_text="Any day in it. Empty for the quarter before the report was received.",
                        null=True,
                        verbose_name="quarter covered",
                    ),
                ),
                ("study_from", models.DateField(blank=True, null=True)),
                ("study_through", models.DateField(blank=True, null=True)),
                (
                    "locked_from",
                    models.DateField(
                        blank=True, help_text="For an audit: the first day it governs.", null=True
                    ),
                ),
                (
                    "locked_through",
                    models.DateField(
                        blank=True, help_text="For an audit: the last day it governs.", null=True
                    ),
                ),
                ("note", models.TextField(blank=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("accepted", "Accepted"),
                            ("pending", "To review"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="accepted",
                        editable=False,
                        max_length=10,
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="factor_reports",
                        to="accounts.account",
                    ),
                ),
                (
                    "office",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty for all offices.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="directory.office",
                    ),
                ),
            ],
            options={
                "verbose_name": "factor",
                "ordering": ["-received_date", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalReminderWording",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "opening_subject",
                    models.CharField(
                        default="PIU report for $account is due $due",
                        max_length=200,
                        validators=[carriers.jurisdiction.models.wording.validate_placeholders],
                        verbose_name="subject",
                    ),
                ),
                (
                    "opening_body",
                    models.TextField(
                        default="To $customer:\n\nYour percent interstate use (PIU) for $quarter is due by $due, under $tariff.\n\nReport it here, with no login. The link is for this account and quarter only:\n$link\n\nThank you,\n$carrier",
                        validators=[
                            carriers.jurisdiction.models.wording.validate_placeholders,
                            carriers.jurisdiction.models.wording.validate_has_link,
                        ],
                        verbose_name="text",
                    ),
                ),
                (
                    "approaching_subject",
                    models.CharField(
                        default="Reminder: PIU report for $account is due $due",
                        max_length=200,
                        validators=[carriers.jurisdiction.models.wording.validate_placeholders],
                        verbose_name="subject",
                    ),
                ),
                (
                    "approaching_body",
                    models.TextField(
                        default="To $customer:\n\nWe have not yet received your PIU for $quarter. It is due by $due, under $tariff.\n\nReport it here, with no login. The link is for this account and quarter only:\n$link\n\nThank you,\n$carrier",
                        validators=[
                            carriers.jurisdiction.models.wording.validate_placeholders,
                            carriers.jurisdiction.models.wording.validate_has_link,
                        ],
                        verbose_name="text",
                    ),
                ),
                (
                    "overdue_subject",
                    models.CharField(
                        default="Overdue: PIU report for $account was due $due",
                        max_length=200,
                        validators=[carriers.jurisdiction.models.wording.validate_placeholders],
                        verbose_name="subject",
                    ),
                ),
                (
                    "overdue_body",
                    models.TextField(
                        default="To $customer:\n\nYour PIU for $quarter was due by $due, under $tariff. We have not received it.\n\nReport it here, with no login. The link is for this account and quarter only:\n$link\n\nThank you,\n$carrier",
                        validators=[
                            carriers.jurisdiction.models.wording.validate_placeholders,
                            carriers.jurisdiction.models.wording.validate_has_link,
                        ],
                        verbose_name="text",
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
                "verbose_name": "historical reminder wording",
                "verbose_name_plural": "historical reminder wording",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalReportRequest",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "quarter_date",
                    models.DateField(help_text="Its first day.", verbose_name="quarter covered"),
                ),
                ("due_date", models.DateField(verbose_name="due")),
                (
                    "link_version",
                    models.PositiveIntegerField(
                        default=1, help_text="Links of earlier versions are revoked."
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
                "verbose_name": "historical report request",
                "verbose_name_plural": "historical report requests",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="ReminderWording",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "opening_subject",
                    models.CharField(
                        default="PIU report for $account is due $due",
                        max_length=200,
                        validators=[carriers.jurisdiction.models.wording.validate_placeholders],
                        verbose_name="subject",
                    ),
                ),
                (
                    "opening_body",
                    models.TextField(
                        default="To $customer:\n\nYour percent interstate use (PIU) for $quarter is due by $due, under $tariff.\n\nReport it here, with no login. The link is for this account and quarter only:\n$link\n\nThank you,\n$carrier",
                        validators=[
                            carriers.jurisdiction.models.wording.validate_placeholders,
                            carriers.jurisdiction.models.wording.validate_has_link,
                        ],
                        verbose_name="text",
                    ),
                ),
                (
                    "approaching_subject",
                    models.CharField(
                        default="Reminder: PIU report for $account is due $due",
                        max_length=200,
                        validators=[carriers.jurisdiction.models.wording.validate_placeholders],
                        verbose_name="subject",
                    ),
                ),
                (
                    "approaching_body",
                    models.TextField(
                        default="To $customer:\n\nWe have not yet received your PIU for $quarter. It is due by $due, under $tariff.\n\nReport it here, with no login. The link is for this account and quarter only:\n$link\n\nThank you,\n$carrier",
                        validators=[
                            carriers.jurisdiction.models.wording.validate_placeholders,
                            carriers.jurisdiction.models.wording.validate_has_link,
                        ],
                        verbose_name="text",
                    ),
                ),
                (
                    "overdue_subject",
                    models.CharField(
                        default="Overdue: PIU report for $account was due $due",
                        max_length=200,
                        validators=[carriers.jurisdiction.models.wording.validate_placeholders],
                        verbose_name="subject",
                    ),
                ),
                (
                    "overdue_body",
                    models.TextField(
                        default="To $customer:\n\nYour PIU for $quarter was due by $due, under $tariff. We have not received it.\n\nReport it here, with no login. The link is for this account and quarter only:\n$link\n\nThank you,\n$carrier",
                        validators=[
                            carriers.jurisdiction.models.wording.validate_placeholders,
                            carriers.jurisdiction.models.wording.validate_has_link,
                        ],
                        verbose_name="text",
                    ),
                ),
                (
                    "carrier",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="reminder_wording",
                        to="directory.carrier",
                    ),
                ),
            ],
            options={
                "verbose_name": "reminder wording",
                "verbose_name_plural": "reminder wording",
                "ordering": ["carrier"],
            },
        ),
        migrations.CreateModel(
            name="ReportRequest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "quarter_date",
                    models.DateField(help_text="Its first day.", verbose_name="quarter covered"),
                ),
                ("due_date", models.DateField(verbose_name="due")),
                (
                    "link_version",
                    models.PositiveIntegerField(
                        default=1, help_text="Links of earlier versions are revoked."
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="report_requests",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "ordering": ["-quarter_date", "account"],
                "default_permissions": ["view", "change"],
            },
        ),
        migrations.CreateModel(
            name="Reminder",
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
                            ("opening", "Quarter opens"),
                            ("approaching", "Deadline is near"),
                            ("overdue", "Report is overdue"),
                        ],
                        max_length=12,
                    ),
                ),
                ("to", models.EmailField(blank=True, max_length=254)),
                ("sent_date", models.DateField(null=True, verbose_name="sent")),
                ("failure", models.TextField(blank=True)),
                (
                    "request",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reminders",
                        to="jurisdiction.reportrequest",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="LadderStep",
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
                    "reports",
                    models.ManyToManyField(
                        blank=True, related_name="%(class)ss", to="jurisdiction.factorreport"
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="steps",
                        to="jurisdiction.reportrequest",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="HistoricalLadderStep",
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
                    "case",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="jurisdiction.reportrequest",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical ladder step",
                "verbose_name_plural": "historical ladder steps",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalFactorReport",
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
                (
                    "service",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("fga", "Feature Group A"),
                            ("fgb", "Feature Group B"),
                            ("fgc", "Feature Group C"),
                            ("fgd", "Feature Group D"),
                        ],
                        help_text="Empty for all feature groups.",
                        max_length=3,
                    ),
                ),
                (
                    "percent",
                    accesstariff.core.fields.ExactField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ]
                    ),
                ),
                ("received_date", models.DateField(db_index=True, verbose_name="received")),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("customer", "Customer"),
                            ("order", "Order"),
                            ("designated", "Designated"),
                            ("developed", "Developed"),
                            ("audit", "Audit"),
                        ],
                        default="customer",
                        max_length=12,
                    ),
                ),
                (
                    "quarter_date",
                    models.DateField(
                        blank=True,
                        help_text="Any day in it. Empty for the quarter before the report was received.",
                        null=True,
                        verbose_name="quarter covered",
                    ),
                ),
                ("study_from", models.DateField(blank=True, null=True)),
                ("study_through", models.DateField(blank=True, null=True)),
                (
                    "locked_from",
                    models.DateField(
                        blank=True, help_text="For an audit: the first day it governs.", null=True
                    ),
                ),
                (
                    "locked_through",
                    models.DateField(
                        blank=True, help_text="For an audit: the last day it governs.", null=True
                    ),
                ),
                ("note", models.TextField(blank=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("accepted", "Accepted"),
                            ("pending", "To review"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="accepted",
                        editable=False,
                        max_length=10,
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
                    "office",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Empty for all offices.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="directory.office",
                    ),
                ),
                (
                    "request",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="jurisdiction.reportrequest",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical factor",
                "verbose_name_plural": "historical factors",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="factorreport",
            name="request",
            field=models.ForeignKey(
                blank=True,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="answers",
                to="jurisdiction.reportrequest",
            ),
        ),
        migrations.AddConstraint(
            model_name="reportrequest",
            constraint=models.UniqueConstraint(
                fields=("account", "quarter_date"), name="one_report_request_a_quarter"
            ),
        ),
        migrations.AddConstraint(
            model_name="reminder",
            constraint=models.UniqueConstraint(fields=("request", "kind"), name="each_reminder_once"),
        ),
        migrations.AddConstraint(
            model_name="ladderstep",
            constraint=models.UniqueConstraint(fields=("case", "name"), name="each_ladderstep_once"),
        ),
        migrations.AddIndex(
            model_name="factorreport",
            index=models.Index(fields=["quarter_date", "received_date"], name="reports_by_quarter"),
        ),
    ]
