from carriers.filings.models.filings import Filing, FilingSheet
from carriers.filings.models.mirrors import Mirror
from carriers.filings.models.rules import FilingProfile, NoticePeriod, Procedure, RateCap

__all__ = ["Filing", "FilingProfile", "FilingSheet", "Mirror", "NoticePeriod", "Procedure", "RateCap"]
