from django.http import HttpResponseBase
from django.utils import timezone

from accesstariff.core.output.downloads import download
from accesstariff.core.users import User
from audits.received.models import ReceivedBill
from audits.received.selectors import claim_letter, received_bill_check


def claim_download(bill: ReceivedBill, user: User) -> HttpResponseBase:
    letter = claim_letter(bill, received_bill_check(bill, user), dated=timezone.localdate())
    return download("claim.pdf", letter.pdf())
