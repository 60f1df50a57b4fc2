"""A case for every fact that sets a price: two values, and how to make the fact hold either one.

With `dear`, account A-100 pays more than with `cheap`. None stands for a record that is not there.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal

from billing.receivables.models import Entry, Kind, LegalRate, Tax
from billing.receivables.services import payments
from billing.summaries import models as other
from billing.usage.models import AreaCode, CallFile, Exchange, LocalCalling
from billing.usage.services import file_back_out
from carriers.accounts.models import Account, AccountChange, AccountCic, AccountOcn
from carriers.directory.models import Carrier, CarrierChange, Office, OfficeChange, Route, Segment
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.services.reports import report_add, report_correct, report_withdraw
from carriers.orders import models as orders
from carriers.orders.services import charging
from carriers.orders.services.outages import outage_record
from carriers.tariffs.models import SheetRevision, Tariff
from tests.support import business
from tests.support.billing import correct_rates, import_traffic, traffic
from tests.support.business import day
from tests.support.receivables import pay

START = day("2026-01-01")
MISTAKE = "Entered in error"
SPRINT_RATES = ("local-switching-direct-orig", "local-switching-indirect-orig")


@dataclass(frozen=True)
class Fact:
    name: str
    model: type
    tariff: str
    put: Callable
    dear: object
    cheap: object
    needs: tuple[str, ...]  # other facts, which must hold their dear values for this one to matter

    def __repr__(self):
        return self.name


FACTS = {}


def fact(model, *, dear, cheap, tariff="ctc", needs=()):
    def register(put):
        FACTS[put.__name__] = Fact(put.__name__, model, tariff, put, dear, cheap, needs)
        return put

    return register


def business_under(tariff):
    """Two accounts with a quarter's calls. Those of CIC 0703 are A-100's, unless it is moved."""
    tandem = business.office("BOISIDAA01T", v=7060, h=7841)
    business.office(tandem=tandem)
    AccountCic.objects.create(account=business.account(tariff, piu=20), cic="0703")
    business.account(tariff, number="A-200", cic="0702")
    if tariff == "sprint":
        business.federal_rates(tariff, dict.fromkeys(SPRINT_RATES, "0.01"))
    batches = _whole_company() if tariff == "keystone" else []
    for tuesday in ("2026-01-13", "2026-02-17", "2026-03-10"):
        batches += [
            traffic(tuesday, 1000, route="tandem", trunk="W1"),
            traffic(tuesday, 70, place="intrastate", called="9865550100"),
            traffic(tuesday, 40, calls=20, feature_group="C" if tariff == "ctc" else ""),
            traffic(tuesday, 300, cic="0702"),
            traffic(tuesday, 200, cic="0703"),
        ]
    import_traffic(*batches)


def _whole_company():
    """Gives the business zones, exchanges and a wireless carrier's OCN, and returns calls that use them."""
    edit(office(), zone="east")
    edit(account(), local_calls="area")
    AccountOcn.objects.create(account=account(), ocn="553A")
    for npa, nxx, rate_center in ((208, 555, "CAMBRIDGE"), (208, 556, "MIDVALE"), (208, 557, "COUNCIL")):
        Exchange.objects.create(npa=npa, nxx=nxx, state="ID", rate_center=rate_center)
    terminating = {"kind": "terminating", "place": "intrastate"}
    return [
        batch
        for tuesday in ("2026-01-13", "2026-02-17", "2026-03-10")
        for batch in (
            traffic(tuesday, 4000, **terminating, calling="2085560100"),
            traffic(tuesday, 2500, **terminating, calling="2085570100"),
            traffic(tuesday, 3000, **terminating, calling="2085580100", cic="", ocn="553A"),
        )
    ]


def account(number="A-100"):
    return Account.objects.get(number=number)


def office(clli="CMBRIDAADS0"):
    return Office.objects.get(clli=clli)


def edit(record, **values):
    """As a form does."""
    for name, value in values.items():
        setattr(record, name, value)
    record.full_clean()
    record.save()
    return record


def keep(model, key, unless_none, **values):
    """Add or edit the record with that key, or delete it if its value is None."""
    record = model.objects.filter(**key).first()
    if unless_none is not None:
        edit(record or model(**key), **values)
    elif record:
        record.delete()


def at(month, day_of_month):
    return datetime(2026, month, day_of_month, 18, tzinfo=UTC)


# Calls, and whose they are


@fact(CallFile, dear=True, cheap=False)
def call_file(is_imported):
    if is_imported:
        import_traffic(traffic("2026-01-14", 500), traffic("2026-02-03", 250))
    elif later := CallFile.objects.filter(backed_out_at=None).order_by("pk")[1:].first():
        file_back_out(file=later, reason=MISTAKE)


