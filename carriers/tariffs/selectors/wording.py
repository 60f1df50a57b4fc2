from collections.abc import Mapping

from django.utils import timezone

from carriers.tariffs.models import Tariff, Term
from carriers.tariffs.rules.tags import tag
from carriers.tariffs.rules.wording import suggested_wording
from carriers.tariffs.selectors.reading import rates_in_force


def wording_for(term: Term, placed: Mapping[str, str], tariff: Tariff | None) -> str:
    """A paragraph that states a term, and is linked to it. `placed` has the tags of its own sheet's rates."""
    rates = {rate.code: rate for rate in rates_in_force(tariff, timezone.localdate())} if tariff else {}

    def cite(code: str) -> str:
        if code in placed:
            return placed[code]
        if code in rates:
            return f"that shown for “{rates[code]}” on {rates[code].revision.sheet}"
        return "that shown in this tariff"

    return " ".join(
        filter(None, [term.section, suggested_wording(term.typed(), cite), tag("terms", term.kind)])
    )
