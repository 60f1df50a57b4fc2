from django.contrib import admin

from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.screens import TrackedScreen
from carriers.jurisdiction.models import Reminder, ReminderWording
from carriers.jurisdiction.models.wording import PLACEHOLDERS


@admin.register(ReminderWording)
class ReminderWordingAdmin(TrackedScreen):
    list_display = ["carrier", "opening_subject"]
    list_filter = [("carrier", VisibleFilter)]
    search_fields = ["carrier__name", "carrier__code"]
    fieldsets = [
        (None, {"fields": ["carrier"], "description": f"These are filled in: ${', $'.join(PLACEHOLDERS)}."}),
        *((title, {"fields": [f"{kind}_subject", f"{kind}_body"]}) for kind, title in Reminder.Kind.choices),
    ]
