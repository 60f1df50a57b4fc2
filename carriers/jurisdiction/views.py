from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache

from accesstariff.core.values.errors import Refusal
from carriers.jurisdiction.forms import AnswerForm
from carriers.jurisdiction.printing import months_of
from carriers.jurisdiction.selectors.standings import ANSWERED, standing_of
from carriers.jurisdiction.services import answer_submit
from carriers.jurisdiction.services.tokens import request_of


@login_not_required
@never_cache
def report_form(request: HttpRequest, token: str) -> HttpResponse:
    """The customer's form, and its receipt once it is sent. The token is the only credential."""
    asked = request_of(token)
    if asked is None:
        return render(request, "jurisdiction/public.html", status=404)
    context = {"asked": asked, "account": asked.account, "months": months_of(asked.covered)}
    answers = asked.answers.filter(state__in=ANSWERED).order_by("pk")
    if answers:
        return render(request, "jurisdiction/receipt.html", context | {"answers": answers})
    bound = {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}
    form = AnswerForm(standing_of(asked, timezone.localdate()), **bound)
    if form.is_valid():
        try:
            answer_submit(request=asked, reports=form.reports, uploads=form.cleaned_data["uploads"])
            return redirect(request.path)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    return render(request, "jurisdiction/answer.html", context | {"form": form})
