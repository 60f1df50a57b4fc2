"""Pages for people who cannot log in yet."""

from typing import Any

from django.conf import settings
from django.contrib import admin
from django.contrib.auth import login, views
from django.contrib.auth.forms import BaseUserCreationForm
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.crypto import constant_time_compare
from django.views.generic import FormView

from accesstariff.core.files import lock
from accesstariff.core.web.first_run import first_user_key
from carriers.directory.models import User


class _BeforeLogin:
    template_name: Any = "directory/outside.html"
    request: HttpRequest
    words: dict[str, str]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return admin.site.each_context(self.request) | super().get_context_data(**kwargs) | self.words  # type: ignore[misc]


class FirstUserForm(BaseUserCreationForm):
    class Meta:
        model = User
        fields = ["username", "email"]


class FirstUser(_BeforeLogin, FormView):
    form_class = FirstUserForm
    words = {"title": "Create the administrator", "submit": "Create"}

    def dispatch(self, request: HttpRequest, key: str) -> Any:
        if not constant_time_compare(key, first_user_key()):
            raise Http404
        with lock("first-user"):
            if User.objects.exists():
                return redirect("admin:index")
            return super().dispatch(request)

    def form_valid(self, form: FirstUserForm) -> HttpResponse:
        form.instance.is_staff = True
        form.instance.is_superuser = True
        login(self.request, form.save(), backend="django.contrib.auth.backends.ModelBackend")
        return redirect("admin:index")


class PasswordReset(_BeforeLogin, views.PasswordResetView):
    email_template_name = "directory/password_reset.txt"
    words = {"title": "Get a new password", "submit": "Send me a link"}

    def form_valid(self, form: Any) -> HttpResponse:
        self.extra_email_context = {"site_url": settings.SITE_URL.rstrip("/")}
        return super().form_valid(form)


class PasswordResetSent(_BeforeLogin, views.PasswordResetDoneView):
    words = {"title": "Look in your mail", "lead": "If a user has that address, a link is on its way to it."}


class PasswordResetConfirm(_BeforeLogin, views.PasswordResetConfirmView):
    words = {"title": "Set a new password", "submit": "Set the password"}


class PasswordResetComplete(_BeforeLogin, views.PasswordResetCompleteView):
    words = {"title": "Your password is set", "lead": "You can log in with it now."}
