"""Import profiles, and the tables by which calls are placed."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.resources import Editable, post_action
from accesstariff.core.api.serializers import RecordSerializer, Related
from accesstariff.core.web.forms import as_temporary_files
from billing.usage.models import (
    AreaCode,
    Exchange,
    LocalCalling,
    Profile,
    Rule,
)
from billing.usage.services import (
    profile_export,
    profile_import,
    profile_start,
)
from billing.usage.services.profiles import RULE_FIELDS, profile_resample
from carriers.directory.models import Carrier


class OwnCarrierMixin(serializers.Serializer):
    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        carrier = attrs.get("carrier", getattr(self.instance, "carrier", None))
        if carrier is None and self.context["request"].user.carrier_limit is not None:
            raise serializers.ValidationError({"carrier": ["Choose one of your carriers."]})
        return super().validate(attrs)


class ProfileSerializer(OwnCarrierMixin, RecordSerializer):
    shape = serializers.ChoiceField(Profile.Shape.choices, required=False)
    columns = serializers.DictField(
        child=serializers.CharField(),
        required=False,
        help_text="Each field's title, number, positions or path.",
    )

    class Meta:
        model = Profile
        fields = ["id", "name", "carrier", "file_pattern", *Profile.SETTINGS]


class SampleSerializer(OwnCarrierMixin):
    name = serializers.CharField(max_length=60)
    carrier = Related(queryset=Carrier.objects.all(), default=None, allow_null=True)
    sample = serializers.FileField()


class NewSampleSerializer(serializers.Serializer):
    sample = serializers.FileField()


class ExportedSerializer(OwnCarrierMixin):
    exported = serializers.JSONField(help_text="What `export` gave.")
    name = serializers.CharField(max_length=60, default="", help_text="By default its own.")
    carrier = Related(queryset=Carrier.objects.all(), default=None, allow_null=True)


class Profiles(Editable, Deletable):
    route = "import-profiles"
    model = Profile
    search = "name file_pattern"
    fields = "name carrier file_pattern"
    serializer_class = ProfileSerializer

    @post_action("add", takes=SampleSerializer, detail=False, status=201)
    def from_sample(self, *, sample: Any, **given: Any) -> Profile:
        """Start a profile from a file of the switch's. No call is imported."""
        with as_temporary_files([sample]) as [path]:
            return profile_start(sample=path, **given)

    @post_action("add", takes=ExportedSerializer, detail=False, status=201)
    def from_export(self, **given: Any) -> Profile:
        """Add an exported profile, with its rules."""
        return profile_import(**given, user=self.request.user)

    @extend_schema(responses=dict)
    @action(detail=True)
    def export(self, request: Request, **_: Any) -> Response:
        """The profile with its rules, for another installation."""
        return Response(profile_export(self.get_object()))

    @post_action("change", takes=NewSampleSerializer)
    def resample(self, profile: Profile, *, sample: Any) -> Profile:
        """Give the profile a new sample file. No call is imported."""
        if not self.policy.is_changeable(profile, self.request.user):
            raise exceptions.PermissionDenied
        with as_temporary_files([sample]) as [path]:
            profile_resample(profile=profile, sample=path)
        return profile


class Rules(Editable, Deletable):
    route = "import-rules"
    model = Rule
    fields = " ".join(["profile", *RULE_FIELDS])
    fixed = "profile"

    @post_action("change", gives=ProfileSerializer)
    def remove(self, rule: Rule) -> Profile:
        """Delete the rule, and give its profile."""
        self.perform_destroy(rule)
        return rule.profile


class AreaCodes(Editable, Deletable):
    """Additions to the built-in table of area codes, and corrections of it."""

    route = "area-codes"
    model = AreaCode
    search = "code place"
    fields = "code place"


class Exchanges(Editable, Deletable):
    route = "exchanges"
    model = Exchange
    search = "rate_center ocn lata"
    fields = "npa nxx state ocn lata mta rate_center effective_date"


class LocalCallingAreas(Editable, Deletable):
    route = "local-calling"
    model = LocalCalling
    search = "rate_center other_rate_center"
    fields = "carrier state rate_center other_state other_rate_center start_date end_date"
