import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("checks", "0001_initial"),
        ("directory", "0001_initial"),
        ("invoices", "0001_initial"),
        ("receivables", "0001_initial"),
        ("tariffs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Journal",
            fields=[],
            options={
                "verbose_name_plural": "journal",
                "proxy": True,
                "default_permissions": ["view"],
                "indexes": [],
                "constraints": [],
            },
            bases=("receivables.entry",),
        ),
        migrations.CreateModel(
            name="Reconciliation",
            fields=[],
            options={
                "verbose_name_plural": "reconciliation",
                "proxy": True,
                "default_permissions": ["view"],
                "indexes": [],
                "constraints": [],
            },
            bases=("invoices.invoice",),
        ),
        migrations.CreateModel(
            name="RevenueReport",
            fields=[],
            options={
                "verbose_name_plural": "revenue and minutes",
                "proxy": True,
                "default_permissions": ["view"],
                "indexes": [],
                "constraints": [],
            },
            bases=("invoices.invoice",),
        ),
        migrations.AddField(
            model_name="accountcode",
            name="carrier",
            field=models.ForeignKey(
                blank=True,
                help_text="Leave it empty for every carrier that has no code of its own.",
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="directory.carrier",
            ),
        ),
        migrations.AddField(
            model_name="historicalaccountcode",
            name="carrier",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                help_text="Leave it empty for every carrier that has no code of its own.",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="directory.carrier",
            ),
        ),
        migrations.AddField(
            model_name="historicalaccountcode",
            name="history_user",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="historicalreceivedbill",
            name="carrier",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="directory.carrier",
                verbose_name="sent to",
            ),
        ),
        migrations.AddField(
            model_name="historicalreceivedbill",
            name="history_user",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="historicalreceivedbill",
            name="issuer",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                help_text="Only in a tariff that several carriers share.",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="tariffs.issuer",
                verbose_name="files as",
            ),
        ),
        migrations.AddField(
            model_name="historicalreceivedbill",
            name="tariff",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                limit_choices_to={"is_referenced": False},
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="tariffs.tariff",
                verbose_name="sender’s tariff",
            ),
        ),
        migrations.CreateModel(
            name="ReceivedLines",
            fields=[
                (
                    "bill",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="read",
                        serialize=False,
                        to="checks.receivedbill",
                    ),
                ),
                ("lines", models.JSONField(editable=False)),
            ],
            options={
                "verbose_name": "lines",
                "verbose_name_plural": "lines",
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="receivedbill",
            name="carrier",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="directory.carrier",
                verbose_name="sent to",
            ),
        ),
        migrations.AddField(
            model_name="receivedbill",
            name="issuer",
            field=models.ForeignKey(
                blank=True,
                help_text="Only in a tariff that several carriers share.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.issuer",
                verbose_name="files as",
            ),
        ),
        migrations.AddField(
            model_name="receivedbill",
            name="tariff",
            field=models.ForeignKey(
                limit_choices_to={"is_referenced": False},
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tariffs.tariff",
                verbose_name="sender’s tariff",
            ),
        ),
        migrations.AddField(
            model_name="verification",
            name="recorded_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="started by",
            ),
        ),
        migrations.AddConstraint(
            model_name="accountcode",
            constraint=models.UniqueConstraint(
                fields=("ledger_account", "carrier"), name="one_code_a_carrier"
            ),
        ),
        migrations.AddConstraint(
            model_name="accountcode",
            constraint=models.UniqueConstraint(
                condition=models.Q(("carrier", None)),
                fields=("ledger_account",),
                name="one_shared_code",
                violation_error_message="This account already has a code for all carriers.",
            ),
        ),
        migrations.AddConstraint(
            model_name="receivedbill",
            constraint=models.UniqueConstraint(
                fields=("carrier", "sender", "number"),
                name="received_once",
                violation_error_message="This sender’s bill of that number is already here.",
            ),
        ),
    ]
