"""Who may see filings, and the rules by which they are filed."""

from django.db.models import Q, QuerySet

from accesstariff.core.db.policies import M, Policy, Shared
from accesstariff.core.db.records import visible
from carriers.directory.models import User
from carriers.filings.models import (
    Filing,
    FilingProfile,
    FilingSheet,
    Mirror,
    NoticePeriod,
    Procedure,
    RateCap,
)
from carriers.tariffs.policies import own_tariffs


class FilingPolicy(Policy[Filing]):
    def limited(self, rows: QuerySet[Filing], user: User, carriers: list[int]) -> QuerySet[Filing]:
        """A tariff is public, but a draft is not: a user sees the filings that concern their carriers."""
        codes = [carrier.issuer_code for carrier in user.carriers.all()]
        return rows.filter(Q(issuer=None) | Q(issuer__code__in=codes), tariff__in=own_tariffs(user))


class FilingSheetPolicy(Policy[FilingSheet]):
    def limited(self, rows: QuerySet[FilingSheet], user: User, carriers: list[int]) -> QuerySet[FilingSheet]:
        return rows.filter(filing__in=visible(Filing.objects.all(), user))


class FilingProfilePolicy(Policy[M]):
    """For a tariff's filing settings, and their parts."""

    def limited(self, rows: QuerySet[M], user: User, carriers: list[int]) -> QuerySet[M]:
        return rows.filter(tariff__in=own_tariffs(user))


POLICIES = [
    FilingPolicy(Filing, has_files=True, is_never_deleted=True),
    FilingSheetPolicy(FilingSheet, part_of=Filing),
    FilingProfilePolicy(FilingProfile),
    FilingProfilePolicy(Mirror, part_of=FilingProfile),
    Shared(Procedure),
    Shared(NoticePeriod, part_of=Procedure),
    Shared(RateCap),
]
