"""A source of bank files. It is off the schedule and has no secret, so the demo contacts no server."""

from accesstariff.demo.year import Demo
from billing.collection.models import Source
from billing.collection.rules.keys import fingerprint_of


def begin(demo: Demo) -> None:
    Source.objects.create(
        name="Lockbox",
        kind=Source.Kind.BANK,
        host="sftp.bank.example",
        host_key=fingerprint_of(b"made up"),
        username="sawtooth",
        folder="outbound",
        is_active=False,
    )
