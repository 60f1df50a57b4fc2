"""Changing a password, and resetting a forgotten one by mail."""

from typing import Any

from django.conf import settings
from django.contrib.auth import views
from django.core.mail import get_connection
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse_lazy

from accesstariff.core.db.history import acting_as
from accesstariff.core.db.writes import records_locked
from accesstariff.core.output.mail import has_mail_server
from carriers.directory.forms import OwnPasswordForm
from carriers.directory.views.pages import Themed, notice

ASK = "Ask an administrator to set a new password for you."


class PasswordChange(Themed, views.PasswordChangeView):
    template_name = "registration/password_change_form.html"
    form_class = OwnPasswordForm
    success_url = reverse_lazy("admin:password_change_done")


class _NeedsMail(Themed):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if has_mail_server():
            return super().dispatch(request, *args, **kwargs)  # type: ignore[misc]
        lead = (
            f"This site has no mail server, so it cannot send you a link. {ASK} "
            "Whoever runs the server can also do it, with “accesstariff changepassword NAME”."
        )
        return notice(request, "Get a new password", lead)


class PasswordReset(_NeedsMail, views.PasswordResetView):
    email_template_name = "directory/password_reset.txt"
    words = {"title": "Get a new password", "submit": "Send me a link"}

    def form_valid(self, form: Any) -> HttpResponse:
        try:
            # Django hides a failure to send, which would tell who is a user. This one tells nothing.
            with get_connection():
                pass
        except OSError:
            form.add_error(None, f"The mail server cannot be used now, so no link was sent. {ASK}")
            return self.form_invalid(form)
        self.extra_email_context = {"site_url": settings.SITE_URL.rstrip("/")}
        return super().form_valid(form)


class PasswordResetSent(_NeedsMail, views.PasswordResetDoneView):
    words = {"title": "Look in your mail", "lead": "If a user has that address, a link is on its way to it."}


class PasswordResetConfirm(Themed, views.PasswordResetConfirmView):
    words = {"title": "Set a new password", "submit": "Set the password"}

    def form_valid(self, form: Any) -> HttpResponse:
        with records_locked(), acting_as(form.user):
            return super().form_valid(form)


class PasswordResetComplete(Themed, views.PasswordResetCompleteView):
    words = {
        "title": "Your password is set",
        "lead": "You can log in with it now. Any API tokens that you had have ended. "
        "If you have a second factor, you still need its code.",
    }
