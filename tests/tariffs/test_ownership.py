"""Staff who are limited to some carriers read every tariff, and change only their own."""

from datetime import date
from decimal import Decimal

import pytest

from accesstariff.core.db.guards import guards_lifted
from accesstariff.core.links import link
from accesstariff.core.values.errors import Refusal
from carriers.tariffs.models import Rate, Tariff
from carriers.tariffs.policies import may_edit, own_tariffs
from carriers.tariffs.services import past_revision_record, referenced_rate_enter, revision_correct
from tests.support import business
from tests.support.sheets import revision

pytestmark = pytest.mark.django_db

GROUNDS = {"reason": "Read again", "source": "The stamped copy"}
ALL = "view_tariff", "add_tariff", "change_tariff", "delete_tariff", "add_sheetrevision", "add_rate"


@pytest.fixture
def custer():
    return business.staff("custer", *ALL, carriers=[business.carrier("CUSTER")])


def test_a_tariff_is_changed_by_staff_of_all_the_carriers_that_issue_it(custer):
    tariff = Tariff.objects.create(code="own", name="No. 1")
    assert may_edit(business.staff("unlimited"), tariff)
    assert (may_edit(custer, tariff), list(own_tariffs(custer))) == (False, [])
    tariff.carriers.add(business.carrier("CUSTER"))
    assert (may_edit(custer, tariff), list(own_tariffs(custer))) == (True, [tariff])
    tariff.carriers.add(business.carrier("FILER"))
    assert not may_edit(custer, tariff)


def test_in_a_shared_tariff_a_carrier_changes_only_its_own_sheets(custer):
    irec = business.tariff("irec")
    irec.carriers.add(business.carrier("CUSTER"))
    own = revision("irec", "309")
    for number in ("335", "69", "40"):
        with pytest.raises(Refusal, match="your carriers"):
            revision_correct(revision=revision("irec", number), user=custer, **GROUNDS)
    with pytest.raises(Refusal, match="your carriers"):
        revision_correct(revision=own, rates=revision("irec", "335").rates.all(), user=custer, **GROUNDS)
    taken = {
        "number": "335",
        "title": "Taken",
        "effective_date": date(2026, 1, 1),
        "rates": list(own.rates.all()),
    }
    with pytest.raises(Refusal, match="your carriers"):
        past_revision_record(tariff=irec, user=custer, **taken, **GROUNDS)
    assert revision_correct(revision=own, title="Transport", user=custer, **GROUNDS).title == "Transport"

    federal = {
        "tariff": irec.federal,
        "amount": Decimal(1),
        "effective_date": date(2026, 1, 1),
        "source": "NECA",
    }
    assert referenced_rate_enter(code="custer-tsf-term", user=custer, **federal) == "added"
    with pytest.raises(Refusal, match="your carriers"):
        referenced_rate_enter(code="filer-tsf-term", user=custer, **federal)


def test_the_screens_of_anothers_tariff_can_be_read_and_not_used(client, custer):
    sheet = revision("sprint", "97")
    tariff = sheet.sheet.tariff
    client.force_login(custer)
    page = client.get(sheet.get_absolute_url()).text
    assert "$0.0388010" in page
    assert "Correct or confirm" not in page
    assert "your carriers" in client.get(link("tariffs_sheetrevision_correct", sheet.pk), follow=True).text
    assert client.post(link("tariffs_tariff_settings", tariff.pk), {"code": "mine"}).status_code == 403
    assert client.post(link("tariffs_tariff_delete", tariff.federal.pk), {"post": "yes"}).status_code == 403


def test_limited_staff_own_the_starter_that_they_install(client, custer):
    client.force_login(custer)
    client.post(link("tariffs_tariff_install", "lumen"))
    assert may_edit(custer, Tariff.objects.get(code="lumen"))
    assert may_edit(custer, Tariff.objects.get(code="lumen-fcc"))


def test_reading_needs_one_permission_and_gives_no_more(client):
    sheet = revision("sprint", "97")
    tariff, rate = sheet.sheet.tariff, Rate.objects.first()
    reading = [tariff.get_absolute_url(), rate.get_absolute_url(), link("tariffs_rate_compare")]
    writing = [
        link("tariffs_sheetrevision_correct", sheet.pk),
        link("tariffs_tariff_record", tariff.pk),
        link("tariffs_tariff_enter_rate", tariff.federal.pk),
        link("tariffs_tariff_install", "ctc"),
    ]
    client.force_login(business.staff("outsider"))
    assert {client.get(address).status_code for address in reading} == {403}
    client.force_login(business.staff("reader", "view_tariff"))
    assert {client.get(address).status_code for address in reading} == {200}
    assert {client.post(address).status_code for address in writing} == {403}


def test_a_federal_rate_that_two_issuers_refer_to_is_neithers_alone(custer):
    irec = business.tariff("irec")
    with guards_lifted():
        Rate.objects.filter(code="cambridge-tsf-term").update(code="custer-tsf-term")
    with pytest.raises(Refusal, match="your carriers"):
        referenced_rate_enter(
            tariff=irec.federal,
            code="custer-tsf-term",
            amount=Decimal(1),
            effective_date=date(2026, 1, 1),
            source="NECA",
            user=custer,
        )
