"""Keep the demo's home, its backup, and all that a release offers. Never record a release twice."""

import json
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.releases.stored import pack
from tests.support.installation import Installation

SMALL_DEMO = """
from django.core.management import call_command
from accesstariff.demo import calls
calls.CALLS_A_DAY = 1
call_command("demo")
"""
# In this order, for the commands leave the files of calls that the names are read from.
LISTS = {
    "interface.txt": "from tests.releases.interface import promises; lines = promises()",
    "outputs.txt": "import pathlib, tests.releases.outputs as o; lines = o.printed_keys(pathlib.Path.cwd())",
    "names.txt": "from tests.releases.names import stored_names; lines = stored_names()",
    "surface.txt": "from tests.releases.surface import offered; lines = offered()",
}


def record(folder):
    folder.mkdir()
    with TemporaryDirectory() as temporary:
        office = Installation(Path(temporary, "home"))
        office.home.mkdir()
        (office.home / "secret-key").write_text("This key belongs to a test fixture, and protects nothing.")
        office.python(SMALL_DEMO)
        office.run("backup", Path(temporary, "backup.zip"))
        office.sql("VACUUM")
        shutil.rmtree(office.home / "locks")
        pack(folder, office.home, Path(temporary, "backup.zip"))
        inventory = json.loads(office.run(program=(sys.executable, "-m", "tests.releases.inventory")))
        (folder / "inventory.json").write_text(json.dumps(inventory, indent=0) + "\n")
    record_lists(folder)


def record_lists(folder):
    with TemporaryDirectory() as temporary:
        office = Installation(Path(temporary, "home"))
        office.run("migrate")
        for name, code in LISTS.items():
            (folder / name).write_text(office.python(f"{code}\nprint(*lines, sep='\\n')"))


if __name__ == "__main__":
    record(Path(__file__).with_name(sys.argv[1]))
