"""Who may see or change a record. Screens, the API, `load` and the change log all ask here.

Each app's `policies.py` lists its `POLICIES`, one for each model that a user can reach.
"""

from collections.abc import Callable, Collection, Iterable
from functools import cache
from typing import Any, Generic, TypeVar

from django.core.exceptions import ImproperlyConfigured, ValidationError
from django.db.models import Model, Q, QuerySet
from django.utils.text import capfirst

from accesstariff.core.db.scoping import not_of_others, of_carriers
from accesstariff.core.discovery import declared
from accesstariff.core.users import User

M = TypeVar("M", bound=Model)

Carriers = Collection[int] | None  # their ids; None is every carrier, with those still to come

NOT_YOURS_ALONE = (
    "This bears on a carrier that you do not work for, so only someone who works for all its carriers can "
    "change it."
)


def works_for(user: User | None, carriers: Carriers) -> bool:
    """Whether `user` may change what bears on all of these carriers. No user means no limit."""
    if user is None or user.carrier_limit is None:
        return True
    return carriers is not None and set(carriers) <= set(user.carrier_limit)


def together(groups: Iterable[Carriers]) -> Carriers:
    found: set[int] = set()
    for carriers in groups:
        if carriers is None:
            return None
        found.update(carriers)
    return found


# The usual answers for a policy's `bears_on`.


def every_carrier(record: Model) -> Carriers:
    return None


def no_other_carrier(record: Model) -> Carriers:
    """For a user's own records, and those that only report."""
    return ()


def as_its_services_check(record: Model) -> Carriers:
    """For records that only services write, several at a time. Each service asks `works_for`."""
    return ()


def its_carrier_or_all(record: Any) -> Carriers:
    """For a record that serves every carrier if it names none."""
    return [record.carrier_id] if record.carrier_id else None


class Policy(Generic[M]):
    """The usual rules: Django's permissions say what a user may do, and `carrier_path` to which records."""

    why_kept = ""  # what to tell a user whom `is_changeable` or `is_deletable` refuses

    def __init__(
        self,
        model: type[M],
        *,
        part_of: type[Model] | None = None,
        only: Q | None = None,
        has_files: bool = False,
        is_never_deleted: bool = False,
        bears_on: Callable[[M], Carriers] | None = None,
        shared_fields: Collection[str] = (),
    ) -> None:
        """`part_of` is the model on whose page these records appear. `only` picks the rows to list.

        `has_files` opens the records' attachments, in the API, to whoever may see the records.

        `bears_on` gives the carriers whose money, mail or filings a record can alter. Only a user who works
        for them all may add, change or delete it. If only `shared_fields` reach them, the rest stay open.
        """
        self.model = model
        self.part_of = part_of
        self.only = only or Q()
        self.has_files = has_files
        self.is_never_deleted = is_never_deleted
        self.bears_on = bears_on
        self.shared_fields = shared_fields

    # Which records.

    def listed(self, rows: QuerySet[M], user: User) -> QuerySet[M]:
        """Those of `rows` that the model's screen and its API route show to `user`."""
        return self.visible(rows.filter(self.only), user)

    def visible(self, rows: QuerySet[M], user: User) -> QuerySet[M]:
        """Those of `rows` that `user` may see, given the permission to view any."""
        if user.carrier_limit is not None:
            rows = self.limited(rows, user, user.carrier_limit)
        if user.carrier_pick and self.follows_pick:
            rows = self.picked(rows, user, user.carrier_pick)
        return rows

    @property
    def follows_pick(self) -> bool:
        return bool(getattr(self.model, "carrier_path", None))

    def picked(self, rows: QuerySet[M], user: User, carrier: int) -> QuerySet[M]:
        """Those of `rows` that concern a user who has picked `carrier` to work on."""
        return not_of_others(rows, getattr(self.model, "carrier_path", ""), carrier, user)

    def limited(self, rows: QuerySet[M], user: User, carriers: list[int]) -> QuerySet[M]:
        """Those of `rows` that are open to a user who works only for `carriers`."""
        path = getattr(self.model, "carrier_path", None)
        if not path:
            raise ImproperlyConfigured(
                f"{self.model._meta.label} has no carrier_path. Give it one, or a policy that is Shared "
                "or that defines `limited`."
            )
        return of_carriers(rows, path, carriers, user)

    def visible_history(self, versions: QuerySet[Any], user: User) -> QuerySet[Any]:
        """Those of `versions`, which are rows of the model's history, that `user` may see."""
        path = getattr(self.model, "carrier_path", None) or ""
        has_path = hasattr(versions.model, path.partition("__")[0])
        if user.carrier_pick and self.follows_pick and has_path:
            versions = not_of_others(versions, "id" if path == "pk" else path, user.carrier_pick, user)
        if user.carrier_limit is None:
            return versions
        if has_path:
            # A deleted record is on no screen, but its history still names its carrier.
            return of_carriers(versions, "id" if path == "pk" else path, user.carrier_limit, user)
        return versions.filter(id__in=self.visible(self.model._base_manager.all(), user).values("pk"))

    # Which actions.

    def may(self, user: User, action: str) -> bool:
        """`action` is a verb on this model, such as `issue`, or a permission's full name."""
        usual = {
            "view": self.may_view,
            "add": self.may_add,
            "change": self.may_change,
            "delete": self.may_delete,
        }
        if action in usual:
            return usual[action](user)
        is_full_name = "." in action
        return user.has_perm(action) if is_full_name else self.has_permission(user, action)

    def may_view(self, user: User) -> bool:
        return self.has_permission(user, "view") or self.has_permission(user, "change")

    def may_add(self, user: User) -> bool:
        return self.has_permission(user, "add")

    def may_change(self, user: User) -> bool:
        return self.has_permission(user, "change")

    def may_delete(self, user: User) -> bool:
        return not self.is_never_deleted and self.has_permission(user, "delete")

    def may_load(self, user: User) -> bool:
        return self.has_permission(user, "add")

    def is_changeable(self, record: M, user: User) -> bool:
        """Whether someone who may change such records may change this one."""
        return bool(self.shared_fields) or self.is_theirs_alone(record, user)

    def is_deletable(self, record: M, user: User) -> bool:
        """Whether someone who may delete such records may delete this one."""
        return self.is_changeable(record, user) and self.is_theirs_alone(record, user)

    def holders(self, record: M) -> list[str]:
        """What keeps the record from being deleted, though no foreign key says so."""
        return []

    def is_theirs_alone(self, record: M, user: User) -> bool:
        """Whether the record bears on no carrier but the user's."""
        return user.carrier_limit is None or not self.bears_on or works_for(user, self.bears_on(record))

    def check_change(self, record: M, user: User) -> None:
        """Refuse an edit that bears on another's carrier, before or after. `Record.full_clean` calls it."""
        if user.carrier_limit is None or not (self.bears_on or isinstance(self, Shared)):
            return
        stored = self.model._base_manager.filter(pk=record.pk).first() if record.pk else None
        if all(self.is_theirs_alone(each, user) for each in (stored, record) if each):
            return
        edited = [
            field
            for field in self.model._meta.concrete_fields
            if field.value_from_object(record) != field.value_from_object(stored or self.model())
        ]
        if shared := [str(field.verbose_name) for field in edited if field.name in self.shared_fields]:
            raise ValidationError(f"{capfirst(', '.join(shared))}: {NOT_YOURS_ALONE}")
        if stored is None or (edited and not self.shared_fields):
            raise ValidationError(NOT_YOURS_ALONE)

    def has_permission(self, user: User, verb: str) -> bool:
        """Django's permission. A part that has no permissions of its own goes by its whole."""
        options = self.model._meta
        if self.part_of and not options.default_permissions:
            return self.whole_allows(user, verb)
        return user.has_perm(f"{options.app_label}.{verb}_{options.model_name}")

    def whole_allows(self, user: User, action: str) -> bool:
        """Like `may`, but a part goes by its whole: to add or delete a part is to change the whole."""
        if self.part_of is None:
            return self.may(user, action)
        return policy_for(self.part_of).may(user, "change" if action in ("add", "delete") else action)


