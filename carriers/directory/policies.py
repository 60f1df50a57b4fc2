"""Who may see and change carriers, offices, customers, users and tokens."""

from typing import Any

from django.contrib.admin.models import LogEntry
from django.contrib.auth.models import Group, Permission
from django.core.exceptions import ValidationError
from django.db.models import PROTECT, SET_NULL, ManyToOneRel, Q, QuerySet

from accesstariff.core.db.policies import (
    Carriers,
    M,
    OfOneCarrierOrAll,
    Policy,
    Shared,
    every_carrier,
    no_other_carrier,
)
from accesstariff.core.db.records import change_in_force
from carriers.directory.models import (
    ApiToken,
    Carrier,
    CarrierChange,
    Contact,
    Customer,
    Note,
    Office,
    OfficeChange,
    Route,
    Segment,
    User,
)
from carriers.directory.services.roles import ROLES

NEEDS_A_SEGMENT = "A route needs at least one segment."


def is_administrator(user: User) -> bool:
    # Whoever edits users or roles can give themselves anything, so a limited user never may.
    return user.has_perm("directory.change_user") and user.carrier_limit is None


def check_names_carrier(user: User, carrier: Carrier | None) -> None:
    """A contact or a note with no carrier is every carrier's."""
    if carrier is None and user.carrier_limit is not None:
        raise ValidationError({"carrier": "Choose one of your carriers."})


class CarrierPolicy(Policy[Carrier]):
    why_kept = "Some users are limited to it. Take it off them first."

    def may_add(self, user: User) -> bool:
        return user.carrier_limit is None and super().may_add(user)

    def is_deletable(self, record: Carrier, user: User) -> bool:
        # Without their last carrier, limited users would see every carrier.
        return not record.user_set.exists()


class CustomerPolicy(Shared[Customer]):
    @property
    def follows_pick(self) -> bool:
        return True

    def picked(self, rows: QuerySet[Customer], user: User, carrier: int) -> QuerySet[Customer]:
        """The carrier's customers, and new ones that have no account yet."""
        served = Customer.objects.filter(Q(accounts__carrier=carrier) | Q(accounts=None))
        return rows.filter(pk__in=served.values("pk"))


class ContactPolicy(OfOneCarrierOrAll[Contact]):
    """One who deals with every carrier gets every carrier's mail. A limited user sees them, and no more."""

    def is_changeable(self, record: Contact, user: User) -> bool:
        return user.carrier_limit is None or record.carrier_id is not None


class SegmentPolicy(Policy[Segment]):
    def holders(self, record: Segment) -> list[str]:
        return [NEEDS_A_SEGMENT] if record.route.segments.count() == 1 else []


class ForAdministrators(Shared[M]):
    def has_permission(self, user: User, verb: str) -> bool:
        return is_administrator(user)


class UserPolicy(ForAdministrators[User]):
    why_kept = "Nobody can delete themselves."

    def is_deletable(self, record: User, user: User) -> bool:
        return record.pk != user.pk  # the history must name who did it

    def holders(self, record: User) -> list[str]:
        """Deleting them would take their name off what they did."""
        relations = (
            each for each in User._meta.get_fields(include_hidden=True) if isinstance(each, ManyToOneRel)
        )
        for each in relations:
            is_of_a_deed = each.on_delete in (SET_NULL, PROTECT) or each.related_model is LogEntry
            if is_of_a_deed and each.field.model._base_manager.filter(**{each.field.name: record}).exists():
                return [f"The record of what {record} did. Deactivate them instead."]
        return []


class RolePolicy(ForAdministrators[Group]):
    why_kept = "The ready-made roles stay as they are. Add a role of your own."

    def is_changeable(self, record: Group, user: User) -> bool:
        return record.name not in ROLES  # an upgrade resets the ready-made roles


class TokenPolicy(Policy[ApiToken]):
    """Everyone keeps their own tokens, and an administrator can revoke anyone's."""

    def visible(self, rows: QuerySet[ApiToken], user: User) -> QuerySet[ApiToken]:
        return rows if is_administrator(user) else rows.filter(user=user)

    def visible_history(self, versions: QuerySet[Any], user: User) -> QuerySet[Any]:
        return self.visible(versions, user)

    def has_permission(self, user: User, verb: str) -> bool:
        return verb in ("view", "delete")


def _carriers_with(record: Customer | Office, *paths: str) -> Carriers:
    """Those from which one of the paths leads to the record."""
    found = (Carrier.objects.filter(**{path: record}).distinct() for path in paths if record.pk)
    return {carrier.pk for carriers in found for carrier in carriers}


def _carriers_that_bill(customer: Customer) -> Carriers:
    """Its name and address are on their bills and letters."""
    return _carriers_with(customer, "accounts__customer")


def _carriers_that_measure_to(office: Office) -> Carriers:
    """Those that home on it, route calls through it, or have it as a customer's wire center."""
    return _carriers_with(
        office,
        *("offices__tandem", "offices__changes__tandem"),
        *("offices__routes__segments__from_office", "offices__routes__segments__to_office"),
        *("accounts__wire_center", "accounts__changes__wire_center"),
    )


def _carriers_whose_miles_move(change: OfficeChange) -> Carriers:
    if not (change.office_id and change.effective_date):
        return ()
    office = change.office
    before = change_in_force(office.changes.exclude(pk=change.pk), change.effective_date) or office
    return () if (change.v, change.h) == (before.v, before.h) else _carriers_that_measure_to(office)


POLICIES = [
    CarrierPolicy(Carrier),
    Policy(CarrierChange, part_of=Carrier),
    Policy(Office, bears_on=_carriers_that_measure_to, shared_fields=["clli", "carrier", "v", "h"]),
    Policy(
        OfficeChange,
        part_of=Office,
        bears_on=_carriers_whose_miles_move,
        shared_fields=["office", "effective_date", "v", "h"],
    ),
    Policy(Route),
    SegmentPolicy(Segment, part_of=Route),
    CustomerPolicy(Customer, bears_on=_carriers_that_bill),
    ContactPolicy(Contact),
    Policy(Note),
    UserPolicy(User, bears_on=every_carrier),
    RolePolicy(Group, bears_on=every_carrier),
    ForAdministrators(Permission, bears_on=every_carrier),
    TokenPolicy(ApiToken, bears_on=no_other_carrier),
]
