import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import billing.usage.models.reference
import carriers.directory.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("directory", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="AreaCode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.PositiveSmallIntegerField(
                        unique=True,
                        validators=[
                            django.core.validators.MinValueValidator(200),
                            django.core.validators.MaxValueValidator(999),
                        ],
                    ),
                ),
                (
                    "place",
                    models.CharField(choices=billing.usage.models.reference.place_choices, max_length=6),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="CallFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("folder", models.CharField(editable=False, max_length=40, unique=True)),
                (
                    "upload_name",
                    models.CharField(
                        default="", help_text="The archive's, if it came in one.", max_length=255
                    ),
                ),
                (
                    "part",
                    models.PositiveIntegerField(
                        default=0, help_text="Its place in an archive or a workbook."
                    ),
                ),
                ("size", models.BigIntegerField(verbose_name="bytes")),
                ("imported_at", models.DateTimeField(auto_now_add=True, verbose_name="imported")),
                ("backed_out_at", models.DateTimeField(null=True, verbose_name="backed out")),
                (
                    "reason",
                    models.CharField(blank=True, max_length=200, verbose_name="reason for backing out"),
                ),
                ("carriers", models.ManyToManyField(related_name="+", to="directory.carrier")),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="imported by",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
                "default_permissions": ["view", "add", "back_out"],
            },
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("folder", models.CharField(editable=False, max_length=40, unique=True)),
                (
                    "first_row",
                    models.PositiveIntegerField(help_text="The number of the file's first row of calls."),
                ),
                ("accepted", models.BigIntegerField(default=0)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "withdrawn_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="usage.batch",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="batches",
                        to="usage.callfile",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="HistoricalAreaCode",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "code",
                    models.PositiveSmallIntegerField(
                        db_index=True,
                        validators=[
                            django.core.validators.MinValueValidator(200),
                            django.core.validators.MaxValueValidator(999),
                        ],
                    ),
                ),
                (
                    "place",
                    models.CharField(choices=billing.usage.models.reference.place_choices, max_length=6),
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
                "verbose_name": "historical area code",
                "verbose_name_plural": "historical area codes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalProfile",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("name", models.CharField(db_index=True, max_length=60)),
                (
                    "file_pattern",
                    models.CharField(
                        blank=True,
                        help_text="Such as Master*.csv. Such files use this profile unless another is chosen.",
                        max_length=100,
                        verbose_name="files named",
                    ),
                ),
                (
                    "shape",
                    models.CharField(
                        choices=[
                            ("header", "Columns with a header"),
                            ("numbered", "Columns without a header"),
                            ("fixed", "Fixed positions"),
                        ],
                        default="header",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("columns", models.JSONField(default=dict, editable=False)),
                (
                    "times",
                    models.CharField(
                        choices=[
                            ("usual", "2026-03-31 14:05:00 or 3/31/2026 2:05 PM"),
                            ("day first", "31/03/2026 14:05:00"),
                            ("compact", "260331 140500 or 20260331140500"),
                            ("unix", "Seconds since 1970"),
                        ],
                        default="usual",
                        max_length=10,
                        verbose_name="starts look like",
                    ),
                ),
                (
                    "time_zone",
                    models.CharField(
                        blank=True,
                        help_text="Such as UTC. Leave it empty if the switch writes each office's own time.",
                        max_length=60,
                        validators=[carriers.directory.models.validate_time_zone],
                    ),
                ),
                (
                    "length_unit",
                    models.CharField(
                        choices=[
                            ("seconds", "Seconds, or H:MM:SS"),
                            ("tenths", "Tenths of a second"),
                            ("milliseconds", "Milliseconds"),
                            ("minutes", "Minutes"),
                            ("mmmmsst", "Minutes, seconds and tenths (MMMMSST)"),
                        ],
                        default="seconds",
                        max_length=12,
                        verbose_name="lengths are in",
                    ),
                ),
                ("sample", models.TextField(blank=True, editable=False)),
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
                        help_text="Without one, only staff who work for all carriers can use it.",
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
                "verbose_name": "historical import profile",
                "verbose_name_plural": "historical import profiles",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Profile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=60, unique=True)),
                (
                    "file_pattern",
                    models.CharField(
                        blank=True,
                        help_text="Such as Master*.csv. Such files use this profile unless another is chosen.",
                        max_length=100,
                        verbose_name="files named",
                    ),
                ),
                (
                    "shape",
                    models.CharField(
                        choices=[
                            ("header", "Columns with a header"),
                            ("numbered", "Columns without a header"),
                            ("fixed", "Fixed positions"),
                        ],
                        default="header",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("columns", models.JSONField(default=dict, editable=False)),
                (
                    "times",
                    models.CharField(
                        choices=[
                            ("usual", "2026-03-31 14:05:00 or 3/31/2026 2:05 PM"),
                            ("day first", "31/03/2026 14:05:00"),
                            ("compact", "260331 140500 or 20260331140500"),
                            ("unix", "Seconds since 1970"),
                        ],
                        default="usual",
                        max_length=10,
                        verbose_name="starts look like",
                    ),
                ),
                (
                    "time_zone",
                    models.CharField(
                        blank=True,
                        help_text="Such as UTC. Leave it empty if the switch writes each office's own time.",
                        max_length=60,
                        validators=[carriers.directory.models.validate_time_zone],
                    ),
                ),
                (
                    "length_unit",
                    models.CharField(
                        choices=[
                            ("seconds", "Seconds, or H:MM:SS"),
                            ("tenths", "Tenths of a second"),
                            ("milliseconds", "Milliseconds"),
                            ("minutes", "Minutes"),
                            ("mmmmsst", "Minutes, seconds and tenths (MMMMSST)"),
                        ],
                        default="seconds",
                        max_length=12,
                        verbose_name="lengths are in",
                    ),
                ),
                ("sample", models.TextField(blank=True, editable=False)),
                (
                    "carrier",
                    models.ForeignKey(
                        blank=True,
                        help_text="Without one, only staff who work for all carriers can use it.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="directory.carrier",
                    ),
                ),
            ],
            options={
                "verbose_name": "import profile",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalRule",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "field",
                    models.CharField(
                        blank=True,
                        choices=billing.usage.models.reference.subject_choices,
                        max_length=20,
                        verbose_name="when",
                    ),
                ),
                (
                    "test",
                    models.CharField(
                        choices=[
                            ("is", "is"),
                            ("begins", "begins with"),
                            ("contains", "contains"),
                            ("not is", "is not"),
                            ("not begins", "does not begin with"),
                        ],
                        default="is",
                        max_length=10,
                    ),
                ),
                ("values", models.CharField(blank=True, max_length=2000, verbose_name="any of")),
                (
                    "and_field",
                    models.CharField(
                        blank=True,
                        choices=billing.usage.models.reference.subject_choices,
                        max_length=20,
                        verbose_name="and",
                    ),
                ),
                (
                    "and_test",
                    models.CharField(
                        choices=[
                            ("is", "is"),
                            ("begins", "begins with"),
                            ("contains", "contains"),
                            ("not is", "is not"),
                            ("not begins", "does not begin with"),
                        ],
                        default="is",
                        max_length=10,
                        verbose_name="test",
                    ),
                ),
                ("and_values", models.CharField(blank=True, max_length=2000, verbose_name="any of")),
                (
                    "cic",
                    models.CharField(
                        blank=True,
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator("^[0-9]{4}\\Z", "A CIC is four digits.")
                        ],
                        verbose_name="CIC",
                    ),
                ),
                (
                    "direction",
                    models.CharField(
                        blank=True, choices=[("O", "Originating"), ("T", "Terminating")], max_length=1
                    ),
                ),
                (
                    "route",
                    models.CharField(
                        blank=True, choices=[("direct", "Direct"), ("tandem", "Tandem")], max_length=6
                    ),
                ),
                (
                    "mark",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("feature_group a", "Feature Group A"),
                            ("feature_group b", "Feature Group B"),
                            ("feature_group c", "Feature Group C"),
                            ("feature_group d", "Feature Group D"),
                            ("premium no", "Non-premium"),
                            ("lata intralata", "IntraLATA"),
                            ("lata interlata", "InterLATA"),
                            ("query vertical", "Vertical query"),
                            ("transit yes", "Transit"),
                        ],
                        max_length=20,
                        verbose_name="mark as",
                    ),
                ),
                ("exclude", models.CharField(blank=True, max_length=60, verbose_name="exclude as")),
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
                (
                    "profile",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="usage.profile",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical rule",
                "verbose_name_plural": "historical rules",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalCallFile",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("name", models.CharField(max_length=255)),
                ("folder", models.CharField(db_index=True, editable=False, max_length=40)),
                (
                    "upload_name",
                    models.CharField(
                        default="", help_text="The archive's, if it came in one.", max_length=255
                    ),
                ),
                (
                    "part",
                    models.PositiveIntegerField(
                        default=0, help_text="Its place in an archive or a workbook."
                    ),
                ),
                ("size", models.BigIntegerField(verbose_name="bytes")),
                ("imported_at", models.DateTimeField(blank=True, editable=False, verbose_name="imported")),
                ("backed_out_at", models.DateTimeField(null=True, verbose_name="backed out")),
                (
                    "reason",
                    models.CharField(blank=True, max_length=200, verbose_name="reason for backing out"),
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
                    "user",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="imported by",
                    ),
                ),
                (
                    "profile",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="usage.profile",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical call file",
                "verbose_name_plural": "historical call files",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="callfile",
            name="profile",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="usage.profile"
            ),
        ),
        migrations.CreateModel(
            name="Rule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "field",
                    models.CharField(
                        blank=True,
                        choices=billing.usage.models.reference.subject_choices,
                        max_length=20,
                        verbose_name="when",
                    ),
                ),
                (
                    "test",
                    models.CharField(
                        choices=[
                            ("is", "is"),
                            ("begins", "begins with"),
                            ("contains", "contains"),
                            ("not is", "is not"),
                            ("not begins", "does not begin with"),
                        ],
                        default="is",
                        max_length=10,
                    ),
                ),
                ("values", models.CharField(blank=True, max_length=2000, verbose_name="any of")),
                (
                    "and_field",
                    models.CharField(
                        blank=True,
                        choices=billing.usage.models.reference.subject_choices,
                        max_length=20,
                        verbose_name="and",
                    ),
                ),
                (
                    "and_test",
                    models.CharField(
                        choices=[
                            ("is", "is"),
                            ("begins", "begins with"),
                            ("contains", "contains"),
                            ("not is", "is not"),
                            ("not begins", "does not begin with"),
                        ],
                        default="is",
                        max_length=10,
                        verbose_name="test",
                    ),
                ),
                ("and_values", models.CharField(blank=True, max_length=2000, verbose_name="any of")),
                (
                    "cic",
                    models.CharField(
                        blank=True,
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator("^[0-9]{4}\\Z", "A CIC is four digits.")
                        ],
                        verbose_name="CIC",
                    ),
                ),
                (
                    "direction",
                    models.CharField(
                        blank=True, choices=[("O", "Originating"), ("T", "Terminating")], max_length=1
                    ),
                ),
                (
                    "route",
                    models.CharField(
                        blank=True, choices=[("direct", "Direct"), ("tandem", "Tandem")], max_length=6
                    ),
                ),
                (
                    "mark",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("feature_group a", "Feature Group A"),
                            ("feature_group b", "Feature Group B"),
                            ("feature_group c", "Feature Group C"),
                            ("feature_group d", "Feature Group D"),
                            ("premium no", "Non-premium"),
                            ("lata intralata", "IntraLATA"),
                            ("lata interlata", "InterLATA"),
                            ("query vertical", "Vertical query"),
                            ("transit yes", "Transit"),
                        ],
                        max_length=20,
                        verbose_name="mark as",
                    ),
                ),
                ("exclude", models.CharField(blank=True, max_length=60, verbose_name="exclude as")),
                (
                    "office",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="directory.office",
                    ),
                ),
                (
                    "profile",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="rules", to="usage.profile"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="SetAside",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "lot",
                    models.PositiveIntegerField(
                        help_text="Its number in the batch's list of rows set aside."
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("suspended", "Suspended"),
                            ("written off", "Written Off"),
                            ("duplicate", "Duplicate"),
                            ("repeated", "Already in suspense"),
                            ("excluded", "Excluded"),
                        ],
                        db_index=True,
                        max_length=12,
                    ),
                ),
                ("cause", models.CharField(blank=True, max_length=120)),
                (
                    "subject",
                    models.CharField(
                        blank=True, help_text="The office, CIC or trunk in question.", max_length=60
                    ),
                ),
                ("day", models.DateField(null=True)),
                ("records", models.BigIntegerField()),
                ("milliseconds", models.BigIntegerField()),
                (
                    "reason",
                    models.CharField(blank=True, max_length=200, verbose_name="reason for writing off"),
                ),
                ("written_off_at", models.DateTimeField(null=True)),
                (
                    "account",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="accounts.account",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="set_aside",
                        to="usage.batch",
                    ),
                ),
                (
                    "office",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="directory.office",
                    ),
                ),
                (
                    "written_off_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "lot of records set aside",
                "verbose_name_plural": "records set aside",
                "default_permissions": ["view", "change"],
            },
        ),
        migrations.CreateModel(
            name="DailyTotal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("cic", models.PositiveSmallIntegerField()),
                ("marks", models.PositiveSmallIntegerField(help_text="See billing.usage.kinds.")),
                (
                    "basis",
                    models.BigIntegerField(
                        help_text="A checksum of the off-peak hours and places behind the split."
                    ),
                ),
                ("calls", models.BigIntegerField()),
                ("calls_without_number", models.BigIntegerField()),
                ("without_number", models.BigIntegerField()),
                ("intrastate", models.BigIntegerField()),
                ("interstate", models.BigIntegerField()),
                ("unknown", models.BigIntegerField()),
                ("off_peak_intrastate", models.BigIntegerField()),
                ("off_peak_interstate", models.BigIntegerField()),
                ("off_peak_unknown", models.BigIntegerField()),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.account",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="totals",
                        to="usage.batch",
                    ),
                ),
                (
                    "office",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="directory.office",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
                "indexes": [models.Index(fields=["account", "day"], name="totals_of_an_account")],
            },
        ),
    ]
