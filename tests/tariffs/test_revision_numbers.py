"""Revision numbers that a scan has lost are entered on one page."""

import pytest

from accesstariff.core.links import link
from carriers.tariffs.selectors.reading import unnumbered
from tests.support import business
from tests.support.forms import form_at
from tests.support.sheets import revision

pytestmark = pytest.mark.django_db


def test_numbers_are_entered_together_and_only_once(admin_client):
    tariff = business.account("lumen").tariff
    first, second, *rest = unnumbered(tariff)
    form = form_at(admin_client, link("tariffs_tariff_number", tariff.pk))
    late = form_at(admin_client, link("tariffs_tariff_number", tariff.pk))
    assert "at least one" in form.filled(source="The stamped copy").send(admin_client).text

    typed = {f"level-{first.pk}": 0, f"level-{second.pk}": 3}
    assert "Entered 2 revision numbers" in form.filled(source="The copy", **typed).send(admin_client).text
    stale = late.filled(source="Another copy", **{f"level-{first.pk}": 1, f"level-{rest[0].pk}": 1})
    assert "since you opened" in stale.send(admin_client).text

    names = [revision("lumen", each.sheet.number).level_name for each in (first, second)]
    assert (names, unnumbered(tariff)) == (["Original", "3rd Revised"], rest)
