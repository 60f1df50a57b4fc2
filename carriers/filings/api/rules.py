"""What a tariff's filings are checked against."""

from functools import partial
from typing import Any

from rest_framework import exceptions, serializers

from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.forms import cleaned, filled
from accesstariff.core.api.resources import (
    Editable,
    EditablePart,
    Resource,
    post_action,
)
from accesstariff.core.api.serializers import (
    OutcomeSerializer,
    Related,
    changed,
)
from accesstariff.core.users import User
from carriers.filings.forms.rules import MirrorForm
from carriers.filings.models import (
    FilingProfile,
    Mirror,
    NoticePeriod,
    Procedure,
    RateCap,
)
from carriers.filings.services.founding import profile_save
from carriers.filings.services.mirrors import mirror_end, mirror_set
from carriers.tariffs.models import Rate, Tariff
from carriers.tariffs.policies import check_may_edit, own_tariffs


def own_tariff(tariff: Tariff, user: User) -> Tariff:
    if tariff.is_referenced or not own_tariffs(user).contains(tariff):
        raise exceptions.ValidationError({"tariff": ["Your carriers do not file this tariff."]})
    return tariff


class SetMirrorSerializer(serializers.Serializer):
    rate = Related(
        queryset=Rate.objects.filter(Rate.final()), help_text="On the latest revision of its sheet."
    )
    source = Related(queryset=Tariff.objects.all())  # type: ignore[assignment]
    source_code = serializers.SlugField(max_length=64, required=False, help_text="If its code there differs.")


class FilingProfiles(Editable):
    """How each tariff is filed. One without a profile is filed by the defaults."""

    route = "filing-profiles"
    model = FilingProfile
    fields = (
        "tariff procedure regulation needs_second_person check_sheet_number addressee benchmark is_published"
    )
    fixed = "tariff"

    def is_allowed(self, user: User) -> bool:
        """To add a tariff's profile is to change its defaults."""
        return self.policy.may_change(user) if self.action == "create" else super().is_allowed(user)

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = FilingProfile.of(serializer.validated_data["tariff"])
        self.save_changes(serializer)

    def save_changes(self, serializer: Any) -> None:
        user = self.request.user
        check_may_edit(user, own_tariff(serializer.instance.tariff, user))
        profile_save(profile=changed(serializer), user=user)


class Mirrors(Resource):
    """Rates that must equal a rate of another tariff."""

    route = "mirrors"
    model = Mirror
    read_only = "tariff issuer rate_code source source_code"

    @post_action("change", takes=SetMirrorSerializer, detail=False, status=201)
    def set(self, **given: Any) -> Mirror:
        user = self.request.user
        tariff = own_tariff(given["rate"].revision.sheet.tariff, user)
        return mirror_set(user=user, **cleaned(filled(partial(MirrorForm, tariff=tariff), given)))

    @post_action("change", gives=OutcomeSerializer)
    def end(self, mirror: Mirror) -> dict[str, Any]:
        mirror_end(mirror=mirror, user=self.request.user)
        return {"detail": f"{mirror.rate_code} no longer mirrors another rate."}


class Procedures(Editable, Deletable):
    route = "procedures"
    model = Procedure
    search = "name periods__citation"
    fields = "name state is_default regulation minimum_days spares_competitive increase_bar_days citation"


class NoticePeriods(EditablePart, Deletable):
    route = "notice-periods"
    model = NoticePeriod
    fields = "procedure change days is_exact start_date citation"
    fixed = "procedure"


class RateCaps(Editable, Deletable):
    route = "rate-caps"
    model = RateCap
    search = "element citation"
    fields = "element regulation start_date limit amount citation"
