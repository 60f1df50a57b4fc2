"""A new tariff, from nothing or from a copy of another. Its first filing puts it in force."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db import transaction

from accesstariff.core.db.history import acting_as
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import Carrier, User
from carriers.filings.models import Filing, FilingProfile
from carriers.filings.selectors.check_sheet import is_check_sheet
from carriers.filings.services.drafting import draft_write, filing_create, filing_edited
from carriers.tariffs.models import Tariff
from carriers.tariffs.policies import check_may_edit
from carriers.tariffs.selectors import revisions_in_force
from carriers.tariffs.services import unsaved_copy


@transaction.atomic
def tariff_found(
    *,
    tariff: Tariff,
    user: User,
    carriers: Iterable[Carrier] = (),
    source: Tariff | None = None,
    **details: Any,
) -> Filing:
    """Save the unsaved `tariff`, and begin its first filing with `details`. A copy shares its companion."""
    with acting_as(user):
        tariff.federal = (
            source.federal if source else companion_add(tariff, f"Interstate rates for {tariff.name}")
        )
        tariff.full_clean()
        tariff.save()
        tariff.carriers.set(carriers)
        revisions = [r for r in revisions_in_force(source, date.max) if not r.is_withdrawn] if source else []
        check_sheets = [revision.sheet.number for revision in revisions if is_check_sheet(revision)]
        own = FilingProfile.of(source).check_sheet_number if source else "1"
        FilingProfile.objects.create(tariff=tariff, check_sheet_number=next(iter(check_sheets), own))
        issuers = {
            issuer.pk: tariff.issuers.create(code=issuer.code, name=issuer.name)
            for issuer in (source.issuers.all() if source else [])
        }
    filing = filing_create(tariff=tariff, user=user, **details)
    for revision in revisions:
        if not is_check_sheet(revision):
            rates, terms = (
                [unsaved_copy(each, issuer=issuers.get(each.issuer_id or 0)) for each in provisions]
                for provisions in (revision.rates.all(), revision.terms.all())
            )
            contents: dict[str, Any] = {
                "title": revision.title,
                "text": revision.text,
                "rates": rates,
                "terms": terms,
            }
            draft_write(filing, revision.sheet.number, user, **contents)
    if source:
        filing_edited(filing, user, f"Copied the sheets of {source}.")
    return filing


def companion_add(tariff: Tariff, name: str) -> Tariff:
    """An empty tariff for the interstate rates of a new one, unless that is on record already."""
    code = f"{tariff.code[:36]}-fcc"
    defaults = {"name": name[:160], "is_referenced": True}
    companion, _ = Tariff.objects.get_or_create(code=code, defaults=defaults)
    if not companion.is_referenced:
        raise Refusal(f"The tariff's federal companion needs the code {code}, which is taken.")
    return companion


def profile_save(*, profile: FilingProfile, user: User) -> None:
    check_may_edit(user, profile.tariff)
    is_switched = profile.needs_second_person != FilingProfile.of(profile.tariff).needs_second_person
    if is_switched and not user.has_perm("filings.approve_filing"):
        raise Refusal("Only someone who may approve filings can change whether a second person must.")
    profile.full_clean()
    with acting_as(user):
        profile.save()
