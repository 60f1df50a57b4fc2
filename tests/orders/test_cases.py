"""The cases in tests/cases/orders, played through the product's services and its bill run."""

import pytest
import yaml

from tests.support import ROOT
from tests.support.orders import Story

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]

CASES = [c for path in sorted(ROOT.glob("tests/cases/orders/*")) for c in yaml.safe_load(path.read_text())]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["case"])
def test_case(case):
    story = Story(**case["account"])
    for step in case["steps"]:
        story.play(step)
