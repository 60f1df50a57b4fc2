"""Plays the steps of a case about orders. Each method of `Story` is a word that a case may use."""

from collections import Counter
from contextlib import contextmanager
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db.models.signals import pre_save
from django.utils.timezone import make_aware

from accesstariff.core.db.guards import guards_lifted
from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.values.errors import Refusal
from billing.runs.services import account_bill
from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import (
    BlockingReport,
    Charge,
    Construction,
    Contract,
    Obligation,
    Order,
    OrderEvent,
    OrderItem,
    Outage,
    Service,
)
from carriers.orders.selectors.quotes import order_quote
from carriers.orders.selectors.schedule import order_deadlines
from carriers.orders.selectors.service_record import service_record
from carriers.orders.services import changing, charging, circuits, completing, receiving
from carriers.orders.services.blocking import overflows_charge
from carriers.orders.services.outages import outage_record
from carriers.orders.services.steps import validate_and_save
from carriers.tariffs.models import Rate
from carriers.tariffs.selectors import official_rates
from carriers.tariffs.selectors.books import _accepted_editions
from carriers.tariffs.services import revision_record
from tests.support import business

FIGURES = {"piu", "cost", "quantity", "amount", "estimate", "unrecovered_cost", "yearly_unit_amount"}
FIGURES |= {"incumbent_amount", "billing_percent", "percent"}


def exact(values):
    return {key: Decimal(str(value)) if key in FIGURES else value for key, value in values.items()}


