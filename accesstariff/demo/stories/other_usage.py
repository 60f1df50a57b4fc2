"""Shared routes, unmeasured lines and resale, and last month an old switch that gives only totals."""

from datetime import date, datetime, time

from django.utils.timezone import make_aware

from accesstariff.core.values.periods import DAY, add_months
from accesstariff.demo.year import Demo
from billing.summaries.models import (
    LineOutage,
    LostRecords,
    MeetPoint,
    OfficeShare,
    ResaleReport,
    TandemCount,
    TrafficStudy,
    UnmeasuredLine,
    UsageSummary,
)
from carriers.accounts.models import Account
from carriers.directory.models import Office

TANDEM = "BOISIDAA01T"


def begin(demo: Demo) -> None:
    account = demo.account("C-100")
    cambridge = Office.objects.get(clli="CMBRIDAADS0")
    MeetPoint.objects.create(
        account=demo.account("L-100"),
        office=Office.objects.get(clli="MSCWIDAADS0"),
        company="Sawtooth Voice",
        circuit="TG-4410",
        their_account="S-300",
        start_date=demo.account("L-100").start_date,
    )
    MeetPoint.objects.create(
        account=account,
        office=cambridge,
        company="Council Valley Telephone",
        circuit="TG-2207",
        method=MeetPoint.Method.SINGLE,
        tariff=account.tariff,
        rates="transport-premium",
        start_date=add_months(account.start_date, 9),
    )
    line = UnmeasuredLine.objects.create(
        account=account,
        circuit="FGA-12",
        office=cambridge,
        feature_group="fga",
        start_date=account.start_date,
    )
    reported = make_aware(datetime.combine(add_months(demo.today, -2), time(9)))
    LineOutage.objects.create(line=line, reported_at=reported, restored_at=reported + 2 * DAY)
    for billed in (add_months(demo.today, -ago) for ago in (4, 3)):
        ResaleReport.objects.create(
            account=account, bill_date=billed, received_date=billed + 12 * DAY, outward_minutes=600
        )


def month(demo: Demo, day: date) -> None:
    if day == demo.today:  # No calls are made up after this, so the new office gets none.
        _old_switch(demo, demo.account("C-100"))


def _old_switch(demo: Demo, account: Account) -> None:
    period = account.period_from(add_months(account.start_date, 11))
    office = Office.objects.create(
        clli="INVYIDAARS0",
        name="Indian Valley",
        carrier=account.carrier,
        state="ID",
        time_zone="America/Boise",
    )
    here = {"account": account, "office": office, "feature_group": "fgc"}
    lost = period.dates[20:22]
    for day in sorted({*period.dates} - {*lost}):
        messages = demo.random.randint(8, 14)
        UsageSummary.objects.create(
            **here, day=day, traffic="originating", minutes=4 * messages, messages=messages
        )
    LostRecords.objects.create(office=office, start_date=lost[0], end_date=lost[-1], reason="Power failure")
    TrafficStudy.objects.create(
        **here,
        effective_date=period.start,
        completion_ratio="0.75",
        minutes_per_attempt="0.4",
        terminating_ratio="0.9",
    )
    OfficeShare.objects.create(
        office=office,
        tandem=TANDEM,
        basis="toll-free minutes",
        effective_date=period.start,
        own=200,
        whole=1000,
    )
    TandemCount.objects.create(
        account=account, tandem=TANDEM, day=period.last, traffic="toll-free", minutes=900, queries=310
    )
