from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import transaction

from accesstariff.core.values.errors import Refusal
from billing.usage.models import Profile, Rule
from billing.usage.readers.parts import file_parts
from billing.usage.readers.presets import preset_for
from billing.usage.store.engine import engine
from carriers.directory.models import Carrier


def profile_start(*, name: str, sample: Path, carrier: Carrier | None = None) -> Profile:
    """A profile filled in from what a sample file looks like. It keeps the sample's first lines.

    Refuses an empty or unreadable sample, and a name that is taken.
    """
    with TemporaryDirectory() as scratch, engine() as db:
        parts = file_parts(db, sample, sample.name, Path(scratch))
        part = max(parts, key=lambda part: len("".join(part.head)), default=None)
    if not part or not "".join(part.head).strip():
        raise Refusal(f"{sample.name}: The file is empty.")
    preset = preset_for(part)
    profile = Profile(
        name=name,
        carrier=carrier,
        shape=preset.shape,
        columns=preset.columns,
        sample="".join(part.head).replace("\0", ""),
        **preset.settings,
    )
    profile.full_clean()
    with transaction.atomic():
        profile.save()
        for rule in preset.rules:
            Rule.objects.create(profile=profile, **rule)
    return profile
