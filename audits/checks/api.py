from django.utils import timezone

from accesstariff.core.api.jobs import Jobs
from accesstariff.core.api.resources import Resource, post
from accesstariff.core.jobs import job_start
from accesstariff.core.models import Job
from audits.checks.journal.api import JournalLines
from audits.checks.journal.models import AccountCode
from audits.checks.received.models import ReceivedBill
from audits.checks.reconciliation.api import Equations
from audits.checks.revenue.api import Revenue
from audits.checks.verifying.models import Verification
from audits.checks.verifying.tasks import verify_bills


class Verifications(Resource):
    route, model = "verifications", Verification
    read_only = "scope verdict recorded_at"

    @post("add", gives=Jobs.serializer_class, detail=False, status=202)
    def run(self) -> Job:
        """Price the issued bills again, as `verify` does."""
        day = str(timezone.localdate())
        return job_start(
            verify_bills, "Verify bills", user=self.request.user, day=day, account_id=None, since=None
        )


class ReceivedBills(Resource):
    route, model = "received-bills", ReceivedBill
    read_only = "carrier sender tariff issuer number ban bill_date start_date total"


class AccountCodes(Resource):
    route, model = "account-codes", AccountCode
    read_only = "ledger_account code carrier"


RESOURCES = [Verifications, ReceivedBills, AccountCodes, JournalLines, Revenue, Equations]
