from carriers.accounts.models import Account
from carriers.jurisdiction.factors import Factor
from carriers.jurisdiction.models import FactorReport


def developed_piu_freeze(*, account: Account, factor: Factor) -> FactorReport:
    """Keep a developed PIU once it is billed, so that late calls do not move it."""
    assert factor.received_date
    return FactorReport.objects.create(
        account=account,
        applies_to=factor.scope,
        percent=factor.percent,
        received_date=factor.received_date,
        source=FactorReport.Source.DEVELOPED,
    )
