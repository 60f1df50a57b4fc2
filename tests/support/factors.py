"""Reports, traffic and bills for tests of jurisdiction."""

from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

from django.utils import timezone

from accesstariff.core.values.periods import add_months, quarter
from audits.factors.services import audit_open, audit_step_record
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.selectors.standings import account_standing
from carriers.jurisdiction.services import request_open
from tests.support.business import day, office
from tests.support.calls import imported

PARTIES = {"intrastate": "2085550101", "interstate": "5035550101", "unknown": ""}
CALL_MINUTES = 500


def set_today(monkeypatch, text):
    monkeypatch.setattr(timezone, "now", lambda: datetime.combine(day(text), time(19), UTC))


def report(account, percent, received, **fields):
    made = FactorReport(account=account, percent=Decimal(percent), received_date=day(received), **fields)
    made.full_clean()
    made.save()
    return made


def report_request(account, today):
    """The request for the report that is due in the quarter of `today`."""
    return request_open(request=account_standing(account, quarter(day(today), -1), day(today)).request)


def opened(made, on="2026-03-02", **fields):
    return audit_open(
        account=made, **{"kind": "piu"} | fields, opened_date=day(on), today=day(on), reason="Doubt"
    )


def take(audit, name, on, **fields):
    return audit_step_record(audit=audit, name=name, day=day(on), today=day(on), **fields)


def traffic(account, months, minutes, *, first=0, **columns):
    """Terminating peak calls near the end of each period. `minutes` says how many, by where they lie."""
    office(owner=account.carrier)
    calls = []
    for month in range(first, first + months):
        last_week = [add_months(account.start_date, month + 1) - timedelta(back) for back in range(1, 8)]
        start = next(each for each in last_week if each.weekday() == 1)
        for place, amount in minutes.items():
            for done in range(0, amount, CALL_MINUTES):
                calls.append(
                    {
                        "call_id": f"{place}-{month}-{done}",
                        "start": f"{start} 09:00:00",
                        "seconds": 60 * min(CALL_MINUTES, amount - done),
                        "direction": "T",
                        "calling": PARTIES[place],
                        "cic": account.cics.get().cic,
                    }
                    | columns
                )
    imported(*calls)
