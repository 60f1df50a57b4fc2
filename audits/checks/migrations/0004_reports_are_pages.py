from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("checks", "0003_revenue_sums"),
    ]

    operations = [
        migrations.DeleteModel(
            name="Journal",
        ),
        migrations.DeleteModel(
            name="Reconciliation",
        ),
        migrations.DeleteModel(
            name="RevenueReport",
        ),
        migrations.CreateModel(
            name="Journal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "journal",
                "abstract": False,
                "managed": False,
                "default_permissions": ["view"],
            },
        ),
        migrations.CreateModel(
            name="Reconciliation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "reconciliation",
                "abstract": False,
                "managed": False,
                "default_permissions": ["view"],
            },
        ),
        migrations.CreateModel(
            name="RevenueReport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "revenue and minutes",
                "abstract": False,
                "managed": False,
                "default_permissions": ["view"],
            },
        ),
    ]
