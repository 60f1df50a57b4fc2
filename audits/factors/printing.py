"""The certified letters of an audit."""

from datetime import date

from django.http import HttpResponseBase
from django.utils import timezone

from accesstariff.core.output.attachments import attachments_of
from accesstariff.core.output.downloads import download, xlsx_download
from accesstariff.core.output.letters import Letter, long_date
from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.web.attachments import attachment_download
from audits.factors.models import Audit
from audits.factors.selectors.audits import audit_lock
from audits.factors.selectors.lists import HEADER, YearlyList
from carriers.jurisdiction.forms import TRAFFIC
from carriers.jurisdiction.printing import authority, certified_letter, deadline

NAMES = {"piu": "percent interstate use (PIU)", "pvu": "percent VoIP usage (PVU)"}


def audit_letter(audit: Audit, name: str, day: date) -> Letter:
    rules = audit.rules
    kind = audit.get_kind_display()
    figure = "" if audit.reported is None else f" The figure on file is {audit.reported:f} percent."
    factor = f"your {NAMES[audit.kind]} for {TRAFFIC[audit.applies_to]}"
    paragraphs = [f"We are verifying {factor}.{figure}"]
    if name == "inquiry":
        subject = f"Inquiry about your {kind} report"
        paragraphs.append(f"Please contact us {deadline(rules.inquiry_days, day)}, to explain it.")
    elif name == "request":
        subject = f"Request for the records behind your {kind}"
        when = deadline(rules.records_days, day, from_receipt=rules.records_from == "receipt")
        paragraphs.append(f"Please send us the work papers, call detail and method that support it {when}.")
    elif name == "calls":
        subject = "Request for call records"
        paragraphs.append(
            f"Please send us your call records for the coming {rules.call_months} months, or a statistically "
            "valid sample of them. Each should show the called number, the duration, the trunk group or "
            "line, and the point at which the call entered your network."
        )
    else:
        subject = f"Result of the {kind} audit"
        paragraphs = _result(audit, factor, day)
    tariff = authority(audit.account, audit.book, audit.terms_kind, audit.opened_date)
    return certified_letter(audit.account, day, subject, tariff, paragraphs)


def _result(audit: Audit, factor: str, day: date) -> list[str]:
    completed = audit.taken["completed"]
    lock = audit_lock(audit)
    paragraphs = [
        f"The audit of {factor} was completed on {long_date(completed.taken_date)}. "
        f"It found {completed.percent:f} percent.",
    ]
    if lock:
        paragraphs.append(
            f"That figure governs usage from {long_date(lock.start)} through {long_date(lock.last)}. "
            "Any bill already issued for those days will be corrected by adjustments on a later one."
        )
    else:
        paragraphs.append("That figure will apply from the next bill, until you report another.")
    days = audit.rules.contest_days
    if days:
        paragraphs.append(
            f"You may contest it by certified mail {deadline(days, day)}. After that it is final."
        )
    return paragraphs


def list_letter_download(owed: YearlyList) -> HttpResponseBase:
    """As it was sent, if it was."""
    if (filed := owed.filed) and (as_sent := attachments_of(filed).first()):
        return attachment_download(as_sent)
    return download(f"PIUs {owed.carrier.code} {owed.year}.pdf", owed.letter(timezone.localdate()).pdf())


def list_workbook_download(owed: YearlyList) -> HttpResponseBase:
    return xlsx_download(f"PIUs {owed.carrier.code} {owed.year}.xlsx", Worksheet("PIUs", HEADER, owed.rows))
