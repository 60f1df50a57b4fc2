"""An API token whose secret nobody has, and an area code added to the built-in table."""

from accesstariff.demo.year import Demo
from billing.usage.models import AreaCode
from carriers.directory.services.tokens import token_create


def begin(demo: Demo) -> None:
    token_create(user=demo.user, name="General ledger export")
    AreaCode.objects.create(code=986, place="ID")
