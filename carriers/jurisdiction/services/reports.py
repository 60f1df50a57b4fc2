"""Putting factors on file, and mending them. Each write holds the account's lock."""

from django.db import transaction

from accesstariff.core.errors import Refusal
from carriers.accounts.models import Account
from carriers.jurisdiction.factors import Factor
from carriers.jurisdiction.models import FactorReport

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
def report_withdraw(*, report: FactorReport, reason: str, in_error: bool = False) -> None:
    """Later bills ignore it. Issued bills keep it, unless it is locked: those are corrected.

    With `in_error` it never counted, so issued bills are corrected too, even if it was withdrawn before.
    """
    _read_again(report)
    if report.source == Source.DEVELOPED:
        raise Refusal("A developed PIU is frozen once it is billed.")
    can_be_struck = in_error and report.state == State.WITHDRAWN
    if report.state != State.ACCEPTED and not can_be_struck:
        raise Refusal(f"{report} is not in force.")
    report_mark(report, State.STRUCK if in_error else State.WITHDRAWN, reason)


@transaction.atomic
def report_restore(*, report: FactorReport, reason: str) -> None:
    """Take back a withdrawal, or a striking as entered in error. It counts as if neither had happened."""
    _read_again(report)
    if report.state not in (State.WITHDRAWN, State.STRUCK):
        raise Refusal(f"{report} is not withdrawn.")
    report_mark(report, State.ACCEPTED, reason, verb="Restored")


def report_mark(report: FactorReport, state: FactorReport.State, reason: str = "", verb: str = "") -> None:
    """Save it in another state, with the reason in its note and its history."""
    report.state = state
    if reason:
        report.note = f"{report.note}\n{verb or state.label}: {reason}".strip()
        report._change_reason = reason  # type: ignore[attr-defined]
    report.save()


def _read_again(report: FactorReport) -> None:
    account_lock(report.account_id)
    report.refresh_from_db()
