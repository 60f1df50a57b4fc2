"""Who may change a tariff. Tariffs are public, so everyone who may read one may read them all."""

from collections.abc import Iterable

from django.db.models import QuerySet

from accesstariff.core.db.policies import M, Shared
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.tariffs.models import Issuer, Provision, Rate, Sheet, SheetRevision, Tariff, Term


def own_tariffs(user: User) -> QuerySet[Tariff]:
    """The tariffs of which `user` may change at least a part."""
    if user.carrier_limit is None:
        return Tariff.objects.all()
    return Tariff.objects.filter(pk__in=Tariff.objects.filter(carriers__in=user.carrier_limit))


def may_edit(user: User | None, tariff: Tariff, provisions: Iterable[Provision] = ()) -> bool:
    """Whether `user` may change a sheet with these rates and terms or, given none, the tariff as a whole.

    A user limited to some carriers may change what those carriers alone issue. No user means no limit.
    """
    if user is None or user.carrier_limit is None:
        return True
    provisions = list(provisions)
    if tariff.is_referenced and (referrers := tariff.referrers.filter(is_referenced=False)):
        return all(may_edit(user, referrer, provisions) for referrer in referrers)
    carriers = list(tariff.carriers.all())
    own = [carrier for carrier in carriers if carrier.pk in user.carrier_limit]
    codes = {carrier.issuer_code for carrier in own}
    if provisions and all(each.issuer and each.issuer.code in codes for each in provisions):
        return True
    return bool(own) and own == carriers and not tariff.issuers.exclude(code__in=codes).exists()


def check_may_edit(user: User | None, tariff: Tariff, provisions: Iterable[Provision] = ()) -> None:
    if not may_edit(user, tariff, provisions):
        raise Refusal(
            f"You can change only what your carriers alone issue, and this part of {tariff} is not that. "
            "A tariff's settings say who issues it."
        )


class TariffPolicy(Shared[Tariff]):
    def is_changeable(self, record: Tariff, user: User) -> bool:
        return may_edit(user, record)


class ReadWithTariff(Shared[M]):
    def may_view(self, user: User) -> bool:
        return user.has_perm("tariffs.view_tariff") or super().may_view(user)


# Only what has been accepted is listed. A draft is shown by its filing.
POLICIES = [
    TariffPolicy(Tariff),
    Shared(Issuer, part_of=Tariff),
    Shared(Sheet, part_of=Tariff),
    ReadWithTariff(SheetRevision, only=SheetRevision.final()),
    ReadWithTariff(Rate, only=Rate.final()),
    Shared(Term, part_of=SheetRevision, only=Term.final()),
]
