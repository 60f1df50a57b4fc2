"""Who may see and change the sources of files."""

from accesstariff.core.db.policies import EditedForAll, Policy
from billing.collection.models import Look, RemoteFile, Source


class SourcePolicy(EditedForAll[Source]):
    """What a source fetches is imported for any carrier, so only a user who works for all may set one up."""


POLICIES = [SourcePolicy(Source), Policy(Look, part_of=Source), Policy(RemoteFile, part_of=Source)]
