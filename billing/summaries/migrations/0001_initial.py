import datetime
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import accesstariff.core.fields
import billing.summaries.models.outages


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
            name="HistoricalLostRecords",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "start_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="first day",
                    ),
                ),
                (
                    "end_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="last day",
                    ),
                ),
                ("reason", models.CharField(max_length=200)),
                (
                    "is_partial",
                    models.BooleanField(
                        default=False,
                        help_text="Tops up what was recorded to a usual day. Untick it when the rest turns up.",
                        verbose_name="partly recorded",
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
                    "office",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="directory.office",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical loss of records",
                "verbose_name_plural": "historical lost records",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMeetPoint",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "start_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="first day",
                    ),
                ),
                (
                    "end_date",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="last day",
                    ),
                ),
                ("company", models.CharField(max_length=120, verbose_name="other company")),
                ("circuit", models.CharField(max_length=60, verbose_name="common circuit ID")),
                (
                    "their_account",
                    models.CharField(blank=True, max_length=40, verbose_name="its account (BAN)"),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[("separate", "Separate bills"), ("single", "Single bill")],
                        default="separate",
                        max_length=8,
                    ),
                ),
                (
                    "issuer",
                    models.SlugField(
                        blank=True,
                        db_index=False,
                        help_text="Its code in a tariff that several carriers share.",
                        verbose_name="files as",
                    ),
                ),
                (
                    "rates",
                    models.CharField(
                        blank=True,
                        help_text="Codes, separated by spaces. Leave empty for that tariff's mileage and tandem rates.",
                        max_length=400,
                        verbose_name="its rates",
                    ),
                ),
                (
                    "route",
                    models.CharField(
                        choices=[("direct", "Direct"), ("tandem", "Tandem"), ("both", "Both")],
                        default="tandem",
                        max_length=8,
                        verbose_name="on the route",
                    ),
                ),
                (
                    "billing_percent",
                    accesstariff.core.fields.ExactField(
                        default=Decimal("100"),
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="its billing percent",
                    ),
                ),
                (
                    "owns_tandem",
                    models.BooleanField(
                        default=True,
                        help_text="If not, it is an intermediate carrier, with no end.",
                        verbose_name="it owns the tandem",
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
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="directory.office",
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
                        verbose_name="its tariff",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical meet point",
                "verbose_name_plural": "historical meet points",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalOfficeShare",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "tandem",
                    models.CharField(
                        help_text="The CLLI of the switch that counts.",
                        max_length=20,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Za-z0-9][A-Za-z0-9_-]*\\Z",
                                "Use letters, digits, hyphens and underscores.",
                            )
                        ],
                    ),
                ),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("toll-free minutes", "Toll-free minutes"),
                            ("subscriber lines", "Subscriber lines"),
                        ],
                        help_text="Toll-free counts go by unidentified toll-free minutes, and all others by lines.",
                        max_length=20,
                    ),
                ),
                (
                    "effective_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="from",
                    ),
                ),
                (
                    "own",
                    models.PositiveIntegerField(
                        help_text="Zero ends its share.", verbose_name="at this office"
                    ),
                ),
                (
                    "whole",
                    models.PositiveIntegerField(
                        help_text="All behind that switch, other companies' included.",
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="at all offices",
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
                    "office",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="directory.office",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical office share",
                "verbose_name_plural": "historical office shares",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalResaleReport",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "bill_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="resold service billed",
                    ),
                ),
                (
                    "received_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="received",
                    ),
                ),
                (
                    "outward_minutes",
                    accesstariff.core.fields.ExactField(
                        default=0,
                        help_text="Without collect, third-number and card calls.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                    ),
                ),
                (
                    "inward_minutes",
                    accesstariff.core.fields.ExactField(
                        default=0,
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
                    "office",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Leave empty for all.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="directory.office",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical resale report",
                "verbose_name_plural": "historical resale reports",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTandemCount",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "day",
                    models.DateField(
                        help_text="A total for several days goes under the last.",
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                    ),
                ),
                (
                    "traffic",
                    models.CharField(
                        choices=[
                            ("originating", "Originating"),
                            ("toll-free", "Originating toll-free"),
                            ("terminating", "Terminating"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "minutes",
                    accesstariff.core.fields.ExactField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                    ),
                ),
                (
                    "off_peak_minutes",
                    accesstariff.core.fields.ExactField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                        verbose_name="of which off-peak",
                    ),
                ),
                (
                    "messages",
                    models.PositiveIntegerField(
                        default=0, help_text="Completed calls, for factored minutes."
                    ),
                ),
                ("queries", models.PositiveIntegerField(default=0, help_text="All toll-free queries.")),
                (
                    "vertical_queries",
                    models.PositiveIntegerField(default=0, verbose_name="of which vertical"),
                ),
                (
                    "route",
                    models.CharField(
                        choices=[("direct", "Direct"), ("tandem", "Tandem")], default="direct", max_length=8
                    ),
                ),
                (
                    "feature_group",
                    models.CharField(
                        choices=[("fga", "FGA"), ("fgb", "FGB"), ("fgc", "FGC"), ("fgd", "FGD")],
                        default="fgd",
                        max_length=3,
                    ),
                ),
                (
                    "minute_class",
                    models.CharField(
                        choices=[("premium", "Premium"), ("non-premium", "Non-premium")],
                        default="premium",
                        max_length=12,
                        verbose_name="class",
                    ),
                ),
                (
                    "lata",
                    models.CharField(
                        choices=[("interlata", "InterLATA"), ("intralata", "IntraLATA")],
                        default="interlata",
                        max_length=9,
                        verbose_name="LATA",
                    ),
                ),
                ("is_transit", models.BooleanField(default=False, verbose_name="toll-free transit")),
                (
                    "is_secondary",
                    models.BooleanField(
                        default=False,
                        help_text="The calls entered at another company's switch.",
                        verbose_name="secondary carrier",
                    ),
                ),
                (
                    "tandem",
                    models.CharField(
                        help_text="The CLLI of the tandem or entry switch.",
                        max_length=20,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Za-z0-9][A-Za-z0-9_-]*\\Z",
                                "Use letters, digits, hyphens and underscores.",
                            )
                        ],
                        verbose_name="counted at",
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
                "verbose_name": "historical tandem count",
                "verbose_name_plural": "historical tandem counts",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTrafficStudy",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "feature_group",
                    models.CharField(
                        choices=[("fga", "FGA"), ("fgc", "FGC"), ("fgd", "FGD")], default="fgc", max_length=3
                    ),
                ),
                (
                    "traffic",
                    models.CharField(
                        choices=[("originating", "Originating"), ("toll-free", "Originating toll-free")],
                        default="originating",
                        max_length=12,
                    ),
                ),
                (
                    "effective_date",
                    models.DateField(
                        help_text="Until the next study.",
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="from",
                    ),
                ),
                (
                    "completion_ratio",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="Completed calls over attempts, such as 0.75.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.01")),
                            django.core.validators.MaxValueValidator(1),
                        ],
                    ),
                ),
                (
                    "minutes_per_attempt",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="Time without conversation, such as 0.4.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10),
                        ],
                    ),
                ),
                (
                    "terminating_ratio",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="Terminating minutes for each originating one. Only where the switch cannot measure them.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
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
                        help_text="Leave empty for all.",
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
                    ),
                ),
            ],
            options={
                "verbose_name": "historical traffic study",
                "verbose_name_plural": "historical traffic studies",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalUnmeasuredLine",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "start_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="first day",
                    ),
                ),
                (
                    "end_date",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="last day",
                    ),
                ),
                ("circuit", models.CharField(max_length=60)),
                ("feature_group", models.CharField(choices=[("fga", "FGA"), ("fgb", "FGB")], max_length=3)),
                (
                    "quantity",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="lines or trunks",
                    ),
                ),
                (
                    "calling",
                    models.CharField(
                        choices=[
                            ("two-way", "Two-way"),
                            ("originating", "Originating only"),
                            ("terminating", "Terminating only"),
                        ],
                        default="two-way",
                        max_length=12,
                    ),
                ),
                (
                    "measured",
                    models.CharField(
                        choices=[
                            ("neither", "Neither direction"),
                            ("originating", "Originating only"),
                            ("terminating", "Terminating only"),
                        ],
                        default="neither",
                        max_length=12,
                    ),
                ),
                (
                    "route",
                    models.CharField(
                        choices=[("direct", "Direct"), ("tandem", "Tandem")], default="direct", max_length=8
                    ),
                ),
                (
                    "minute_class",
                    models.CharField(
                        choices=[("premium", "Premium"), ("non-premium", "Non-premium")],
                        default="premium",
                        max_length=12,
                        verbose_name="class",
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
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="directory.office",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical unmeasured line",
                "verbose_name_plural": "historical unmeasured lines",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalUsageSummary",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "day",
                    models.DateField(
                        help_text="A total for several days goes under the last.",
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                    ),
                ),
                (
                    "traffic",
                    models.CharField(
                        choices=[
                            ("originating", "Originating"),
                            ("toll-free", "Originating toll-free"),
                            ("terminating", "Terminating"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "minutes",
                    accesstariff.core.fields.ExactField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                    ),
                ),
                (
                    "off_peak_minutes",
                    accesstariff.core.fields.ExactField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                        verbose_name="of which off-peak",
                    ),
                ),
                (
                    "messages",
                    models.PositiveIntegerField(
                        default=0, help_text="Completed calls, for factored minutes."
                    ),
                ),
                ("queries", models.PositiveIntegerField(default=0, help_text="All toll-free queries.")),
                (
                    "vertical_queries",
                    models.PositiveIntegerField(default=0, verbose_name="of which vertical"),
                ),
                (
                    "route",
                    models.CharField(
                        choices=[("direct", "Direct"), ("tandem", "Tandem")], default="direct", max_length=8
                    ),
                ),
                (
                    "feature_group",
                    models.CharField(
                        choices=[("fga", "FGA"), ("fgb", "FGB"), ("fgc", "FGC"), ("fgd", "FGD")],
                        default="fgd",
                        max_length=3,
                    ),
                ),
                (
                    "minute_class",
                    models.CharField(
                        choices=[("premium", "Premium"), ("non-premium", "Non-premium")],
                        default="premium",
                        max_length=12,
                        verbose_name="class",
                    ),
                ),
                (
                    "lata",
                    models.CharField(
                        choices=[("interlata", "InterLATA"), ("intralata", "IntraLATA")],
                        default="interlata",
                        max_length=9,
                        verbose_name="LATA",
                    ),
                ),
                ("is_transit", models.BooleanField(default=False, verbose_name="toll-free transit")),
                (
                    "is_secondary",
                    models.BooleanField(
                        default=False,
                        help_text="The calls entered at another company's switch.",
                        verbose_name="secondary carrier",
                    ),
                ),
                (
                    "jurisdiction",
                    models.CharField(
                        choices=[
                            ("unknown", "Unknown"),
                            ("intrastate", "Intrastate"),
                            ("interstate", "Interstate"),
                        ],
                        default="unknown",
                        help_text="The PIU divides what is unknown.",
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
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="directory.office",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical usage summary",
                "verbose_name_plural": "historical usage summaries",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="LostRecords",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "start_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="first day",
                    ),
                ),
                (
                    "end_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="last day",
                    ),
                ),
                ("reason", models.CharField(max_length=200)),
                (
                    "is_partial",
                    models.BooleanField(
                        default=False,
                        help_text="Tops up what was recorded to a usual day. Untick it when the rest turns up.",
                        verbose_name="partly recorded",
                    ),
                ),
                (
                    "office",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="directory.office"
                    ),
                ),
            ],
            options={
                "verbose_name": "loss of records",
                "verbose_name_plural": "lost records",
                "ordering": ["-start_date", "pk"],
            },
        ),
        migrations.CreateModel(
            name="MeetPoint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "start_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="first day",
                    ),
                ),
                (
                    "end_date",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="last day",
                    ),
                ),
                ("company", models.CharField(max_length=120, verbose_name="other company")),
                ("circuit", models.CharField(max_length=60, verbose_name="common circuit ID")),
                (
                    "their_account",
                    models.CharField(blank=True, max_length=40, verbose_name="its account (BAN)"),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[("separate", "Separate bills"), ("single", "Single bill")],
                        default="separate",
                        max_length=8,
                    ),
                ),
                (
                    "issuer",
                    models.SlugField(
                        blank=True,
                        db_index=False,
                        help_text="Its code in a tariff that several carriers share.",
                        verbose_name="files as",
                    ),
                ),
                (
                    "rates",
                    models.CharField(
                        blank=True,
                        help_text="Codes, separated by spaces. Leave empty for that tariff's mileage and tandem rates.",
                        max_length=400,
                        verbose_name="its rates",
                    ),
                ),
                (
                    "route",
                    models.CharField(
                        choices=[("direct", "Direct"), ("tandem", "Tandem"), ("both", "Both")],
                        default="tandem",
                        max_length=8,
                        verbose_name="on the route",
                    ),
                ),
                (
                    "billing_percent",
                    accesstariff.core.fields.ExactField(
                        default=Decimal("100"),
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="its billing percent",
                    ),
                ),
                (
                    "owns_tandem",
                    models.BooleanField(
                        default=True,
                        help_text="If not, it is an intermediate carrier, with no end.",
                        verbose_name="it owns the tandem",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.account"
                    ),
                ),
                (
                    "office",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="directory.office"
                    ),
                ),
                (
                    "tariff",
                    models.ForeignKey(
                        blank=True,
                        limit_choices_to={"is_referenced": False},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.tariff",
                        verbose_name="its tariff",
                    ),
                ),
            ],
            options={
                "ordering": ["account", "office", "company", "start_date"],
            },
        ),
        migrations.CreateModel(
            name="ResaleReport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "bill_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="resold service billed",
                    ),
                ),
                (
                    "received_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="received",
                    ),
                ),
                (
                    "outward_minutes",
                    accesstariff.core.fields.ExactField(
                        default=0,
                        help_text="Without collect, third-number and card calls.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                    ),
                ),
                (
                    "inward_minutes",
                    accesstariff.core.fields.ExactField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.account"
                    ),
                ),
                (
                    "office",
                    models.ForeignKey(
                        blank=True,
                        help_text="Leave empty for all.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="directory.office",
                    ),
                ),
            ],
            options={
                "ordering": ["-bill_date", "pk"],
            },
        ),
        migrations.CreateModel(
            name="TrafficStudy",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "feature_group",
                    models.CharField(
                        choices=[("fga", "FGA"), ("fgc", "FGC"), ("fgd", "FGD")], default="fgc", max_length=3
                    ),
                ),
                (
                    "traffic",
                    models.CharField(
                        choices=[("originating", "Originating"), ("toll-free", "Originating toll-free")],
                        default="originating",
                        max_length=12,
                    ),
                ),
                (
                    "effective_date",
                    models.DateField(
                        help_text="Until the next study.",
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="from",
                    ),
                ),
                (
                    "completion_ratio",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="Completed calls over attempts, such as 0.75.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.01")),
                            django.core.validators.MaxValueValidator(1),
                        ],
                    ),
                ),
                (
                    "minutes_per_attempt",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="Time without conversation, such as 0.4.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10),
                        ],
                    ),
                ),
                (
                    "terminating_ratio",
                    accesstariff.core.fields.ExactField(
                        blank=True,
                        help_text="Terminating minutes for each originating one. Only where the switch cannot measure them.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        blank=True,
                        help_text="Leave empty for all.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.account",
                    ),
                ),
                (
                    "office",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="directory.office"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "traffic studies",
                "ordering": ["office", "-effective_date", "pk"],
            },
        ),
        migrations.CreateModel(
            name="UnmeasuredLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "start_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="first day",
                    ),
                ),
                (
                    "end_date",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="last day",
                    ),
                ),
                ("circuit", models.CharField(max_length=60)),
                ("feature_group", models.CharField(choices=[("fga", "FGA"), ("fgb", "FGB")], max_length=3)),
                (
                    "quantity",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="lines or trunks",
                    ),
                ),
                (
                    "calling",
                    models.CharField(
                        choices=[
                            ("two-way", "Two-way"),
                            ("originating", "Originating only"),
                            ("terminating", "Terminating only"),
                        ],
                        default="two-way",
                        max_length=12,
                    ),
                ),
                (
                    "measured",
                    models.CharField(
                        choices=[
                            ("neither", "Neither direction"),
                            ("originating", "Originating only"),
                            ("terminating", "Terminating only"),
                        ],
                        default="neither",
                        max_length=12,
                    ),
                ),
                (
                    "route",
                    models.CharField(
                        choices=[("direct", "Direct"), ("tandem", "Tandem")], default="direct", max_length=8
                    ),
                ),
                (
                    "minute_class",
                    models.CharField(
                        choices=[("premium", "Premium"), ("non-premium", "Non-premium")],
                        default="premium",
                        max_length=12,
                        verbose_name="class",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.account"
                    ),
                ),
                (
                    "office",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="directory.office"
                    ),
                ),
            ],
            options={
                "ordering": ["account", "circuit", "start_date"],
            },
        ),
        migrations.CreateModel(
            name="LineOutage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "quantity",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="lines out",
                    ),
                ),
                ("reported_at", models.DateTimeField(verbose_name="reported")),
                ("restored_at", models.DateTimeField(verbose_name="restored")),
                (
                    "cause",
                    models.CharField(
                        blank=True,
                        choices=billing.summaries.models.outages.causes,
                        help_text="Leave it empty for a fault of the company's.",
                        max_length=60,
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.account",
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="outages",
                        to="summaries.unmeasuredline",
                        verbose_name="circuit",
                    ),
                ),
            ],
            options={
                "verbose_name": "outage of unmeasured lines",
                "verbose_name_plural": "outages of unmeasured lines",
                "ordering": ["-reported_at", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalLineOutage",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "quantity",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="lines out",
                    ),
                ),
                ("reported_at", models.DateTimeField(verbose_name="reported")),
                ("restored_at", models.DateTimeField(verbose_name="restored")),
                (
                    "cause",
                    models.CharField(
                        blank=True,
                        choices=billing.summaries.models.outages.causes,
                        help_text="Leave it empty for a fault of the company's.",
                        max_length=60,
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
                        editable=False,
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
                    "line",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="summaries.unmeasuredline",
                        verbose_name="circuit",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical outage of unmeasured lines",
                "verbose_name_plural": "historical outages of unmeasured lines",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="OfficeShare",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "tandem",
                    models.CharField(
                        help_text="The CLLI of the switch that counts.",
                        max_length=20,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Za-z0-9][A-Za-z0-9_-]*\\Z",
                                "Use letters, digits, hyphens and underscores.",
                            )
                        ],
                    ),
                ),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("toll-free minutes", "Toll-free minutes"),
                            ("subscriber lines", "Subscriber lines"),
                        ],
                        help_text="Toll-free counts go by unidentified toll-free minutes, and all others by lines.",
                        max_length=20,
                    ),
                ),
                (
                    "effective_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                        verbose_name="from",
                    ),
                ),
                (
                    "own",
                    models.PositiveIntegerField(
                        help_text="Zero ends its share.", verbose_name="at this office"
                    ),
                ),
                (
                    "whole",
                    models.PositiveIntegerField(
                        help_text="All behind that switch, other companies' included.",
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="at all offices",
                    ),
                ),
                (
                    "office",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="directory.office"
                    ),
                ),
            ],
            options={
                "ordering": ["tandem", "basis", "-effective_date", "pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("office", "tandem", "basis", "effective_date"), name="one_share_a_day"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="TandemCount",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "day",
                    models.DateField(
                        help_text="A total for several days goes under the last.",
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                    ),
                ),
                (
                    "traffic",
                    models.CharField(
                        choices=[
                            ("originating", "Originating"),
                            ("toll-free", "Originating toll-free"),
                            ("terminating", "Terminating"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "minutes",
                    accesstariff.core.fields.ExactField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                    ),
                ),
                (
                    "off_peak_minutes",
                    accesstariff.core.fields.ExactField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                        verbose_name="of which off-peak",
                    ),
                ),
                (
                    "messages",
                    models.PositiveIntegerField(
                        default=0, help_text="Completed calls, for factored minutes."
                    ),
                ),
                ("queries", models.PositiveIntegerField(default=0, help_text="All toll-free queries.")),
                (
                    "vertical_queries",
                    models.PositiveIntegerField(default=0, verbose_name="of which vertical"),
                ),
                (
                    "route",
                    models.CharField(
                        choices=[("direct", "Direct"), ("tandem", "Tandem")], default="direct", max_length=8
                    ),
                ),
                (
                    "feature_group",
                    models.CharField(
                        choices=[("fga", "FGA"), ("fgb", "FGB"), ("fgc", "FGC"), ("fgd", "FGD")],
                        default="fgd",
                        max_length=3,
                    ),
                ),
                (
                    "minute_class",
                    models.CharField(
                        choices=[("premium", "Premium"), ("non-premium", "Non-premium")],
                        default="premium",
                        max_length=12,
                        verbose_name="class",
                    ),
                ),
                (
                    "lata",
                    models.CharField(
                        choices=[("interlata", "InterLATA"), ("intralata", "IntraLATA")],
                        default="interlata",
                        max_length=9,
                        verbose_name="LATA",
                    ),
                ),
                ("is_transit", models.BooleanField(default=False, verbose_name="toll-free transit")),
                (
                    "is_secondary",
                    models.BooleanField(
                        default=False,
                        help_text="The calls entered at another company's switch.",
                        verbose_name="secondary carrier",
                    ),
                ),
                (
                    "tandem",
                    models.CharField(
                        help_text="The CLLI of the tandem or entry switch.",
                        max_length=20,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Za-z0-9][A-Za-z0-9_-]*\\Z",
                                "Use letters, digits, hyphens and underscores.",
                            )
                        ],
                        verbose_name="counted at",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.account"
                    ),
                ),
            ],
            options={
                "ordering": ["-day", "pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=(
                            "account",
                            "day",
                            "tandem",
                            "traffic",
                            "route",
                            "feature_group",
                            "minute_class",
                            "lata",
                            "is_transit",
                            "is_secondary",
                        ),
                        name="one_count_of_a_kind",
                        violation_error_message="This tandem and day already have a count of this kind.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="UsageSummary",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "day",
                    models.DateField(
                        help_text="A total for several days goes under the last.",
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2199, 12, 31)),
                        ],
                    ),
                ),
                (
                    "traffic",
                    models.CharField(
                        choices=[
                            ("originating", "Originating"),
                            ("toll-free", "Originating toll-free"),
                            ("terminating", "Terminating"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "minutes",
                    accesstariff.core.fields.ExactField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                    ),
                ),
                (
                    "off_peak_minutes",
                    accesstariff.core.fields.ExactField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000000),
                        ],
                        verbose_name="of which off-peak",
                    ),
                ),
                (
                    "messages",
                    models.PositiveIntegerField(
                        default=0, help_text="Completed calls, for factored minutes."
                    ),
                ),
                ("queries", models.PositiveIntegerField(default=0, help_text="All toll-free queries.")),
                (
                    "vertical_queries",
                    models.PositiveIntegerField(default=0, verbose_name="of which vertical"),
                ),
                (
                    "route",
                    models.CharField(
                        choices=[("direct", "Direct"), ("tandem", "Tandem")], default="direct", max_length=8
                    ),
                ),
                (
                    "feature_group",
                    models.CharField(
                        choices=[("fga", "FGA"), ("fgb", "FGB"), ("fgc", "FGC"), ("fgd", "FGD")],
                        default="fgd",
                        max_length=3,
                    ),
                ),
                (
                    "minute_class",
                    models.CharField(
                        choices=[("premium", "Premium"), ("non-premium", "Non-premium")],
                        default="premium",
                        max_length=12,
                        verbose_name="class",
                    ),
                ),
                (
                    "lata",
                    models.CharField(
                        choices=[("interlata", "InterLATA"), ("intralata", "IntraLATA")],
                        default="interlata",
                        max_length=9,
                        verbose_name="LATA",
                    ),
                ),
                ("is_transit", models.BooleanField(default=False, verbose_name="toll-free transit")),
                (
                    "is_secondary",
                    models.BooleanField(
                        default=False,
                        help_text="The calls entered at another company's switch.",
                        verbose_name="secondary carrier",
                    ),
                ),
                (
                    "jurisdiction",
                    models.CharField(
                        choices=[
                            ("unknown", "Unknown"),
                            ("intrastate", "Intrastate"),
                            ("interstate", "Interstate"),
                        ],
                        default="unknown",
                        help_text="The PIU divides what is unknown.",
                        max_length=10,
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.account"
                    ),
                ),
                (
                    "office",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="directory.office"
                    ),
                ),
            ],
            options={
                "verbose_name": "usage summary",
                "verbose_name_plural": "usage summaries",
                "ordering": ["-day", "pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=(
                            "account",
                            "day",
                            "office",
                            "jurisdiction",
                            "traffic",
                            "route",
                            "feature_group",
                            "minute_class",
                            "lata",
                            "is_transit",
                            "is_secondary",
                        ),
                        name="one_summary_of_a_kind",
                        violation_error_message="This office and day already have a summary of this kind.",
                    )
                ],
            },
        ),
    ]
