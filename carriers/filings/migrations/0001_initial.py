import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import accesstariff.core.fields
import carriers.directory.states


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("tariffs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Filing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=40, verbose_name="advice or transmittal number")),
                ("issued_date", models.DateField(verbose_name="issued")),
                ("effective_date", models.DateField(verbose_name="effective")),
                (
                    "reason",
                    models.TextField(
                        help_text="The cover letter gives it to the commission.", max_length=4000
                    ),
                ),
                (
                    "officer",
                    models.CharField(
                        blank=True,
                        help_text="Name and title, for the foot of each sheet.",
                        max_length=160,
                        verbose_name="issuing officer",
                    ),
                ),
                ("address", models.TextField(blank=True, max_length=200, verbose_name="officer's address")),
                ("is_correction", models.BooleanField(default=False, verbose_name="it only corrects errors")),
                (
                    "short_notice",
                    models.TextField(
                        blank=True,
                        help_text="Only if you ask the commission to shorten the notice period.",
                        max_length=1000,
                        verbose_name="grounds for short notice",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("review", "In review"),
                            ("approved", "Approved"),
                            ("filed", "Filed"),
                            ("suspended", "Suspended"),
                            ("deferred", "Deferred"),
                            ("accepted", "Accepted"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="draft",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("filed_date", models.DateField(editable=False, null=True, verbose_name="filed")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "edited_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "issuer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.issuer",
                        verbose_name="on behalf of",
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "tariff",
                    models.ForeignKey(
                        limit_choices_to={"is_referenced": False},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="filings",
                        to="tariffs.tariff",
                    ),
                ),
            ],
            options={
                "ordering": ["-issued_date", "-pk"],
                "permissions": [
                    ("approve_filing", "Can approve filings"),
                    ("file_filing", "Can file, and record the commission's decisions"),
                ],
                "default_permissions": ["view", "add", "change"],
            },
        ),
        migrations.CreateModel(
            name="FilingSheet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("is_check_sheet", models.BooleanField(default=False)),
                ("symbols", models.JSONField(default=dict, help_text="The analyst's choices, by paragraph.")),
                ("version", models.PositiveIntegerField(default=0)),
                (
                    "cancels",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.sheetrevision",
                    ),
                ),
                (
                    "filing",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sheets",
                        to="filings.filing",
                    ),
                ),
                (
                    "revision",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="filing_sheet",
                        to="tariffs.sheetrevision",
                    ),
                ),
            ],
            options={
                "ordering": ["revision__sheet__sort_key", "revision__level"],
                "default_permissions": [],
            },
        ),
        migrations.CreateModel(
            name="HistoricalFiling",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("number", models.CharField(max_length=40, verbose_name="advice or transmittal number")),
                ("issued_date", models.DateField(verbose_name="issued")),
                ("effective_date", models.DateField(verbose_name="effective")),
                (
                    "reason",
                    models.TextField(
                        help_text="The cover letter gives it to the commission.", max_length=4000
                    ),
                ),
                (
                    "officer",
                    models.CharField(
                        blank=True,
                        help_text="Name and title, for the foot of each sheet.",
                        max_length=160,
                        verbose_name="issuing officer",
                    ),
                ),
                ("address", models.TextField(blank=True, max_length=200, verbose_name="officer's address")),
                ("is_correction", models.BooleanField(default=False, verbose_name="it only corrects errors")),
                (
                    "short_notice",
                    models.TextField(
                        blank=True,
                        help_text="Only if you ask the commission to shorten the notice period.",
                        max_length=1000,
                        verbose_name="grounds for short notice",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("review", "In review"),
                            ("approved", "Approved"),
                            ("filed", "Filed"),
                            ("suspended", "Suspended"),
                            ("deferred", "Deferred"),
                            ("accepted", "Accepted"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="draft",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("filed_date", models.DateField(editable=False, null=True, verbose_name="filed")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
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
                    "edited_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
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
                    "issuer",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.issuer",
                        verbose_name="on behalf of",
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "tariff",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"is_referenced": False},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariff",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical filing",
                "verbose_name_plural": "historical filings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalProcedure",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("name", models.CharField(db_index=True, max_length=120)),
                (
                    "state",
                    models.CharField(
                        blank=True,
                        choices=carriers.directory.states.state_choices,
                        help_text="Empty for the FCC.",
                        max_length=2,
                    ),
                ),
                (
                    "is_default",
                    models.BooleanField(
                        default=False,
                        help_text="Serves the tariffs of its state that name no procedure.",
                        verbose_name="default",
                    ),
                ),
                (
                    "minimum_days",
                    models.PositiveSmallIntegerField(
                        default=0, verbose_name="days that a change must stay in force"
                    ),
                ),
                (
                    "increase_bar_days",
                    models.PositiveSmallIntegerField(
                        default=0, verbose_name="days that a reduction on shorter notice bars increases"
                    ),
                ),
                (
                    "citation",
                    models.CharField(blank=True, help_text="For the two limits above.", max_length=200),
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
                "verbose_name": "historical filing procedure",
                "verbose_name_plural": "historical filing procedures",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalRateCap",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "element",
                    models.CharField(
                        choices=[
                            ("toll-free-end-office", "Toll-free end office"),
                            ("toll-free-transport", "Toll-free tandem and transport"),
                            ("query", "Toll-free query"),
                            ("terminating-end-office", "Terminating end office"),
                            ("terminating-tandem", "Terminating through an own tandem"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "regulation",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("price-cap", "Price Cap"),
                            ("rate-of-return", "Rate Of Return"),
                            ("competitive", "Competitive"),
                        ],
                        help_text="Empty for all carriers.",
                        max_length=20,
                        verbose_name="carriers",
                    ),
                ),
                ("start_date", models.DateField(verbose_name="from")),
                (
                    "limit",
                    models.CharField(
                        choices=[
                            ("amount", "This amount"),
                            ("interstate", "The interstate rate"),
                            ("frozen", "The rate on the cap's first day"),
                        ],
                        default="amount",
                        max_length=10,
                        verbose_name="no more than",
                    ),
                ),
                (
                    "amount",
                    accesstariff.core.fields.ExactField(
                        blank=True, null=True, validators=[django.core.validators.MinValueValidator(0)]
                    ),
                ),
                ("citation", models.CharField(max_length=200)),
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
                "verbose_name": "historical federal cap",
                "verbose_name_plural": "historical federal caps",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Procedure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=120, unique=True)),
                (
                    "state",
                    models.CharField(
                        blank=True,
                        choices=carriers.directory.states.state_choices,
                        help_text="Empty for the FCC.",
                        max_length=2,
                    ),
                ),
                (
                    "is_default",
                    models.BooleanField(
                        default=False,
                        help_text="Serves the tariffs of its state that name no procedure.",
                        verbose_name="default",
                    ),
                ),
                (
                    "minimum_days",
                    models.PositiveSmallIntegerField(
                        default=0, verbose_name="days that a change must stay in force"
                    ),
                ),
                (
                    "increase_bar_days",
                    models.PositiveSmallIntegerField(
                        default=0, verbose_name="days that a reduction on shorter notice bars increases"
                    ),
                ),
                (
                    "citation",
                    models.CharField(blank=True, help_text="For the two limits above.", max_length=200),
                ),
            ],
            options={
                "verbose_name": "filing procedure",
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("is_default", True)),
                        fields=("state",),
                        name="one_default_procedure_a_state",
                        violation_error_message="This state has a default procedure already.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="NoticePeriod",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "change",
                    models.CharField(
                        choices=[
                            ("increase", "An increase"),
                            ("reduction", "A reduction"),
                            ("new", "A new rate or regulation"),
                            ("nonrecurring", "A non-recurring charge"),
                            ("text", "A change of wording"),
                            ("correction", "A correction"),
                            ("deferral", "A deferral"),
                            ("other", "Any other change"),
                        ],
                        max_length=20,
                    ),
                ),
                ("days", models.PositiveSmallIntegerField()),
                ("start_date", models.DateField(blank=True, null=True, verbose_name="for filings from")),
                ("citation", models.CharField(max_length=200)),
                (
                    "procedure",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="periods",
                        to="filings.procedure",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalNoticePeriod",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "change",
                    models.CharField(
                        choices=[
                            ("increase", "An increase"),
                            ("reduction", "A reduction"),
                            ("new", "A new rate or regulation"),
                            ("nonrecurring", "A non-recurring charge"),
                            ("text", "A change of wording"),
                            ("correction", "A correction"),
                            ("deferral", "A deferral"),
                            ("other", "Any other change"),
                        ],
                        max_length=20,
                    ),
                ),
                ("days", models.PositiveSmallIntegerField()),
                ("start_date", models.DateField(blank=True, null=True, verbose_name="for filings from")),
                ("citation", models.CharField(max_length=200)),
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
                    "procedure",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="filings.procedure",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical notice period",
                "verbose_name_plural": "historical notice periods",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalFilingProfile",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "regulation",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("price-cap", "Price Cap"),
                            ("rate-of-return", "Rate Of Return"),
                            ("competitive", "Competitive"),
                        ],
                        help_text="Some federal caps bind only one kind.",
                        max_length=20,
                        verbose_name="kind of carrier",
                    ),
                ),
                (
                    "needs_second_person",
                    models.BooleanField(
                        default=True,
                        help_text="A one-person office switches this off.",
                        verbose_name="a second person approves",
                    ),
                ),
                (
                    "check_sheet_number",
                    models.CharField(
                        blank=True,
                        default="CS-1",
                        help_text="If the tariff has no check sheet, its next filing starts one here. Empty for none.",
                        max_length=20,
                    ),
                ),
                (
                    "addressee",
                    models.TextField(
                        blank=True,
                        help_text="The commission's secretary and address.",
                        max_length=400,
                        verbose_name="letters go to",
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
                (
                    "tariff",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariff",
                    ),
                ),
                (
                    "procedure",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Empty for its state's default.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="filings.procedure",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical filing settings",
                "verbose_name_plural": "historical filing settings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="FilingProfile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "regulation",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("price-cap", "Price Cap"),
                            ("rate-of-return", "Rate Of Return"),
                            ("competitive", "Competitive"),
                        ],
                        help_text="Some federal caps bind only one kind.",
                        max_length=20,
                        verbose_name="kind of carrier",
                    ),
                ),
                (
                    "needs_second_person",
                    models.BooleanField(
                        default=True,
                        help_text="A one-person office switches this off.",
                        verbose_name="a second person approves",
                    ),
                ),
                (
                    "check_sheet_number",
                    models.CharField(
                        blank=True,
                        default="CS-1",
                        help_text="If the tariff has no check sheet, its next filing starts one here. Empty for none.",
                        max_length=20,
                    ),
                ),
                (
                    "addressee",
                    models.TextField(
                        blank=True,
                        help_text="The commission's secretary and address.",
                        max_length=400,
                        verbose_name="letters go to",
                    ),
                ),
                (
                    "tariff",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="tariffs.tariff"
                    ),
                ),
                (
                    "procedure",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty for its state's default.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="filings.procedure",
                    ),
                ),
            ],
            options={
                "verbose_name": "filing settings",
                "verbose_name_plural": "filing settings",
            },
        ),
        migrations.CreateModel(
            name="RateCap",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "element",
                    models.CharField(
                        choices=[
                            ("toll-free-end-office", "Toll-free end office"),
                            ("toll-free-transport", "Toll-free tandem and transport"),
                            ("query", "Toll-free query"),
                            ("terminating-end-office", "Terminating end office"),
                            ("terminating-tandem", "Terminating through an own tandem"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "regulation",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("price-cap", "Price Cap"),
                            ("rate-of-return", "Rate Of Return"),
                            ("competitive", "Competitive"),
                        ],
                        help_text="Empty for all carriers.",
                        max_length=20,
                        verbose_name="carriers",
                    ),
                ),
                ("start_date", models.DateField(verbose_name="from")),
                (
                    "limit",
                    models.CharField(
                        choices=[
                            ("amount", "This amount"),
                            ("interstate", "The interstate rate"),
                            ("frozen", "The rate on the cap's first day"),
                        ],
                        default="amount",
                        max_length=10,
                        verbose_name="no more than",
                    ),
                ),
                (
                    "amount",
                    accesstariff.core.fields.ExactField(
                        blank=True, null=True, validators=[django.core.validators.MinValueValidator(0)]
                    ),
                ),
                ("citation", models.CharField(max_length=200)),
            ],
            options={
                "verbose_name": "federal cap",
                "ordering": ["element", "start_date", "regulation"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("element", "regulation", "start_date"), name="one_cap_a_day"
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="filing",
            constraint=models.UniqueConstraint(
                models.F("tariff"),
                django.db.models.functions.text.Upper("number"),
                name="one_filing_a_number",
                violation_error_message="This tariff has a filing with that number already.",
            ),
        ),
        migrations.AddConstraint(
            model_name="noticeperiod",
            constraint=models.UniqueConstraint(
                fields=("procedure", "change", "start_date"), name="one_period_a_day"
            ),
        ),
    ]
