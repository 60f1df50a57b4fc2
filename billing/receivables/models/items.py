"""What the ledger leaves unpaid, now and on earlier days. `open_items_refresh` keeps these rows.

They spare aging from settling every account's payments again.
"""

from django.db import models

from accesstariff.core.db.fields import MoneyField
from carriers.accounts.models import Account


class Item(models.Model):
    """What is unpaid on a bill from the day `since` or, with no bill's dates, what is unapplied."""

    number = models.CharField(max_length=80, blank=True)
    bill_date = models.DateField(null=True)
    due_date = models.DateField(null=True)
    undisputed = MoneyField()
    disputed = MoneyField(default=0)
    since = models.DateField()

    class Meta:
        abstract = True
        default_permissions = ()

    def __str__(self) -> str:
        return self.number


class OpenItem(Item):
    """As the whole ledger leaves it."""

    account = models.ForeignKey(Account, models.CASCADE, related_name="open_items")


class PastItem(Item):
    """As it stood before the day `until`, when it was paid or changed."""

    account = models.ForeignKey(Account, models.CASCADE, related_name="past_items")
    until = models.DateField()

    class Meta(Item.Meta):
        # It holds all that aging reads.
        indexes = [
            models.Index(
                fields=["until", "since", "account", "due_date", "undisputed", "disputed"],
                name="past_items_by_day",
            )
        ]
