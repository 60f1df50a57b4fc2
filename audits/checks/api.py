from django.utils import timezone

from accesstariff.core.api.jobs import Jobs
from accesstariff.core.api.resources import Resource, post_action
from accesstariff.core.jobs import job_start
from accesstariff.core.models import Job
from audits.checks.models.verifications import Verification
from audits.checks.tasks import verify_bills


class Verifications(Resource):
    route = "verifications"
    model = Verification
    search = "scope"
    read_only = "scope verdict recorded_at"

    @post_action("add", gives=Jobs.serializer_class, detail=False, status=202)
    def run(self) -> Job:
        """Price the issued bills again, as `verify` does."""
        day = str(timezone.localdate())
        return job_start(
            verify_bills, "Verify bills", user=self.request.user, day=day, account_id=None, since=None
        )


RESOURCES = [Verifications]
