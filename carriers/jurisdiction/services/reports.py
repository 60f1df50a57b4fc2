"""Putting factors on file, and correcting them. Each write holds the account's lock."""

from copy import copy
from decimal import Decimal
from typing import Any

from django.db import transaction

from accesstariff.core.values.errors import Refusal
from carriers.accounts.models import Account
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.rules.factors import Factor
from carriers.jurisdiction.selectors.reports import same_key

State = FactorReport.State
Source = FactorReport.Source


def account_lock(account_id: int) -> None:
    """Wait for whoever else is changing or billing this account. Call it inside a transaction."""
    Account.objects.select_for_update(no_key=True).values("pk").get(pk=account_id)


def developed_piu_freeze(*, account: Account, factor: Factor) -> FactorReport:
    """Keep a developed PIU once it is billed, so that late calls do not move it."""
    assert factor.received_date
    return FactorReport.objects.create(
        account=account,
        applies_to=factor.scope,
        percent=factor.percent,
        received_date=factor.received_date,
        source=Source.DEVELOPED,
    )


@transaction.atomic
def report_add(*, report: FactorReport, reason: str = "") -> FactorReport:
    """Put a new report on file. Refuses one with the same key as a report that counts."""
    report.full_clean()
    check_key_is_free(report)
    _save(report, reason)
    return report


@transaction.atomic
def report_correct(*, report: FactorReport, changes: dict[str, Any], reason: str = "") -> FactorReport:
    """Fix a report that was wrong from the start. It keeps its id, and the bills it governed are corrected.

    Refuses a report that does not count, and one that a step of a case set. Correct that step instead.
    """
    _lock_and_refresh(report)
    if report.state != State.ACCEPTED:
        raise Refusal(f"{report} is not in force.")
    check_not_set_by_step(report)
    report_restate(report, changes, reason)
    return report


@transaction.atomic
def developed_piu_correct(*, report: FactorReport, percent: Decimal, reason: str) -> None:
    """Give a developed PIU the figure that its calls should have given. Its bills are corrected.

    Refuses any other kind of report, and the figure that it already has.
    """
    _lock_and_refresh(report)
    if report.source != Source.DEVELOPED or report.state != State.ACCEPTED:
        raise Refusal(f"{report} is not a developed PIU in force.")
    if percent == report.percent:
        raise Refusal(f"It is {report.percent:f} already.")
    report.may_change_developed = True
    report_restate(report, {"percent": percent}, reason)


def report_restate(report: FactorReport, changes: dict[str, Any], reason: str) -> None:
    """Give it new values, and keep what it said before as a copy. The caller holds the account's lock."""
    before = copy(report)
    for field, value in changes.items():
        setattr(report, field, value)
    report.full_clean()
    # Earlier releases let a key be used twice. Such a report can still be corrected.
    if any(getattr(report, field) != getattr(before, field) for field in FactorReport.KEY):
        check_key_is_free(report)
    if report.statement != before.statement:
        before.pk = None  # so that the old values are saved as a new row
        before._state.adding = True
        before.state = State.CORRECTED
        before.request = None
        _save(before, reason)
        report.corrects = before
    _save(report, reason)


@transaction.atomic
def report_withdraw(*, report: FactorReport, reason: str, in_error: bool = False) -> None:
    """Withdraw a report, so that later bills ignore it. Issued bills are corrected only if it was locked.

    With `in_error` it never counted, so issued bills are always corrected. That also works on a report that
    was withdrawn before. Refuses a developed PIU. If a step set the report, refuses to change issued bills.
    """
    _lock_and_refresh(report)
    if report.source == Source.DEVELOPED:
        raise Refusal("A developed PIU is frozen once it is billed.")
    allowed_states = [State.ACCEPTED, State.WITHDRAWN] if in_error else [State.ACCEPTED]
    if report.state not in allowed_states:
        raise Refusal(f"{report} is not in force.")
    if in_error or report.source == Source.AUDIT:
        check_not_set_by_step(report)
    report_mark(report, State.STRUCK if in_error else State.WITHDRAWN, reason)


@transaction.atomic
def report_restore(*, report: FactorReport, reason: str) -> None:
    """Take back a withdrawal, even one made `in_error`. The report counts as if it had never been withdrawn.

    Refuses if another report that counts now has its key.
    """
    _lock_and_refresh(report)
    if report.state not in (State.WITHDRAWN, State.STRUCK):
        raise Refusal(f"{report} is not withdrawn.")
    check_key_is_free(report)
    report_mark(report, State.ACCEPTED, reason, verb="Restored")


def report_mark(report: FactorReport, state: FactorReport.State, reason: str = "", verb: str = "") -> None:
    """Save it in another state, with the reason in its note and its history."""
    report.state = state
    if reason:
        report.note = f"{report.note}\n{verb or state.label}: {reason}".strip()
    _save(report, reason)


def check_key_is_free(report: FactorReport) -> None:
    """Refuse if another report that counts has the same key. It takes the account's lock to keep it so."""
    account_lock(report.account_id)
    if duplicate := same_key(report).filter(state=State.ACCEPTED).first():
        raise Refusal(f"{report.account} already has {duplicate}. If that is wrong, correct it.")


def check_not_set_by_step(report: FactorReport) -> None:
    """Refuse a report that a step of a case set, or the case would show one figure and bills use another."""
    if step := report.step:
        raise Refusal(
            f"{report} comes from “{step.title}” in the case “{step.case}”. "
            f"Correct that step, or take it back, at {step.case.get_absolute_url()}"
        )


def _lock_and_refresh(report: FactorReport) -> None:
    account_lock(report.account_id)
    report.refresh_from_db()


def _save(report: FactorReport, reason: str) -> None:
    report._change_reason = reason or None  # type: ignore[attr-defined]
    report.save()
