from django.contrib import messages

from accesstariff.core.users import StaffRequest
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.selectors.faults import tariff_faults


def point_out(request: StaffRequest, revision: SheetRevision) -> None:
    """Say what looks wrong with the rates of a revision that has just been saved."""
    for fault in tariff_faults(revision.sheet.tariff, revision.effective_date):
        if fault.sheet == str(revision.sheet):
            messages.warning(request, str(fault))
