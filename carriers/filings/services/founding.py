"""A new tariff, from nothing or from a copy of another. Its first filing puts it in force."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db import transaction

from accesstariff.core.db.history import acting_as
from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import Carrier, User
from carriers.filings.models import Filing, FilingProfile
from carriers.filings.selectors.check_sheet import is_check_sheet
from carriers.filings.services.drafting import draft_write, filing_create, filing_edited
from carriers.tariffs.models import Issuer, SheetRevision, Tariff
from carriers.tariffs.policies import check_may_edit
from carriers.tariffs.selectors import revisions_in_force


@transaction.atomic
def tariff_found(
    *,
    tariff: Tariff,
    user: User,
    carriers: Iterable[Carrier] = (),
    source: Tariff | None = None,
    **details: Any,
) -> Filing:
    """Save the new `tariff`, and begin its first filing with `details`.

    With a `source`, the filing starts with that tariff's sheets, and the two share a federal companion.
    """
    with acting_as(user):
        if source:
            tariff.federal = source.federal
        elif not tariff.is_interstate:
            tariff.federal = companion_add(tariff, f"Interstate rates for {tariff.name}")
        tariff.full_clean()
        tariff.save()
        tariff.carriers.set(carriers)
        revisions = _sheets_to_copy(source) if source else []
        check_sheet_number = _check_sheet_number(source, revisions) if source else "1"
        FilingProfile.objects.create(tariff=tariff, check_sheet_number=check_sheet_number)
        issuer_copies = _issuers_copy(source, tariff) if source else {}
    filing = filing_create(tariff=tariff, user=user, **details)
    for revision in revisions:
        if not is_check_sheet(revision):
            _sheet_copy(revision, filing, user, issuer_copies)
    if source:
        filing_edited(filing, user, f"Copied the sheets of {source}.")
    return filing


def _sheets_to_copy(source: Tariff) -> list[SheetRevision]:
    return [revision for revision in revisions_in_force(source, date.max) if not revision.is_withdrawn]


def _check_sheet_number(source: Tariff, revisions: list[SheetRevision]) -> str:
    """Where the source has its first check sheet, or would put one."""
    for revision in revisions:
        if is_check_sheet(revision):
            return revision.sheet.number
    return FilingProfile.of(source).check_sheet_number


def _issuers_copy(source: Tariff, tariff: Tariff) -> dict[int | None, Issuer]:
    """Give `tariff` the issuing carriers of `source`. Returns each copy by its original's id."""
    return {each.pk: tariff.issuers.create(code=each.code, name=each.name) for each in source.issuers.all()}


def _sheet_copy(
    revision: SheetRevision, filing: Filing, user: User, issuer_copies: dict[int | None, Issuer]
) -> None:
    rates = [unsaved_copy(rate, issuer=issuer_copies.get(rate.issuer_id)) for rate in revision.rates.all()]
    terms = [unsaved_copy(term, issuer=issuer_copies.get(term.issuer_id)) for term in revision.terms.all()]
    draft_write(
        filing,
        revision.sheet.number,
        user,
        title=revision.title,
        text=revision.text_to_revise,
        rates=rates,
        terms=terms,
    )


def companion_add(tariff: Tariff, name: str) -> Tariff:
    """Find or add the tariff `CODE-fcc`, for a new tariff's interstate rates.

    Refuses if an ordinary tariff already has that code.
    """
    code = f"{tariff.code[:36]}-fcc"
    defaults = {"name": name[:160], "is_referenced": True}
    companion, _ = Tariff.objects.get_or_create(code=code, defaults=defaults)
    if not companion.is_referenced:
        raise Refusal(f"The tariff's federal companion needs the code {code}, which is taken.")
    return companion


def profile_save(*, profile: FilingProfile, user: User) -> None:
    """Save a tariff's filing settings. Only an approver may change whether a second person must approve."""
    check_may_edit(user, profile.tariff)
    changes_approval = profile.needs_second_person != FilingProfile.of(profile.tariff).needs_second_person
    if changes_approval and not user.has_perm("filings.approve_filing"):
        raise Refusal("Only someone who may approve filings can change whether a second person must.")
    profile.full_clean()
    with acting_as(user):
        profile.save()
