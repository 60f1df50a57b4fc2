from django.http import HttpResponseBase
from django.utils import timezone

from accesstariff.core.values.errors import Missing
from billing.portal.selectors.accounts import account_activity, balances, factors_today
from billing.portal.views.gate import PortalRequest, signed_in
from billing.portal.views.pages import page_of, show
from billing.receivables.printing.downloads import statement_download
from billing.receivables.selectors.position import position
from carriers.accounts.models import Account


@signed_in()
def home(request: PortalRequest) -> HttpResponseBase:
    pager = page_of(
        request, request.visitor.accounts.select_related("customer", "carrier").order_by("number")
    )
    owed = balances(list(pager), timezone.localdate())
    rows = [(account, owed[account.pk]) for account in pager]
    return show(request, "home", "Your accounts", pager=pager, rows=rows)


@signed_in("List of bills, and factors")
def account_page(request: PortalRequest, account: Account) -> HttpResponseBase:
    today = timezone.localdate()
    offices = dict(account.carrier.offices.values_list("pk", "clli"))
    try:
        factors = [(factor, offices.get(factor.office_id or 0)) for factor in factors_today(account, today)]
    except Missing:
        factors = None
    return show(
        request,
        "account",
        f"Account {account.number}",
        account=account,
        position=position(account, today),
        pager=page_of(request, request.visitor.invoices.filter(account=account)),
        factors=factors,
    )


@signed_in("Statement")
def statement(request: PortalRequest, account: Account) -> HttpResponseBase:
    today = timezone.localdate()
    return show(
        request,
        "statement",
        "Statement",
        account=account,
        position=position(account, today),
        pager=page_of(request, account_activity(account, today)),
    )


@signed_in("Statement: PDF", is_download=True)
def statement_pdf(request: PortalRequest, account: Account) -> HttpResponseBase:
    return statement_download(account)
