import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Document",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.SlugField(max_length=40, verbose_name="tariff")),
                ("name", models.CharField(max_length=255, verbose_name="file")),
                ("digest", models.CharField(max_length=64, verbose_name="SHA-256")),
                ("is_pdf", models.BooleanField(default=False)),
                (
                    "sheet_word",
                    models.CharField(choices=[("Sheet", "Sheet"), ("Page", "Page")], max_length=10),
                ),
                ("warnings", models.JSONField(default=list)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("in-review", "In review"),
                            ("accepted", "Accepted"),
                            ("discarded", "Discarded"),
                        ],
                        default="in-review",
                        max_length=10,
                    ),
                ),
                ("imported_at", models.DateTimeField(auto_now_add=True, verbose_name="imported")),
                (
                    "imported_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "imported tariff",
                "ordering": ["-pk"],
                "permissions": [("accept_document", "Can accept an imported tariff")],
                "default_permissions": ["view", "add", "change"],
            },
        ),
        migrations.CreateModel(
            name="DraftSheet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("place", models.PositiveIntegerField()),
                ("number", models.CharField(max_length=64)),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("header", "Header"),
                            ("inferred", "Inferred"),
                            ("none", "None"),
                            ("reviewer", "Reviewer"),
                        ],
                        max_length=10,
                        verbose_name="number is from",
                    ),
                ),
                ("level", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("title", models.CharField(max_length=200)),
                ("text", models.TextField(blank=True)),
                ("transmittal", models.CharField(blank=True, max_length=40)),
                ("issued_date", models.DateField(blank=True, null=True, verbose_name="issued")),
                ("effective_date", models.DateField(blank=True, null=True, verbose_name="effective")),
                (
                    "is_date_assumed",
                    models.BooleanField(default=False, verbose_name="effective date is assumed"),
                ),
                ("rate_values", models.JSONField(default=list)),
                ("term_values", models.JSONField(default=list)),
                ("source", models.TextField()),
                ("pages", models.JSONField(default=list)),
                ("warnings", models.JSONField(default=list)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("to-review", "To review"),
                            ("reviewed", "Reviewed"),
                            ("left-out", "Left out"),
                        ],
                        default="to-review",
                        max_length=10,
                    ),
                ),
                ("version", models.PositiveIntegerField(default=0)),
                (
                    "document",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sheets",
                        to="documents.document",
                    ),
                ),
                (
                    "reviewed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["place"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="HistoricalDocument",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("code", models.SlugField(max_length=40, verbose_name="tariff")),
                ("name", models.CharField(max_length=255, verbose_name="file")),
                ("digest", models.CharField(max_length=64, verbose_name="SHA-256")),
                ("is_pdf", models.BooleanField(default=False)),
                (
                    "sheet_word",
                    models.CharField(choices=[("Sheet", "Sheet"), ("Page", "Page")], max_length=10),
                ),
                ("warnings", models.JSONField(default=list)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("in-review", "In review"),
                            ("accepted", "Accepted"),
                            ("discarded", "Discarded"),
                        ],
                        default="in-review",
                        max_length=10,
                    ),
                ),
                ("imported_at", models.DateTimeField(blank=True, editable=False, verbose_name="imported")),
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
                    "imported_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical imported tariff",
                "verbose_name_plural": "historical imported tariffs",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalDraftSheet",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("place", models.PositiveIntegerField()),
                ("number", models.CharField(max_length=64)),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("header", "Header"),
                            ("inferred", "Inferred"),
                            ("none", "None"),
                            ("reviewer", "Reviewer"),
                        ],
                        max_length=10,
                        verbose_name="number is from",
                    ),
                ),
                ("level", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("title", models.CharField(max_length=200)),
                ("text", models.TextField(blank=True)),
                ("transmittal", models.CharField(blank=True, max_length=40)),
                ("issued_date", models.DateField(blank=True, null=True, verbose_name="issued")),
                ("effective_date", models.DateField(blank=True, null=True, verbose_name="effective")),
                (
                    "is_date_assumed",
                    models.BooleanField(default=False, verbose_name="effective date is assumed"),
                ),
                ("rate_values", models.JSONField(default=list)),
                ("term_values", models.JSONField(default=list)),
                ("source", models.TextField()),
                ("pages", models.JSONField(default=list)),
                ("warnings", models.JSONField(default=list)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("to-review", "To review"),
                            ("reviewed", "Reviewed"),
                            ("left-out", "Left out"),
                        ],
                        default="to-review",
                        max_length=10,
                    ),
                ),
                ("version", models.PositiveIntegerField(default=0)),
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
                    "document",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="documents.document",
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
                    "reviewed_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical draft sheet",
                "verbose_name_plural": "historical draft sheets",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddConstraint(
            model_name="document",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state", "discarded"), _negated=True),
                fields=("code", "digest"),
                name="one_import_a_file",
            ),
        ),
    ]
