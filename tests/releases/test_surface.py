"""Scripts and bookmarks that worked with a release still work."""

from pathlib import Path

import pytest

from accesstariff.core import moves
from tests.releases.surface import faults, takes

SURFACES = sorted(Path(__file__).parent.glob("*/surface.txt"))


@pytest.mark.parametrize("surface", SURFACES, ids=lambda path: path.parent.name)
def test_its_modules_public_names_and_addresses_are_all_there(surface):
    assert list(faults(surface.read_text().splitlines())) == []


def test_what_is_lost_counts_as_a_fault():
    lost = [
        "address /admin/nowhere/",
        "module billing.nowhere",
        "name billing.summaries.selectors:nothing",
        "call carriers.orders.services.steps:step_record order day text user extra",
    ]
    assert list(faults(["address /admin/", *lost])) == lost
    assert SURFACES


@pytest.mark.parametrize(
    ("today", "fits"),
    [
        (lambda account, day=None, *, user=None: None, True),
        (lambda account, day=None, reason="", *, user=None, quiet=False: None, True),
        (lambda day, account, *, user=None: None, False),
        (lambda account, day, *, user=None: None, False),
        (lambda account, day=None, *, person=None: None, False),
        (lambda account, day=None, *, user=None, reason: None, False),
    ],
)
def test_a_function_may_only_gain_optional_parameters(today, fits):
    assert takes(today, ["account", "day=", "*", "user="]) is fits


def test_every_line_of_the_table_of_moves_leads_somewhere():
    names = [f"name {module}:{name}" for module, moved in moves.NAMES.items() for name in moved]
    assert list(faults(names)) == []