class Shared(Policy[M]):
    """For records that all carriers see. Until it says whom they bear on, no limited user changes them."""

    def is_theirs_alone(self, record: M, user: User) -> bool:
        return super().is_theirs_alone(record, user) if self.bears_on else user.carrier_limit is None

    @property
    def follows_pick(self) -> bool:
        return False

    def limited(self, rows: QuerySet[M], user: User, carriers: list[int]) -> QuerySet[M]:
        return rows


class OfOneCarrierOrAll(Policy[M]):
    """For records whose `carrier` may be empty. A limited user sees those too."""

    def limited(self, rows: QuerySet[M], user: User, carriers: list[int]) -> QuerySet[M]:
        return rows.filter(Q(carrier=None) | Q(carrier__in=carriers))

    def visible_history(self, versions: QuerySet[Any], user: User) -> QuerySet[Any]:
        return self.visible(versions, user)


class EditedForAll(Policy[M]):
    """For records that bear on every carrier, which a user who is limited to some may not edit."""

    def __init__(self, model: type[M], **options: Any) -> None:
        super().__init__(model, bears_on=every_carrier, **options)

    def may_add(self, user: User) -> bool:
        return user.carrier_limit is None and super().may_add(user)

    def may_change(self, user: User) -> bool:
        return user.carrier_limit is None and super().may_change(user)

    def may_delete(self, user: User) -> bool:
        return user.carrier_limit is None and super().may_delete(user)


class Common(EditedForAll[M], Shared[M]):
    """For records that all carriers see, and that bear on them all."""


def policy_for(model: type[M]) -> Policy[M]:
    """A model that no app has given a policy is closed to everyone."""
    try:
        return known_policies()[model]
    except KeyError:
        raise ImproperlyConfigured(
            f"{model._meta.label} has no policy. Add one to POLICIES in its app's policies.py."
        ) from None


@cache
def known_policies() -> dict[type[Model], Policy[Any]]:
    return {policy.model: policy for policies in declared("policies", "POLICIES") for policy in policies}
