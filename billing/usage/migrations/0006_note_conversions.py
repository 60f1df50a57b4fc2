"""Release 0.2 did not note which files had times of another zone. Any that may have had them is noted now."""

import re
from pathlib import Path

from django.conf import settings
from django.db import migrations
from django.db.models import Q

TIME_WITH_ZONE = re.compile(rb"\d:\d\d(\.\d+)?\s*([AP]\.?M\.?)?\s*(Z|UTC|GMT|[-+][01]\d)", re.IGNORECASE)


def may_have_zones(file):
    try:
        with Path(settings.HOME, "calls", file.folder, "original").open("rb") as original:
            head = original.read(1 << 16)
    except OSError:
        return True
    is_plain_text = b"\0" not in head
    return not is_plain_text or bool(TIME_WITH_ZONE.search(head))


def note_conversions(apps, schema_editor):
    profiles = apps.get_model("usage", "HistoricalProfile").objects
    converting = set(profiles.filter(~Q(time_zone="") | Q(times="unix")).values_list("id", flat=True))
    today = dict(apps.get_model("directory", "Office").objects.values_list("pk", "time_zone"))
    versions = apps.get_model("directory", "HistoricalOffice").objects.order_by("-history_date")
    conversions = apps.get_model("usage", "Conversion").objects
    for batch in apps.get_model("usage", "Batch").objects.filter(withdrawn_by=None).select_related("file"):
        if batch.file.profile_id not in converting and not may_have_zones(batch.file):
            continue
        offices = set(batch.totals.values_list("office", flat=True).distinct())
        offices.update(batch.set_aside.exclude(office=None).values_list("office", flat=True))
        for office in offices:
            then = versions.filter(id=office, history_date__lte=batch.created_at).first()
            conversions.create(
                batch=batch, office_id=office, time_zone=then.time_zone if then else today[office]
            )


class Migration(migrations.Migration):
    dependencies = [("usage", "0005_replace_readings")]

    operations = [migrations.RunPython(note_conversions, migrations.RunPython.noop)]
