import json
import sys
from pathlib import Path

import pytest
from django.apps import apps

from accesstariff.core.db.report_pages import ReportPage
from tests.releases.interface import broken, promises
from tests.releases.stored import unpack
from tests.support.installation import Installation

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/inventory.json"))
AMENDED_RULES = {"filings.NoticePeriod": 1, "filings.RateCap": 2}  # rows that the upgrade from 0.2 supplies
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def assert_whole(office, release):
    then = json.loads((release / "inventory.json").read_text())
    now = json.loads(office.run(program=(sys.executable, "-m", "tests.releases.inventory")))
    # Only the release's own tables are counted. An upgrade may add others, and fill them.
    # A report has no table. A release that made it a proxy counted another model's rows twice.
    reports = {model._meta.label for model in apps.get_models() if issubclass(model, ReportPage)}
    counts = {model: count for model, count in then["rows"].items() if model not in reports}
    for model, added in AMENDED_RULES.items():
        counts[model] += added
    assert {model: now["rows"].get(model) for model in counts} == counts
    assert now["unguarded"] == []
    assert now["files"].items() >= then["files"].items()
    assert all(now["invoices"][pk].items() >= invoice.items() for pk, invoice in then["invoices"].items())


@each_release
def test_its_home_opens_whole_and_verifies(release, tmp_path):
    office = Installation(unpack(release, tmp_path).home)
    office.run("migrate")
    assert_whole(office, release)
    office.run("verify")


@each_release
def test_its_backup_restores_whole(release, tmp_path):
    office = Installation(tmp_path / "office")
    assert office.json("restore", unpack(release, tmp_path).backup).keys() >= {"rows", "files"}
    assert_whole(office, release)


@each_release
def test_its_interface_is_only_added_to(release):
    assert broken((release / "interface.txt").read_text().splitlines(), promises()) == []


def test_a_lost_flag_and_a_new_demand_count_as_breaks():
    released = ["command bill", "command bill: --issue"]
    current = ["command bill", "command bill: --why is required", "command new", "command new: X is required"]
    assert broken(released, current) == ["command bill: --issue", "command bill: --why is required"]
    assert RELEASES
