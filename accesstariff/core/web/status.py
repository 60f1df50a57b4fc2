"""What the Status page tells an administrator."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from tempfile import gettempdir
from typing import NamedTuple

from django import forms
from django.conf import settings
from django.db import connection
from django.template.defaultfilters import filesizeformat
from django.utils import timezone

from accesstariff.core.backups.saving import last_backup_at
from accesstariff.core.files import home_folders
from accesstariff.core.jobs.registry import task_name
from accesstariff.core.models import Job
from accesstariff.core.output.mail import has_mail_server, mail_send, site_url
from accesstariff.core.tasks import back_up
from accesstariff.core.users import User
from accesstariff.core.web.health import HOURS_OF_A_DAY, health_checks


class Part(NamedTuple):
    name: str
    state: str  # "good", "warn" or "bad"
    detail: str
    remedy: str = ""  # a page


class TestMailForm(forms.Form):
    to = forms.EmailField(label="Send a test message to")


def trial_message_send(*, to: str, user: User) -> str:
    """Returns what to tell the user."""
    mail_send(to=to, subject="A test from Access Tariff", body=f"{user} sent this from {site_url('/')}")
    return f"The mail server took a message for {to}. Look whether it arrives."


def parts() -> Iterator[Part]:
    state = {name: "good" if passes else "bad" for name, passes in health_checks().items()}
    yield Part("Database", state["database"], connection.display_name)
    yield Part("Jobs", state["broker"], "Through Redis." if settings.REDIS_URL else "Run by the site itself.")
    finished = "A" if state["schedule"] == "good" else "No"
    yield Part(
        "Schedule", state["schedule"], f"{finished} scheduled job has finished in {HOURS_OF_A_DAY} hours."
    )
    yield Part("Home folder", state["disk"], " ".join(map(_room_in, home_folders())))
    yield Part(
        "Temporary folder", state["temporary"], f"{_room_in(Path(gettempdir()))} Uploads pass through it."
    )
    yield _backups(state["backup"])
    yield _mail()
    if settings.BEHIND_TLS and not settings.PROXY:
        risk = "Every client has the proxy's address, so anyone's five wrong passwords lock a user out."
        yield Part("Proxy", "warn", f"{risk} Set ACCESSTARIFF_PROXY.")


def _room_in(folder: Path) -> str:
    if not folder.exists():
        return f"{folder} is not there."
    return f"{folder} has {filesizeformat(shutil.disk_usage(folder).free)} free."


def _backups(state: str) -> Part:
    made = last_backup_at()
    last = (
        f"The last was made at {timezone.localtime(made):%Y-%m-%d %H:%M}." if made else "None has been made."
    )
    if not settings.BACKUPS:
        return Part(
            "Backups", "warn", f"{last} To have one made each day, set ACCESSTARIFF_BACKUPS to a folder."
        )
    job = Job.objects.filter(task=task_name(back_up)).first()
    if job and job.state == Job.State.FAILED:
        return Part("Backups", "bad", f"{last} The daily one failed: {job.message}", job.get_absolute_url())
    return Part("Backups", state, f"{last} {settings.BACKUPS} keeps those of {settings.BACKUPS_KEPT} days.")


def _mail() -> Part:
    if not has_mail_server():
        return Part("Mail", "warn", "There is no mail server, so mail is kept, not sent. Set EMAIL_URL.")
    server = f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
    return Part("Mail", "", f"From {settings.DEFAULT_FROM_EMAIL}, through {server}. Try it below.")
