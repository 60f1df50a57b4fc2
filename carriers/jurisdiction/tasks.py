from datetime import date

from accesstariff.core.jobs import Outcome, daily
from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.values.words import counted
from carriers.jurisdiction.services.reminders import reminders_send
from carriers.jurisdiction.services.steps import defaults_designate


@daily("PIU reminders")
def remind(job: Job, day: str) -> Outcome:
    today = date.fromisoformat(day)
    designated = defaults_designate(today=today, user=job.user)
    message = str(reminders_send(day=today, user=job.user))
    if designated:
        message += f" {counted(len(designated), 'PIU')} designated."
    return Outcome(message, link("jurisdiction_reportrequest_quarter"))
