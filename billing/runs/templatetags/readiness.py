"""The tariff's page lies in a lower app, and so takes this part from here."""

from datetime import date
from typing import Any

from django import template
from django.template import RequestContext

from billing.runs.selectors.readiness import tariff_needs
from carriers.tariffs.models import Tariff

register = template.Library()
MOST_SHOWN_AT_ONCE = 8  # A longer list starts folded.


@register.inclusion_tag("runs/readiness.html", takes_context=True)
def readiness(context: RequestContext, tariff: Tariff, day: date, issuer: str) -> dict[str, Any]:
    needs = tariff_needs(tariff, day, issuer=issuer, user=context["user"])
    missing = sum(need.is_missing for need in needs)
    is_open = len(needs) <= MOST_SHOWN_AT_ONCE
    return {"needs": needs, "missing": missing, "others": len(needs) - missing, "is_open": is_open}
