"""Keep the demo's home, a backup of it, and the interface, as they are now. Never record a release twice."""

import json
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.installation import Installation

SMALL_DEMO = """
from django.core.management import call_command
from accesstariff.demo import calls
calls.CALLS_A_DAY = 1
call_command("demo")
"""


def record(folder):
    folder.mkdir()
    with TemporaryDirectory() as temporary:
        office = Installation(Path(temporary, "home"))
        office.home.mkdir()
        (office.home / "secret-key").write_text("This key belongs to a test fixture, and protects nothing.")
        office.python(SMALL_DEMO)
        office.run("backup", folder / "backup.zip")
        (folder / "backup.zip").chmod(0o644)
        office.sql("VACUUM")
        shutil.rmtree(office.home / "locks")
        shutil.make_archive(folder / "home", "xztar", office.home, owner="nobody", group="nogroup")
        inventory = json.loads(office.run(program=(sys.executable, "-m", "tests.releases.inventory")))
        (folder / "inventory.json").write_text(json.dumps(inventory, indent=0) + "\n")
        lines = office.python(
            "from tests.releases.interface import promises; print(*promises(), sep=chr(10))"
        )
        (folder / "interface.txt").write_text(lines)


if __name__ == "__main__":
    record(Path(__file__).with_name(sys.argv[1]))
