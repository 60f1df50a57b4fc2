from datetime import date
from typing import Any

from django.db.models import BigIntegerField, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from accesstariff.core.db.records import visible
from accesstariff.core.values.errors import Refusal
from carriers.accounts.models import Account, AccountChange
from carriers.directory.models import User
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.selectors import carrier_book


def account_book(account: Account, day: date) -> RateBook:
    """The rates and terms of the tariff that the account is under on `day`."""
    return carrier_book(account.arrangement_on(day).tariff, account.carrier)


def accounts_matching(words: str, user: User) -> QuerySet[Account]:
    """Those that the user may see, with each of the words in their number or their customer's name."""
    words = words.replace("\0", "")
    found = (Q(number__icontains=word) | Q(customer__name__icontains=word) for word in words.split()[:10])
    return visible(Account.objects.filter(*found), user)


def with_tariff_on(accounts: QuerySet[Account], day: date) -> QuerySet[Any]:
    """Adds `tariff_then`, the id of the tariff that each is under on `day`."""
    changes = AccountChange.objects.filter(account=OuterRef("pk"), effective_date__lte=day).reverse()
    changed = Subquery(changes.values("tariff")[:1])
    return accounts.annotate(tariff_then=Coalesce(changed, "tariff", output_field=BigIntegerField()))


def accounts_named(number: str | None) -> QuerySet[Account]:
    """The account that a command's `--account` names, or all of them."""
    if not number:
        return Account.objects.all()
    accounts = Account.objects.filter(number__iexact=number.strip())
    if not accounts:
        raise Refusal(f"--account: There is no account “{number}”.")
    return accounts
