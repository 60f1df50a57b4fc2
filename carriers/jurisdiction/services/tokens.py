"""The link to the customer's form: signed, expiring, revocable, and good for one account and quarter."""

from datetime import timedelta

from django.core.signing import BadSignature, TimestampSigner
from django.urls import reverse

from accesstariff.core.output.mail import site_url
from carriers.jurisdiction.models import ReportRequest

LIFETIME = timedelta(days=90)


def form_link(request: ReportRequest) -> str:
    """A new link to the customer's form. It lasts for `LIFETIME`."""
    token = _signer().sign(f"{request.pk}-{request.link_version}")
    return site_url(reverse("report_form", args=[token]))


def request_of(token: str) -> ReportRequest | None:
    """The request that a link's token is for. None if the token is altered, expired or revoked."""
    try:
        pk, version = _signer().unsign(token, max_age=LIFETIME).split("-")
    except BadSignature:
        return None
    return ReportRequest.objects.filter(pk=int(pk), link_version=int(version)).first()


def _signer() -> TimestampSigner:
    return TimestampSigner(salt="report form", sep=".")
