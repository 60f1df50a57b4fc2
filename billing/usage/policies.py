"""Who may see files of calls, and change how they are read."""

from django.db.models import Q, QuerySet

from accesstariff.core.db.policies import Policy, Shared
from accesstariff.core.db.records import visible
from billing.usage.models import (
    AreaCode,
    Batch,
    CallFile,
    Conversion,
    DailyTotal,
    HeldOver,
    Profile,
    Rule,
    SetAside,
)
from carriers.directory.models import Carrier, User


class CallFilePolicy(Policy[CallFile]):
    def limited(self, rows: QuerySet[CallFile], user: User, carriers: list[int]) -> QuerySet[CallFile]:
        """A file shows only to those who may see every carrier in it."""
        own = CallFile.objects.filter(Q(carriers__in=carriers) | Q(user=user))
        others = Carrier.objects.exclude(pk__in=carriers)
        return rows.filter(pk__in=own.values("pk")).exclude(carriers__in=others)


class SetAsidePolicy(Policy[SetAside]):
    def limited(self, rows: QuerySet[SetAside], user: User, carriers: list[int]) -> QuerySet[SetAside]:
        """Records with no office show to whoever may see their file."""
        files = visible(CallFile.objects.all(), user)
        return rows.filter(Q(office__carrier__in=carriers) | Q(office=None, batch__file__in=files))


class AreaCodePolicy(Shared[AreaCode]):
    """Area codes place every carrier's calls, so only those who work for all carriers may edit them."""

    def may_add(self, user: User) -> bool:
        return user.carrier_limit is None and super().may_add(user)

    def may_change(self, user: User) -> bool:
        return user.carrier_limit is None and super().may_change(user)

    def may_delete(self, user: User) -> bool:
        return user.carrier_limit is None and super().may_delete(user)


POLICIES = [
    CallFilePolicy(CallFile),
    Policy(Batch, part_of=CallFile),
    SetAsidePolicy(SetAside, only=Q(batch__withdrawn_by=None)),
    Policy(DailyTotal),
    Policy(HeldOver),
    Policy(Conversion),
    Policy(Profile),
    Policy(Rule, part_of=Profile),
    AreaCodePolicy(AreaCode),
]
