from carriers.tariffs.forms.tariffs import (
    AsOfForm,
    RateComparisonForm,
    ReadingForm,
    RedlineForm,
    ReferencedRateForm,
    SearchForm,
)

__all__ = ["AsOfForm", "RateComparisonForm", "ReadingForm", "RedlineForm", "ReferencedRateForm", "SearchForm"]
