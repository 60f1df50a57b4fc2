import secrets
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandParser
from django.db import transaction
from django.utils import timezone

from accesstariff.core.commands import ProjectCommand, is_migrated
from accesstariff.core.db.history import acting_as
from accesstariff.core.values.errors import Refusal
from accesstariff.demo.year import Demo, play
from carriers.directory.models import Carrier, User
from carriers.tariffs.models import Tariff

USERNAME = "admin"


class Command(ProjectCommand):
    help = "Fill an empty home with a made-up business and a year of its bills, and print a login."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--if-empty", action="store_true", help="Leave a home that is in use, without error."
        )

    def handle(self, *, if_empty: bool, **options: Any) -> None:
        if not is_migrated():
            call_command("migrate", verbosity=0)
        if any(model.objects.exists() for model in (User, Carrier, Tariff)):
            if not if_empty:
                raise Refusal(f"The demo needs an empty home, and {settings.HOME} is in use.")
            advice = f"ACCESSTARIFF_HOME={settings.HOME} accesstariff changepassword {USERNAME}"
            self.result({}, f"This home is already filled. For a new password: {advice}")
            return
        password = secrets.token_hex(8)
        with transaction.atomic(), TemporaryDirectory() as folder:
            user = User.objects.create_superuser(USERNAME, "admin@office.example", password)
            with acting_as(user):
                play(Demo(timezone.localdate(), user, Path(folder)), self.progress)
        login = {"username": USERNAME, "password": password}
        self.result(login, "The demo is ready.", f"Username: {USERNAME}", f"Password: {password}")