@fact(AccountCic, dear="A-100", cheap="A-200")
def cic_owner(number):
    AccountCic.objects.get(cic="0703").delete()
    edit(AccountCic(cic="0703"), account=account(number))


@fact(AccountCic, dear=None, cheap=day("2026-01-20"))
def cic_first_day(first):
    edit(AccountCic.objects.get(cic="0701"), start_date=first)


@fact(Account, dear=None, cheap=day("2026-02-14"))
def closing(last):
    edit(account(), end_date=last)


@fact(AreaCode, dear="ID", cheap="OR", tariff="sprint")
def area_code(place):
    keep(AreaCode, {"code": 986}, place, place=place)


@fact(Office, dear="ID", cheap="OR", tariff="sprint")
def office_state(state):
    edit(office(), state=state)


@fact(orders.TrunkGroup, dear="", cheap="wats")
def line_use(use):
    values = {"feature_group": "D", "trunks": 2, "start_date": day("2025-01-01"), "recorded_as": "W1"}
    keep(orders.TrunkGroup, {"account": account(), "circuit": "W-1"}, use, use=use, **values)


@fact(orders.TrunkGroup, dear=day("2026-02-20"), cheap=day("2026-03-20"))
def trunks_last_day(last):
    values = {"feature_group": "D", "trunks": 2, "start_date": day("2026-02-12"), "end_date": last}
    keep(orders.TrunkGroup, {"account": account(), "circuit": "T-1"}, last, **values)


# Rates, and which apply


@fact(SheetRevision, dear="0.02716", cheap="0.01716")
def filed_rate(amount):
    correct_rates("ctc", {"ccl-originating": amount})


@fact(SheetRevision, dear="0.02", cheap="0.01", tariff="sprint", needs=("interstate_billing",))
def federal_rate(amount):
    business.federal_rates("sprint", {"local-switching-indirect-orig": amount})


@fact(Tariff, dear="other-fcc", cheap="sprint-fcc", tariff="sprint", needs=("interstate_billing",))
def federal_companion(code):
    companion, is_new = Tariff.objects.get_or_create(
        code=code, defaults={"name": code, "is_referenced": True}
    )
    edit(business.tariff("sprint"), federal=companion)
    if is_new:
        business.federal_rates("sprint", dict.fromkeys(SPRINT_RATES, "0.03"))


@fact(Account, dear=True, cheap=False, tariff="sprint")
def interstate_billing(is_billed):
    edit(account(), bills_interstate=is_billed)


@fact(AccountChange, dear=True, cheap=None, tariff="sprint")
def interstate_billing_from_a_date(is_billed):
    key = {"account": account(), "effective_date": day("2026-02-01")}
    values = {"tariff": account().tariff, "bill_day": 1, "bills_interstate": True, "backdated": True}
    keep(AccountChange, key, is_billed, **values)


@fact(Account, dear="ctc", cheap="united", tariff="united")
def account_tariff(code):
    edit(account(), tariff=business.tariff(code))


@fact(Office, dear=7000, cheap=7050, tariff="united")
def office_coordinates(v):
    edit(office(), v=v)


@fact(OfficeChange, dear=None, cheap=40, tariff="united")
def billing_percent_from_a_date(percent):
    key = {"office": office(), "effective_date": day("2026-02-10")}
    values = {"v": 7000, "h": 7800, "tandem": office("BOISIDAA01T"), "backdated": True}
    keep(OfficeChange, key, percent, billing_percent=percent, **values)


@fact(Account, dear="keystone-interstate", cheap=None, tariff="keystone")
def interstate_tariff(code):
    edit(account(), interstate_tariff=code and business.tariff(code))


@fact(SheetRevision, dear="0.0090", cheap="0.0030", tariff="keystone", needs=("interstate_tariff",))
def interstate_rate(amount):
    correct_rates("keystone-interstate", {"switching": amount})


@fact(Office, dear="west", cheap="east", tariff="keystone")
def office_zone(zone):
    edit(office(), zone=zone)


def _route():
    key = {"office": office(), "name": "by Boise"}
    route, is_new = Route.objects.get_or_create(**key, defaults={"start_date": START})
    if is_new:
        route.segments.create(from_office=office(), to_office=office("BOISIDAA01T"), miles=300)
    return route


@fact(Route, dear=None, cheap=day("2026-01-31"), tariff="keystone")
def route_end(last):
    edit(_route(), end_date=last)


@fact(Segment, dear=100, cheap=35, tariff="keystone")
def segment_billing_percent(percent):
    edit(_route().segments.get(), billing_percent=percent)


# Local traffic


@fact(AccountOcn, dear="A-100", cheap="A-200", tariff="keystone")
def ocn_owner(number):
    AccountOcn.objects.get().delete()
    edit(AccountOcn(ocn="553A"), account=account(number))


