from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("usage", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="dailytotal",
            name="off_peak_calls",
            field=models.BigIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="dailytotal",
            name="peak_calls",
            field=models.BigIntegerField(null=True),
        ),
    ]