class Story:
    def __init__(self, tariff, start, carrier="WEISER", **fields):
        self.account = business.account(tariff, start=start, owner=business.carrier(carrier), **fields)
        self.tariff, self.offices, self.current = tariff, {}, None

    def play(self, step):
        (word, values), *_ = step.items()
        if "refused" in step:
            with pytest.raises((Refusal, ValidationError), match=step["refused"]):
                getattr(self, word)(**exact(values))
        else:
            getattr(self, word)(**exact(values))

    def federal(self, **rates):
        business.federal_rates(self.tariff, rates)

    def confirmed_rate(self, code, amount):
        with guards_lifted():
            Rate.objects.filter(code=code).update(amount=amount, is_uncertain=False)
        _accepted_editions.cache_clear()

    def new_price(self, code, amount, day):
        """A new revision of the rate's sheet."""
        old = official_rates(self.account.tariff).filter(code=code).last().revision
        rates = [
            unsaved_copy(rate, **{"amount": amount} if rate.code == code else {}) for rate in old.rates.all()
        ]
        revision_record(
            revision=unsaved_copy(old, level=old.level + 1, effective_date=day, accepted_at=None),
            rates=rates,
            terms=[unsaved_copy(term) for term in old.terms.all()],
        )

    def office(self, name, owner=None, tandem=None, **fields):
        owner = business.carrier(owner) if owner else self.account.carrier
        self.offices[name] = business.office(name, owner, tandem=self.offices.get(tandem), **fields)

    def contract(self, **fields):
        validate_and_save(Contract(account=self.account, reference="K-1", **fields))

    def service(self, **fields):
        validate_and_save(Service(account=self.account, **{"circuit": "C1"} | fields))

    def charge(self, **fields):
        validate_and_save(Charge(account=self.account, **fields))

    def block(self, day):
        self.account.order_block_date, self.account.order_block_reason = day, "Unpaid after notice."
        self.account.save()

    def order(self, items=(), only=None, confirm=True, complete=False, is_oral=False, **fields):
        """Receive an order, and confirm it that day. `only` limits it to some of its circuit, by rate."""
        number = f"PON-{Order.objects.count() + 1}"
        order = Order(account=self.account, number=number, **{"circuit": "C1"} | fields)
        self.current = receiving.order_receive(order=order, is_oral=is_oral)
        for item in map(exact, items):
            ends = {end: self.offices[item[end]] for end in ("from_office", "to_office") if end in item}
            receiving.order_item_save(item=OrderItem(order=order, **item | ends))
        for item in order.items.exclude(service=None) if only is not None else ():
            if item.code in only:
                vars(item).update(exact(only[item.code]))
                receiving.order_item_save(item=item)
            else:
                receiving.order_item_remove(item=item)
        if confirm:
            self.confirm(order.received_date)
        if complete:
            self.complete(day=order.service_date)

    def include(self, code):
        service = self.account.services.get(rate_code=code)
        receiving.order_item_save(item=OrderItem(order=self.current, service=service))

    def confirm(self, day):
        receiving.order_confirm(order=self.current, day=day)

    def complete(self, **values):
        completing.order_complete(order=self.current, **values)

    def lapse(self, **values):
        completing.order_lapse(order=self.current, **values)

    def reschedule(self, **values):
        changing.order_reschedule(order=self.current, **values)

    def redesign(self, **values):
        changing.order_redesign(order=self.current, **values)

    def reduce(self, **values):
        changing.order_reduce(order=self.current, **values)

    def cancel(self, **values):
        changing.order_cancel(order=self.current, **values)

    def exemption(self, **values):
        circuits.exemption_record(account=self.account, circuit="C1", signed_by="Its officer", **values)

    def interstate(self, **values):
        circuits.interstate_certify(account=self.account, circuit="C1", signed_by="Its officer", **values)

    def mixed_use(self, **values):
        circuits.mixed_use_record(account=self.account, circuit="C1", **values)

    def ready(self, day):
        circuits.circuit_ready(account=self.account, circuit="C1", day=day)

    def factor(self, **fields):
        validate_and_save(FactorReport(account=self.account, **fields))

    def blocking(self, too_much, order_by=None, **fields):
        group = self.account.trunkgroups.get(end_date=None)
        self.blocked = validate_and_save(BlockingReport(group=group, **fields))
        assert (self.blocked.is_excessive, self.blocked.order_by) == (too_much, order_by)

    def overflows(self, **values):
        overflows_charge(report=self.blocked, **values)

    def obligation(self, due=None, subject="A change", **fields):
        assert validate_and_save(Obligation(account=self.account, subject=subject, **fields)).due_date == due

    def trunks(self, on_record):
        groups = self.account.trunkgroups.order_by("start_date", "trunks")
        assert [list(each) for each in groups.values_list("trunks", "start_date", "end_date")] == on_record

    def outage(self, reported, restored, circuit="C1", **fields):
        times = {"reported_at": make_aware(reported), "restored_at": make_aware(restored)}
        failed = self.account.services.filter(circuit=circuit)
        outage_record(outage=Outage(account=self.account, **times, **fields), services=failed)

    def labor(self, costs=None, **values):
        charges = charging.labor_record(account=self.account, **values)
        self.draft(self.account.period_from(self.account.start_date).end)
        keys = [f"charge|{charge.pk}" for charge in charges]
        assert str(sum(line.amount for line in self.invoice.lines.filter(key__in=keys))) == costs

    def construction(self, schedule, **fields):
        self.built = validate_and_save(
            Construction(account=self.account, reference="SC-1", description="Cable", **fields)
        )
        for entry in schedule:
            self.built.schedule.create(**exact(entry))

    def terminate(self, **values):
        charging.construction_terminate(construction=self.built, **values)

    def underuse(self, **values):
        charging.construction_underuse(construction=self.built, **values)

    def draft(self, day, issue=False):
        self.account.refresh_from_db()
        run = account_bill(account=self.account, day=day, issue=issue)
        if run.holds:
            raise Refusal(run.reason)
        self.invoice = self.account.invoices.get(bill_date=day)

    def bill(self, day, issue=False, has=None, amounts=None, **totals):
        """`has` adds up the lines whose description holds each phrase. `amounts` lists every line."""
        self.draft(day, issue)
        lines = list(self.invoice.lines.exclude(section="late_charges"))
        shown = [(line.description, str(line.amount)) for line in lines]
        assert all(line.revision_id and line.steps for line in lines)
        for phrase, amount in (has or {}).items():
            assert f"{sum(x.amount for x in lines if phrase in x.description):.2f}" == amount, (phrase, shown)
        if amounts is not None:
            assert Counter(amount for _, amount in shown) == Counter(amounts.split()), shown
        assert {name: str(getattr(self.invoice, name)) for name in totals} == totals, shown

    def quote(self, **totals):
        sections = order_quote(self.current).sections
        assert {name.split()[-1].lower(): str(amount) for name, _, amount in sections} == totals

    def dates(self, deadlines=None, **fields):
        self.current.refresh_from_db()
        assert {name: getattr(self.current, name) for name in fields} == fields
        assert deadlines is None or [each.day for each in order_deadlines(self.current)] == deadlines

    def record(self, day, says):
        text = [
            part
            for circuit in service_record(self.account, day)
            for part in (
                *(g.trunking for g in circuit.trunks),
                *(n for e in circuit.entries for n in e.notes),
            )
        ]
        assert says in " ".join(text)


@contextmanager
def as_release_0_2():
    """Steps and charges are saved without what that release did not record."""

    def forget(instance, **_):
        if isinstance(instance, OrderEvent):
            vars(instance).update(step="", given=None, writes=None, confirmation=None)
        if isinstance(instance, Charge):
            vars(instance).update(formula=None, job=None, job_rates=[])
            instance.construction = None
        if isinstance(instance, Charge | Service):
            instance.feature_group = ""

    pre_save.connect(forget)
    try:
        yield
    finally:
        pre_save.disconnect(forget)