@fact(Exchange, dear="COUNCIL", cheap="CAMBRIDGE", tariff="keystone")
def rate_center(name):
    edit(Exchange.objects.get(nxx=557), rate_center=name)


@fact(LocalCalling, dear=None, cheap="MIDVALE", tariff="keystone")
def local_calling(name):
    key = {"carrier": business.carrier(), "state": "ID", "other_state": "ID", "rate_center": "CAMBRIDGE"}
    keep(LocalCalling, key, name, other_rate_center=name)


@fact(FactorReport, dear=10, cheap=90, tariff="keystone")
def reported_plu(percent):
    _report(percent, kind="plu", received_date=day("2026-01-05"))


# Factors


@fact(Account, dear=10, cheap=60)
def order_piu(percent):
    edit(account(), piu=percent)


@fact(FactorReport, dear=15, cheap=85)
def reported_piu(percent):
    """A report that comes after a bill never reaches back, so this one is always there."""
    _report(percent, received_date=day("2026-02-05"))


@fact(FactorReport, dear=0, cheap=50, tariff="sprint")
def reported_pvu(percent):
    _report(percent, kind="pvu", received_date=day("2026-01-05"))


@fact(FactorReport, dear=None, cheap=90)
def audited_piu(percent):
    key = {"account": account(), "source": "audit", "state": "accepted"}
    if percent is not None:
        lock = {"locked_from": day("2026-01-10"), "locked_through": day("2026-02-20")}
        keep(FactorReport, key, percent, percent=percent, received_date=START, **lock)
    elif report := FactorReport.objects.filter(**key).first():
        report_withdraw(report=report, reason=MISTAKE, in_error=True)


def _report(percent, **key):
    if report := account().factor_reports.filter(state="accepted", **key).first():
        report_correct(report=report, changes={"percent": Decimal(percent)}, reason=MISTAKE)
    else:
        report_add(report=FactorReport(account=account(), percent=Decimal(percent), **key))


@fact(Carrier, dear=0, cheap=30, tariff="sprint")
def carrier_pvu(percent):
    edit(business.carrier(), pvu=percent)


@fact(CarrierChange, dear=None, cheap=70, tariff="sprint")
def carrier_pvu_from_a_date(percent):
    key = {"carrier": business.carrier(), "effective_date": day("2026-02-01")}
    keep(CarrierChange, key, percent, pvu=percent, backdated=True)


# Services and charges


def _service(circuit, rate, **values):
    key = {"account": account(), "circuit": circuit}
    keep(orders.Service, key, rate, rate_code=rate, **{"start_date": START} | values)
    return orders.Service.objects.filter(**key).first()


@fact(orders.Service, dear=3, cheap=2)
def service_quantity(quantity):
    _service("C1", "ct-voice-2w-monthly", quantity=quantity)


@fact(orders.Service, dear=day("2026-01-17"), cheap=None)
def service_start(start):
    _service("C2", start and "special-surcharge", start_date=start)


@fact(orders.Service, dear=None, cheap=day("2026-02-11"))
def service_end(last):
    _service("C3", "bridging", end_date=last)


@fact(orders.Reduction, dear=None, cheap=day("2026-02-10"), needs=("service_quantity",))
def reduction(last):
    key = {"service": orders.Service.objects.get(circuit="C1"), "reason": "disconnected"}
    keep(orders.Reduction, key, last, last_day=last, quantity=1)


@fact(orders.Outage, dear=None, cheap=at(1, 25), needs=("service_quantity",))
def outage(restored):
    account().outages.all().delete()
    if restored:
        failed = orders.Outage(account=account(), reported_at=at(1, 5), restored_at=restored)
        outage_record(outage=failed, services=account().services.filter(circuit="C1"))


@fact(orders.Contract, dear=400, cheap=250)
def contract_price(price):
    key = {"account": account(), "rate_code": "ct-ds1-monthly"}
    keep(orders.Contract, key, price, reference="K-1", amount=price, start_date=START)
    _service("C4", "ct-ds1-monthly")


@fact(orders.Contract, dear=None, cheap=90, tariff="keystone")
def negotiated_price(price):
    key = {"account": account(), "rate_code": "port"}
    keep(orders.Contract, key, price, reference="K-2", amount=price, start_date=START, is_negotiated=True)
    _service("C5", "port")


@fact(orders.MonthlyCount, dear=140, cheap=14, tariff="keystone")
def monthly_count(lines):
    for on, quantity in (("2026-01-31", lines), ("2026-02-28", 0)):
        key = {"account": account(), "rate_code": "picc", "day": day(on)}
        keep(orders.MonthlyCount, key, quantity, quantity=quantity)


