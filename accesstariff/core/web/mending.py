"""Before a form corrects issued bills, a page shows how, and asks for a reason."""

from collections.abc import Callable

from django.contrib import admin, messages
from django.http import HttpResponseBase
from django.template.response import TemplateResponse

from accesstariff.core.db.history import reason_give
from accesstariff.core.db.mending import Preview, mend
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.hidden_fields import REASON, SEEN, values_to_resend
from accesstariff.core.web.kept_uploads import KEPT_UPLOADS, uploads_keep, uploads_restore
from accesstariff.core.web.once import messages_added


def after_preview(request: StaffRequest, view: Callable[[], HttpResponseBase]) -> HttpResponseBase:
    """Answer with `view`. If its POST alters an issued bill, first show how, and ask for a reason."""
    if request.method != "POST":
        return view()
    uploads_restore(request)
    reason = request.POST.get(REASON, "").strip() or request.POST.get("reason", "").strip()
    reason_give(request, reason)

    def is_agreed(preview: Preview) -> bool:
        if not preview:
            return True
        has_seen_these_figures = request.POST.get(SEEN) == preview.fingerprint
        return has_seen_these_figures and bool(reason)

    response, preview = mend(view, keep=is_agreed, user=request.user)
    if not is_agreed(preview):
        return _ask(request, preview, reason)
    if preview:
        messages.info(request, preview.summary)
    return response


def _ask(request: StaffRequest, preview: Preview, reason: str) -> HttpResponseBase:
    messages_added(request).clear()  # they speak of what was rolled back
    sent = values_to_resend(request, SEEN, REASON, KEPT_UPLOADS)
    if request.FILES:
        sent.append((KEPT_UPLOADS, uploads_keep(request)))
    context = {
        "title": "Correct issued bills?",
        "preview": preview,
        "reason": reason,
        "has_moved": request.POST.get(SEEN, preview.fingerprint) != preview.fingerprint,
        "is_first_asking": SEEN not in request.POST,
        "sent": sent,
    }
    return TemplateResponse(request, "core/mend.html", admin.site.each_context(request) | context)
