import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import accesstariff.core.fields
import carriers.directory.states
import carriers.tariffs.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("directory", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Sheet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=64)),
                ("sort_key", models.CharField(editable=False, max_length=260)),
            ],
            options={
                "ordering": ["tariff", "sort_key"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalTariff",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("code", models.SlugField(max_length=40)),
                ("name", models.CharField(help_text="As printed on its sheets.", max_length=160)),
                ("company", models.CharField(blank=True, max_length=160)),
                (
                    "state",
                    models.CharField(
                        blank=True, choices=carriers.directory.states.state_choices, max_length=2
                    ),
                ),
                ("commission", models.CharField(blank=True, max_length=160)),
                (
                    "sheet_word",
                    models.CharField(
                        choices=[("Sheet", "Sheet"), ("Page", "Page")],
                        default="Sheet",
                        max_length=10,
                        verbose_name="sheets are called",
                    ),
                ),
                (
                    "is_referenced",
                    models.BooleanField(
                        default=False,
                        help_text="Filed by others. Its rates are entered without a filing.",
                        verbose_name="only referred to",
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
                "verbose_name": "historical tariff",
                "verbose_name_plural": "historical tariffs",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="SheetRevision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "level",
                    models.PositiveSmallIntegerField(
                        blank=True, help_text="0 for Original; empty if unknown.", null=True
                    ),
                ),
                ("title", models.CharField(max_length=200)),
                ("text", models.TextField(blank=True)),
                ("is_withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                ("transmittal", models.CharField(blank=True, max_length=40)),
                ("issued_date", models.DateField(blank=True, null=True, verbose_name="issued")),
                ("effective_date", models.DateField(verbose_name="effective")),
                (
                    "is_date_assumed",
                    models.BooleanField(default=False, verbose_name="effective date is assumed"),
                ),
                (
                    "note",
                    models.TextField(
                        blank=True, help_text="A warning to readers, such as a later revision being lost."
                    ),
                ),
                ("accepted_at", models.DateTimeField(editable=False, null=True)),
                ("reason", models.TextField(blank=True)),
                (
                    "source",
                    models.CharField(blank=True, help_text="Where the figures were read.", max_length=300),
                ),
                (
                    "corrects",
                    models.OneToOneField(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="correction",
                        to="tariffs.sheetrevision",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "sheet",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="revisions",
                        to="tariffs.sheet",
                    ),
                ),
            ],
            options={
                "ordering": ["sheet", "effective_date", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Tariff",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.SlugField(max_length=40, unique=True)),
                ("name", models.CharField(help_text="As printed on its sheets.", max_length=160)),
                ("company", models.CharField(blank=True, max_length=160)),
                (
                    "state",
                    models.CharField(
                        blank=True, choices=carriers.directory.states.state_choices, max_length=2
                    ),
                ),
                ("commission", models.CharField(blank=True, max_length=160)),
                (
                    "sheet_word",
                    models.CharField(
                        choices=[("Sheet", "Sheet"), ("Page", "Page")],
                        default="Sheet",
                        max_length=10,
                        verbose_name="sheets are called",
                    ),
                ),
                (
                    "is_referenced",
                    models.BooleanField(
                        default=False,
                        help_text="Filed by others. Its rates are entered without a filing.",
                        verbose_name="only referred to",
                    ),
                ),
                (
                    "carriers",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Staff who are limited to some carriers can change only what those carriers issue.",
                        related_name="tariffs",
                        to="directory.carrier",
                        verbose_name="issued by",
                    ),
                ),
                (
                    "federal",
                    models.ForeignKey(
                        blank=True,
                        help_text="Prices interstate and VoIP minutes, and rates by reference, under the same rate codes.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="referrers",
                        to="tariffs.tariff",
                        verbose_name="federal companion",
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.AddField(
            model_name="sheet",
            name="tariff",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="sheets", to="tariffs.tariff"
            ),
        ),
        migrations.CreateModel(
            name="Issuer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.SlugField()),
                ("name", models.CharField(max_length=160)),
                (
                    "tariff",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="issuers",
                        to="tariffs.tariff",
                    ),
                ),
            ],
            options={
                "verbose_name": "issuing carrier",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalTariff_carriers",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("m2m_history_id", models.AutoField(primary_key=True, serialize=False)),
                (
                    "carrier",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="directory.carrier",
                    ),
                ),
                (
                    "history",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        to="tariffs.historicaltariff",
                    ),
                ),
                (
                    "tariff",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariff",
                    ),
                ),
            ],
            options={
                "verbose_name": "HistoricalTariff_carriers",
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="historicaltariff",
            name="federal",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                help_text="Prices interstate and VoIP minutes, and rates by reference, under the same rate codes.",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="tariffs.tariff",
                verbose_name="federal companion",
            ),
        ),
        migrations.CreateModel(
            name="HistoricalSheet",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("number", models.CharField(max_length=64)),
                ("sort_key", models.CharField(editable=False, max_length=260)),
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
            ],
            options={
                "verbose_name": "historical sheet",
                "verbose_name_plural": "historical sheets",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalIssuer",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("code", models.SlugField()),
                ("name", models.CharField(max_length=160)),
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
            ],
            options={
                "verbose_name": "historical issuing carrier",
                "verbose_name_plural": "historical issuing carriers",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Term",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("section", models.CharField(blank=True, max_length=60)),
                ("kind", models.CharField(choices=carriers.tariffs.models.term_choices, max_length=40)),
                ("values", models.JSONField(blank=True, default=dict)),
                (
                    "issuer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.issuer",
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="tariffs.sheetrevision",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Rate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("section", models.CharField(blank=True, max_length=60)),
                ("code", models.SlugField(max_length=64)),
                ("name", models.CharField(max_length=160)),
                ("qualifier", models.CharField(blank=True, max_length=160)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("usage", "Usage"),
                            ("monthly", "Monthly"),
                            ("nonrecurring", "Nonrecurring"),
                            ("labor", "Labor"),
                            ("percent", "Percent"),
                        ],
                        max_length=12,
                    ),
                ),
                ("unit", models.CharField(blank=True, max_length=40)),
                (
                    "applies",
                    models.CharField(
                        blank=True,
                        max_length=200,
                        validators=[carriers.tariffs.models.validate_applicability],
                        verbose_name="applies to",
                    ),
                ),
                (
                    "cell",
                    models.CharField(
                        choices=[
                            ("amount", "Amount"),
                            ("reference", "Reference"),
                            ("icb", "ICB"),
                            ("no-charge", "No Charge"),
                            ("unknown", "Unknown"),
                        ],
                        default="amount",
                        max_length=10,
                    ),
                ),
                (
                    "amount",
                    accesstariff.core.fields.ExactField(
                        blank=True, null=True, validators=[django.core.validators.MinValueValidator(0)]
                    ),
                ),
                ("reference", models.CharField(blank=True, max_length=200, verbose_name="refers to")),
                (
                    "is_uncertain",
                    models.BooleanField(
                        default=False, help_text="Not billed until it is confirmed.", verbose_name="uncertain"
                    ),
                ),
                ("note", models.TextField(blank=True)),
                (
                    "issuer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.issuer",
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="tariffs.sheetrevision",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("amount__isnull", False), ("cell", "amount")),
                            models.Q(models.Q(("cell", "amount"), _negated=True), ("amount__isnull", True)),
                            _connector="OR",
                        ),
                        name="amount_in_amount_cells",
                        violation_error_message="A rate has either an amount, or a reason for having none.",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="sheet",
            constraint=models.UniqueConstraint(fields=("tariff", "number"), name="one_sheet_a_number"),
        ),
        migrations.AddConstraint(
            model_name="issuer",
            constraint=models.UniqueConstraint(fields=("tariff", "code"), name="one_issuer_a_code"),
        ),
    ]
