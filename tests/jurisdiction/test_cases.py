"""Plays each case of tests/cases/jurisdiction through the services and the real bill run.

An event is one of `report`, `ladder`, `audit` (opens one), `step` (of that audit) and `bill`. It may be
`refused`, and may state what holds afterwards: `flags`, `clock`, `status`, `governs`, `payers`, `next_bill`.
"""

from decimal import Decimal

import pytest
import yaml
from django.core.exceptions import ValidationError
from django.db.models import Sum

from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.periods import quarter
from audits.factors.rules import arbitration_payer
from audits.factors.selectors import period_holding
from audits.factors.selectors.explanation import Explanation
from audits.factors.services import audit_open, audit_step_record
from billing.runs.selectors.facts import AccountFacts
from carriers.accounts.models import Account
from carriers.accounts.selectors.books import terms_book
from carriers.jurisdiction.selectors import report_flags
from carriers.jurisdiction.selectors.standings import account_standing
from carriers.jurisdiction.selectors.statuses import quarter_statuses
from carriers.jurisdiction.services.steps import defaults_designate, ladder_step_record
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.selectors import official_rates
from carriers.tariffs.services import revision_correct
from tests.support import ROOT, business
from tests.support.billing import bill, import_traffic
from tests.support.billing import traffic as calls
from tests.support.business import day
from tests.support.factors import report, report_request, traffic

FILES = sorted(ROOT.glob("tests/cases/jurisdiction/*.yaml"))
CASES = [case for path in FILES for case in yaml.safe_load(path.read_text())]
EXPECTATIONS = ("flags", "clock", "status", "governs", "payers", "next_bill")


class Play:
    def __init__(self, case):
        about = dict(case["account"])
        owner = business.carrier(about.pop("carrier", "WEISER"), pvu=about.pop("pvu", None))
        owner.refresh_from_db()
        self.account = business.account(case["tariff"], owner=owner, **about)
        self.rate = case.get("rate")
        if "traffic" in case:
            invent_missing_rates(self.account, case.get("federal", {}))
            traffic(self.account, **case["traffic"])

    def happen(self, day, **event):
        self.day = day
        defaults_designate(today=day)
        dates = {"day": day, "today": day}
        event |= {name: Decimal(value) for name, value in event.items() if name.endswith("percent")}
        if "report" in event:
            self.report = report(self.account, event.pop("report"), day, **event)
        elif "ladder" in event:
            request = report_request(self.account, day)
            ladder_step_record(request=request, name=event.pop("ladder"), **dates, **event)
            self.procedure = self.standing.ladder
        elif "audit" in event:
            kind = event.pop("audit")
            self.audit = audit_open(
                account=self.account, kind=kind, opened_date=day, today=day, reason="Doubt", **event
            )
        elif "step" in event:
            self.step = audit_step_record(audit=self.audit, name=event.pop("step"), **dates, **event)
            self.procedure = self.audit.procedure
        elif "bill" in event:
            found = self.billed(bill(self.account, day))
            assert {name: found[name] for name in event["bill"]} == event["bill"], day
        else:
            assert not event

    def billed(self, invoice):
        usage = invoice.lines.filter(section="usage")
        rated = {"rate_code": self.rate} if self.rate else {}
        (piu,) = {factor.percent for line in usage for factor in line.factors if factor.kind == "piu"}
        corrected = (
            invoice.lines.filter(section="adjustments", **rated).values("corrects").order_by("corrects")
        )
        minutes = invoice.summary["terminating"]
        return {
            "piu": piu,
            "amount": str(sum(line.amount for line in usage.filter(**rated))),
            "minutes": {name: minutes[name] for name in ("voip", "intrastate")},
            "adjustments": [str(row["sum"]) for row in corrected.annotate(sum=Sum("amount"))],
        }

    @property
    def standing(self):
        return account_standing(self.account, quarter(self.day, -1), self.day)

    def flags(self, _):
        return report_flags(self.report, terms_book(self.account, self.day))

    def clock(self, _):
        return self.procedure.last_day(self.procedure.awaited)

    def status(self, _):
        (line,) = quarter_statuses(Account.objects.all(), quarter(self.day, -1), self.day)
        assert (line.status, line.owes_letter) == (self.standing.status, self.standing.owes_letter)
        return line.status

    def governs(self, _):
        (lock,) = {each.factor.locked for each in self.step.reports.all()}
        return lock and str(lock)

    def payers(self, _):
        return self.audit.payers

    def next_bill(self, wanted):
        facts = AccountFacts(self.account).unbilled(period_holding(self.account, self.day))
        rulings = Explanation(self.account, facts.cycle.period, facts.factors, facts.book).rulings
        return {
            word: next(r.figure for r in rulings if r.traffic.lower().startswith(word)) for word in wanted
        }


def invent_missing_rates(account, federal):
    """Federal rates that the case does not give are 0, and figures that the filed copy has lost are $0.01."""
    rates = official_rates(account.tariff).filter(kind="usage", applies__contains="minutes")
    rates = rates.filter(issuer__code=account.carrier.issuer_code) | rates.filter(issuer=None)
    business.federal_rates(account.tariff.code, {rate.code: 0 for rate in rates} | federal)
    for revision in SheetRevision.objects.filter(
        pk__in=list(rates.filter(cell="unknown").values_list("revision", flat=True))
    ):
        known = [unsaved_copy(rate, cell="amount", amount=Decimal("0.01")) for rate in revision.rates.all()]
        revision_correct(revision=revision, rates=known, reason="Lost", source="Invented")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["case"])
def test_case(case, db):
    play = Play(case)
    for event in map(dict, case["events"]):
        expected = {name: event.pop(name) for name in EXPECTATIONS if name in event}
        if cause := event.pop("refused", None):
            with pytest.raises((Refusal, ValidationError), match=cause):
                play.happen(**event)
        else:
            play.happen(**event)
        assert {name: getattr(play, name)(wanted) for name, wanted in expected.items()} == expected, event


@pytest.mark.parametrize(
    ("company", "customer", "awards", "payer"),
    [
        pytest.param(55, 75, (75, 80), "The company", id="ctc 10, at or above the customer's"),
        pytest.param(55, 75, (55, 50), "The customer", id="ctc 10, at or below the company's"),
        pytest.param(55, 75, (62,), "Half each", id="ctc 10, between"),
        pytest.param(40, 70, (40, 35), "The customer", id="lumen 6, at or below the company's"),
        pytest.param(40, 70, (70, 75), "The company", id="lumen 6, at or above the customer's"),
        pytest.param(40, 70, (41, 69), "Half each", id="lumen 6, between"),
        pytest.param(70, 40, (70, 75), "The customer", id="the company proposes the higher"),
    ],
)
def test_who_pays_for_arbitration(company, customer, awards, payer):
    assert {arbitration_payer(company=company, customer=customer, award=award) for award in awards} == {payer}


def test_a_developed_piu_ends_with_the_tariff_that_developed_it(db):
    """ctc 2.3.9(A) takes the customer's PIU, whatever `united` had measured for the quarter."""
    account = business.account("united", piu=20)
    business.office()
    import_traffic(calls("2026-03-10", 100, place="intrastate"), calls("2026-05-12", 1000))
    bill(account, "2026-05-01")
    assert account.factor_reports.get(source="developed").percent == 0
    account.changes.create(tariff=business.tariff("ctc"), bill_day=1, effective_date=day("2026-05-01"))
    assert bill(account, "2026-06-01").summary["originating"]["intrastate"] == 800
