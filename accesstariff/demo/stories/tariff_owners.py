"""Each tariff names the carriers that bill from it, so that their own staff may change it."""

from accesstariff.demo.year import Demo
from carriers.accounts.models import Account


def begin(demo: Demo) -> None:
    for account in Account.objects.all():
        account.tariff.carriers.add(account.carrier)
