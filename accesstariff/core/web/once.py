"""A form that writes acts once, however often it is sent.

Every POST form carries a token (`templatetags/form_tokens.py`), which is used up when a request commits a
write. A form that was refused, or only led to a preview or a question, wrote nothing and keeps its token.
"""

import re
from collections.abc import Callable
from datetime import timedelta
from hashlib import file_digest, sha256
from html import unescape
from secrets import token_urlsafe
from typing import Any

from django.contrib import admin, messages
from django.contrib.messages.storage.base import Message
from django.db import OperationalError
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.deprecation import MiddlewareMixin
from django.utils.html import strip_tags
from django.utils.safestring import SafeString

from accesstariff.core.db.waiting import is_busy, unless_busy
from accesstariff.core.db.writes import WriteWatch
from accesstariff.core.files import lock
from accesstariff.core.models import SentForm
from accesstariff.core.web.busy import WAIT_SECONDS, answer_busy
from accesstariff.core.web.hidden_fields import HIDDEN, REASON, TOKEN, values_to_resend
from accesstariff.core.web.kept_uploads import KEPT_UPLOADS, uploads_restore

KEPT = timedelta(days=30)
# They write only to the session and the log of logins.
REPEATABLE = {"admin:login", "admin:logout", "mfa_authenticate", "pick"}


def form_token(request: HttpRequest) -> str:
    """The token for the forms of the page that answers this request."""
    return vars(request).setdefault(TOKEN, token_urlsafe(16))


class OnceMiddleware(MiddlewareMixin):
    """It calls the view itself, so it must be the last middleware that has `process_view`."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., HttpResponseBase], args: Any, kwargs: Any
    ) -> HttpResponseBase | None:
        # The API is exempt from CSRF here, and has idempotency keys instead.
        if request.method != "POST" or getattr(view, "csrf_exempt", False):
            return None
        token = request.POST.get(TOKEN, "")
        is_repeatable = request.resolver_match and request.resolver_match.view_name in REPEATABLE
        if not token or is_repeatable:
            return None
        key = sha256(repr((request.user.pk, request.get_full_path(), token)).encode()).hexdigest()
        uploads_restore(request)  # if it comes again from the page that said "busy"
        digest = _digest(request)
        # A second request waits here. Many keys share a lock, so that lock files stay few.
        with lock(f"form-{key[:2]}"):
            if earlier := SentForm.objects.filter(key=key).first():
                return _answer_repeat(request, earlier, is_same=earlier.digest == digest)
            # The row is committed first, since a page may commit several times, or send mail.
            try:
                sent = SentForm.objects.create(key=key, digest=digest)
            except OperationalError as error:
                if not is_busy(error):
                    raise
                _keep_token(request)
                return answer_busy(request)
            return _answer_first(request, sent, lambda: view(request, *args, **kwargs))


def _answer_first(
    request: HttpRequest, sent: SentForm, view: Callable[[], HttpResponseBase]
) -> HttpResponseBase:
    watch = WriteWatch()
    try:
        with watch:
            response = view()
    except Exception as error:
        if not is_busy(error):
            raise
        messages_added(request).clear()  # they may speak of what was rolled back
        return answer_busy(request, has_written=watch.has_written)
    finally:
        if not watch.has_written:
            with unless_busy():  # If the row must stay, the next page gets a new token.
                sent.delete()
                _keep_token(request)
    if watch.has_written:
        sent.outcome = " ".join(plain(each.message) for each in messages_added(request))
        sent.address = response.get("Location") or request.get_full_path()
        with unless_busy(WAIT_SECONDS):  # The form has acted, and its user must hear so.
            sent.save()
            SentForm.objects.filter(sent_at__lt=timezone.now() - KEPT).delete()
    return response


def _keep_token(request: HttpRequest) -> None:
    """The page that follows is still the same form."""
    if re.fullmatch(r"[\w-]{1,64}", request.POST[TOKEN]):
        vars(request)[TOKEN] = request.POST[TOKEN]


def _answer_repeat(request: HttpRequest, earlier: SentForm, *, is_same: bool) -> HttpResponseBase:
    if is_same and earlier.is_finished:
        when = f"{timezone.localtime(earlier.sent_at):%Y-%m-%d %H:%M}"
        outcome = f" The answer then: {earlier.outcome}" if earlier.outcome else ""
        messages.warning(request, f"This form was already sent, at {when}, and did not act again.{outcome}")
        return redirect(earlier.address)
    has_secrets = any("password" in name for name in request.POST)
    context = {
        "title": "This form was already sent",
        "earlier": earlier,
        "sent": None if request.FILES or has_secrets else values_to_resend(request),
    }
    if not request.user.is_authenticated:
        return TemplateResponse(request, "core/sent_before_outside.html", context, status=409)
    return TemplateResponse(
        request, "core/sent_before.html", admin.site.each_context(request) | context, status=409
    )


def _digest(request: HttpRequest) -> str:
    """A digest of what the user entered. It is keyed with the secret, because that may be a password."""
    ignored = (*HIDDEN, REASON, KEPT_UPLOADS)
    entered = {name: list(values) for name, values in request.POST.lists() if name not in ignored}
    for name, uploads in request.FILES.lists():
        for upload in uploads:
            entered.setdefault(name, []).append(f"{upload.name} {file_digest(upload, 'sha256').hexdigest()}")
            upload.seek(0)
    return salted_hmac(__name__, repr(sorted(entered.items())), algorithm="sha256").hexdigest()


def messages_added(request: HttpRequest) -> list[Message]:
    """The messages that this request has added. Reading them in Django's usual way would use them up."""
    storage: Any = messages.get_messages(request)
    return storage._queued_messages


def plain(message: str) -> str:
    return unescape(strip_tags(message)) if isinstance(message, SafeString) else str(message)
