from collections.abc import Collection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction

from accesstariff.core.db.records import visible
from accesstariff.core.values.errors import Refusal
from billing.usage.models import Profile, Rule
from billing.usage.readers.columns import columns_of
from billing.usage.readers.guessing import preset_for
from billing.usage.readers.parts import Part, file_parts
from billing.usage.store.engine import engine
from carriers.directory.models import Carrier, Office, User

MOST_RULES = 1000
PROFILE_FIELDS = ("name", "file_pattern", *Profile.SETTINGS)
RULE_FIELDS = (
    *("field", "test", "values", "and_field", "and_test", "and_values"),
    *("cic", "ocn", "direction", "route", "office", "mark", "exclude"),
)
KINDS = {"columns": dict, "blank_is_unanswered": bool}  # All other settings are text.

R = TypeVar("R", Profile, Rule)


def profile_start(*, name: str, sample: Path, carrier: Carrier | None = None) -> Profile:
    """A profile filled in from what a sample file looks like. It keeps the sample's first lines.

    Refuses an empty or unreadable sample, and a name that is taken.
    """
    part = _sample_part(sample)
    preset = preset_for(part)
    profile = Profile(
        name=name,
        carrier=carrier,
        shape=preset.shape,
        columns=preset.columns,
        sample=part.beginning.replace("\0", ""),
        **preset.settings,
    )
    profile.full_clean()
    with transaction.atomic():
        profile.save()
        for rule in preset.rules:
            Rule.objects.create(profile=profile, **rule)
    return profile


def profile_resample(*, profile: Profile, sample: Path) -> None:
    """Keep the first lines of another file for the preview. Refuses one of another format."""
    part = _sample_part(sample)
    columns_of(part, profile)
    profile.sample = part.beginning.replace("\0", "")
    profile.save(update_fields=["sample"])


def _sample_part(sample: Path) -> Part:
    with TemporaryDirectory() as scratch, engine() as db:
        parts = file_parts(db, sample, sample.name, Path(scratch))
        part = max(parts, key=lambda part: len(part.beginning), default=None)
    if not part or not part.beginning.strip():
        raise Refusal(f"{sample.name}: The file is empty.")
    return part


def profile_export(profile: Profile) -> dict[str, Any]:
    """All that `profile_import` needs, for JSON. The sample stays behind, since it has customers' numbers."""
    rules = [
        {name: str(value) for name in RULE_FIELDS if (value := _rule_value(rule, name))}
        for rule in profile.rules.select_related("office")
    ]
    return {name: getattr(profile, name) for name in PROFILE_FIELDS} | {"rules": rules}


@transaction.atomic
def profile_import(
    *, exported: Any, name: str = "", carrier: Carrier | None = None, user: User | None = None
) -> Profile:
    """Add the profile that `profile_export` gave, under its own name or this one.

    Refuses a name that is taken, an office that the user cannot see, and anything that its screen would.
    """
    if not (isinstance(exported, dict) and isinstance(exported.get("rules"), list) and "columns" in exported):
        raise Refusal("This is not an exported import profile.")
    if len(exported["rules"]) > MOST_RULES:
        raise Refusal(f"A profile may have {MOST_RULES:,} rules at most.")
    settings = {key: value for key, value in exported.items() if key != "rules"}
    profile = _saved(
        Profile(carrier=carrier), settings | ({"name": name} if name else {}), PROFILE_FIELDS, ""
    )
    offices = {office.clli: office for office in visible(Office.objects.all(), user)}
    for number, values in enumerate(exported["rules"], 1):
        place = f"Rule {number}: "
        if not isinstance(values, dict):
            raise Refusal(f"{place}This is not a rule.")
        clli = str(values.get("office") or "")
        if clli and clli not in offices:
            raise Refusal(f"{place}There is no office {clli}. Add it first.")
        others = {key: value for key, value in values.items() if key != "office"}
        _saved(Rule(profile=profile, office=offices.get(clli)), others, RULE_FIELDS, place)
    return profile


def _rule_value(rule: Rule, name: str) -> Any:
    return rule.office.clli if name == "office" and rule.office else getattr(rule, name)


def _saved(record: R, values: dict[str, Any], known: Collection[str], place: str) -> R:
    for name, value in values.items():
        if name not in known:
            raise Refusal(f"{place}There is no setting “{name}”.")
        is_text = not isinstance(value, str) or value.isprintable()
        if not isinstance(value, KINDS.get(name, str)) or not is_text:
            raise Refusal(f"{place}The value of “{name}” is of the wrong kind.")
        setattr(record, name, value)
    try:
        record.full_clean()
    except ValidationError as error:
        name, [message, *_] = next(iter(error.message_dict.items()))
        raise Refusal(f"{place}{'' if name == NON_FIELD_ERRORS else f'{name}: '}{message}") from None
    record.save()
    return record
