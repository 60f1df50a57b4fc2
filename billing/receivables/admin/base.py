from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.records import visible
from accesstariff.core.screens import ReadOnlyScreen
from billing.receivables.services.notices import notices_review
from carriers.accounts.models import Account

ACCOUNT_SEARCH = ["account__number", "account__customer__name"]


def account_page(account: Account) -> str:
    return link("receivables_balance_account", account.pk)


class AccountScreen(ReadOnlyScreen):
    """For records that services write on a customer's account."""

    def find_account(self, request: HttpRequest, account_id: int) -> Account:
        return get_object_or_404(visible(Account.objects.all(), request.user), pk=account_id)

    def service_page(
        self,
        request: HttpRequest,
        account: Account,
        form_class: Callable[..., forms.BaseForm],
        service: Callable[..., Any],
        *,
        then: Callable[[Any], Any] | None = None,
        **page: Any,
    ) -> HttpResponseBase:
        """Call `service` with a form's values. `then` picks the next page from its result."""

        def act(form: forms.BaseForm) -> HttpResponseBase:
            result = service(**form.cleaned_data)
            notices_review(account=account, day=timezone.localdate())
            if result:
                messages.success(request, f"Recorded: {result}.")
            return redirect(then(result) if then else account_page(account))

        return self.form_page(request, form_class, act, **page)
