"""Who may see and change the sources of files."""

from accesstariff.core.db.policies import Policy
from billing.collection.models import Look, RemoteFile, Source
from carriers.directory.models import User


class SourcePolicy(Policy[Source]):
    """What a source fetches is imported for any carrier, so only a user who works for all may set one up."""

    def may_add(self, user: User) -> bool:
        return user.carrier_limit is None and super().may_add(user)

    def may_change(self, user: User) -> bool:
        return user.carrier_limit is None and super().may_change(user)

    def may_delete(self, user: User) -> bool:
        return user.carrier_limit is None and super().may_delete(user)


POLICIES = [SourcePolicy(Source), Policy(Look, part_of=Source), Policy(RemoteFile, part_of=Source)]
