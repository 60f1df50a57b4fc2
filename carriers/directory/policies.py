"""Who may see and change carriers, offices, customers, users and tokens."""

from django.contrib.auth.models import Group, Permission
from django.db.models import QuerySet

from accesstariff.core.db.policies import M, Policy, Shared
from carriers.directory.models import (
    ApiToken,
    Carrier,
    CarrierChange,
    Customer,
    Office,
    OfficeChange,
    Route,
    Segment,
    User,
)
from carriers.directory.services.roles import ROLES


def is_administrator(user: User) -> bool:
    # Whoever edits users or roles can give themselves anything, so a limited user never may.
    return user.has_perm("directory.change_user") and user.carrier_limit is None


class CarrierPolicy(Policy[Carrier]):
    def may_add(self, user: User) -> bool:
        return user.carrier_limit is None and super().may_add(user)

    def is_deletable(self, record: Carrier, user: User) -> bool:
        # Without their last carrier, limited users would see every carrier.
        return not record.user_set.exists()


class ForAdministrators(Shared[M]):
    def has_permission(self, user: User, verb: str) -> bool:
        return is_administrator(user)


class RolePolicy(ForAdministrators[Group]):
    def is_changeable(self, record: Group, user: User) -> bool:
        return record.name not in ROLES  # an upgrade resets the ready-made roles


class TokenPolicy(Policy[ApiToken]):
    """Everyone keeps their own tokens, and an administrator can revoke anyone's."""

    def visible(self, rows: QuerySet[ApiToken], user: User) -> QuerySet[ApiToken]:
        return rows if is_administrator(user) else rows.filter(user=user)

    def has_permission(self, user: User, verb: str) -> bool:
        return verb in ("view", "delete")


POLICIES = [
    CarrierPolicy(Carrier),
    Policy(CarrierChange, part_of=Carrier),
    Policy(Office),
    Policy(OfficeChange, part_of=Office),
    Policy(Route),
    Policy(Segment, part_of=Route),
    Shared(Customer),
    ForAdministrators(User),
    RolePolicy(Group),
    ForAdministrators(Permission),
    TokenPolicy(ApiToken),
]
