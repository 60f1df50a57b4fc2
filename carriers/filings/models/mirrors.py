from django.db import models

from accesstariff.core.db.records import Tracked
from accesstariff.core.links import link
from carriers.tariffs.models import Issuer, Tariff


class Mirror(Tracked):
    """A rate whose printed figure must equal that of a rate in another tariff. No bill reads this."""

    carrier_path = None

    tariff = models.ForeignKey(Tariff, models.CASCADE, related_name="+")
    issuer = models.ForeignKey(Issuer, models.CASCADE, null=True, blank=True, related_name="+")
    rate_code = models.SlugField("rate", max_length=64)
    source = models.ForeignKey(Tariff, models.PROTECT, related_name="+")
    source_code = models.SlugField("rate in the source", max_length=64)

    class Meta:
        ordering = ["tariff", "rate_code", "pk"]
        verbose_name = "mirrored rate"
        default_permissions = []

    def __str__(self) -> str:
        return f"{self.rate_code} of {self.tariff.code} mirrors {self.source_code} of {self.source.code}"

    def get_absolute_url(self) -> str:
        return link("filings_filing_mirrors", self.tariff_id)

    @property
    def issuer_code(self) -> str:
        return self.issuer.code if self.issuer else ""