@fact(orders.Charge, dear=40, cheap=None)
def one_time_charge(quantity):
    key = {"account": account(), "rate_code": "presubscription-change"}
    keep(orders.Charge, key, quantity, incurred_date=day("2026-01-20"), quantity=quantity)


@fact(orders.Charge, dear=600, cheap=60)
def labor(minutes):
    job = {"day": day("2026-01-21"), "work": "labor", "minutes": {"basic-time": minutes}}
    if charge := account().charges.filter(rate_code="labor-basic").first():
        charging.labor_correct(charge=charge, **job)
    else:
        charging.labor_record(account=account(), **job)


@fact(orders.ScheduleEntry, dear=300, cheap=30)
def construction_price(amount):
    built, _ = orders.Construction.objects.get_or_create(
        account=account(), reference="SC-1", description="Cable", approved_date=START
    )
    keep(
        orders.ScheduleEntry, {"construction": built}, amount, day=day("2026-01-20"), amount=amount, months=3
    )


@fact(orders.Construction, dear=None, cheap=day("2026-01-31"), needs=("construction_price",))
def construction_end(last):
    edit(account().constructions.get(), end_date=last)


# Other usage


@fact(other.UsageSummary, dear=900, cheap=None)
def summary(minutes):
    key = {"account": account(), "office": office(), "day": day("2026-01-07")}
    keep(other.UsageSummary, key, minutes, traffic="originating", minutes=minutes)


@fact(other.OfficeShare, dear=9, cheap=4)
def office_share(own):
    key = {"office": office(), "tandem": office("BOISIDAA01T"), "effective_date": START}
    keep(other.OfficeShare, key, own, basis="subscriber lines", own=own, whole=10)
    if not other.TandemCount.objects.exists():
        tandem_count(500)


@fact(other.TandemCount, dear=5000, cheap=500, needs=("office_share",))
def tandem_count(minutes):
    key = {"account": account(), "tandem": office("BOISIDAA01T"), "day": day("2026-01-29")}
    keep(other.TandemCount, key, minutes, traffic="terminating", minutes=minutes)


@fact(other.UnmeasuredLine, dear=2, cheap=1)
def unmeasured_lines(quantity):
    key = {"account": account(), "circuit": "T-1", "office": office(), "start_date": START}
    keep(other.UnmeasuredLine, key, quantity, feature_group="fgb", quantity=quantity)


@fact(other.LineOutage, dear=None, cheap=at(1, 15), tariff="united")
def line_outage(restored):
    unmeasured_lines(2)
    key = {"account": account(), "line": other.UnmeasuredLine.objects.get()}
    keep(other.LineOutage, key, restored, reported_at=at(1, 5), restored_at=restored)


@fact(other.TrafficStudy, dear=3, cheap=None)
def traffic_study(ratio):
    key = {"office": office(), "feature_group": "fgc", "effective_date": START}
    keep(other.TrafficStudy, key, ratio, terminating_ratio=ratio)


@fact(other.LostRecords, dear=day("2026-01-21"), cheap=None)
def lost_days(last):
    key = {"office": office(), "start_date": day("2026-01-20")}
    keep(other.LostRecords, key, last, end_date=last, reason="Power failure")


@fact(other.ResaleReport, dear=None, cheap=600)
def resale(minutes):
    key = {"account": account(), "bill_date": day("2026-01-05"), "received_date": day("2026-01-15")}
    keep(other.ResaleReport, key, minutes, outward_minutes=minutes)


@fact(other.MeetPoint, dear=43, cheap=None)
def single_bill(percent):
    key = {"account": account(), "office": office(), "company": "Canyon Telephone", "start_date": START}
    values = {"circuit": "TG-7", "method": "single", "tariff": business.tariff("united")}
    keep(other.MeetPoint, key, percent, billing_percent=percent, **values)


# Taxes and late charges


@fact(Tax, dear=Decimal("6.5"), cheap=Decimal("1.65"))
def tax_percent(percent):
    key = {"account": account(), "name": "State fee", "effective_date": START}
    keep(Tax, key, percent, percent=percent)


@fact(Tax, dear=3, cheap=None)
def tax_that_was_never_owed(percent):
    key = {"account": account(), "name": "City tax", "effective_date": day("2026-02-15")}
    keep(Tax, key, percent, percent=percent)


@fact(LegalRate, dear=None, cheap=6)
def legal_maximum(percent):
    keep(LegalRate, {"state": "ID", "effective_date": START}, percent, percent=percent)


@fact(Entry, dear=4, cheap=40)
def payment_amount(amount):
    if payment := Entry.objects.standing().filter(kind=Kind.PAYMENT, reference="Wire").first():
        payments.payment_correct(payment=payment, amount=Decimal(amount), reason=MISTAKE, confirmed=True)
    else:
        pay(account(), "2026-01-25", amount, "Wire")
