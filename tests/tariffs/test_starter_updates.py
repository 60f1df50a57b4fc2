"""An installed starter is offered what the starter has gained, and keeps what staff have made of it."""

import shutil
from decimal import Decimal

import pytest

from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.links import link
from carriers.tariffs.models import SheetRevision, Tariff, Term
from carriers.tariffs.selectors import official_rates, rate_book
from carriers.tariffs.services import folder_install, revision_correct, revision_record
from carriers.tariffs.starters import FOLDER, SOURCE, starter_codes, starter_install
from carriers.tariffs.starters.offers import offers_for
from carriers.tariffs.starters.updating import starter_update
from tests.support import business
from tests.support.billing import bill, correct_rates, import_traffic, traffic
from tests.support.business import command, day
from tests.support.mending import post_agreeing

pytestmark = pytest.mark.django_db

TODAY = day("2026-06-01")


def install_older(code, tmp_path, **edits):
    """The starter as a release had it that lacked its notices, and these words."""
    folder = shutil.copytree(FOLDER / code, tmp_path / code)
    (folder / "terms-notices.yaml").unlink()
    for path in folder.glob("*.*"):
        text = path.read_text()
        for words in edits.values():
            text = text.replace(*words)
        path.write_text(text)
    return folder_install(path=folder, source=SOURCE).tariff


@pytest.fixture
def united(tmp_path):
    no_default = 'interstate_unless_reported: ["700"]', ""
    return install_older("united", tmp_path, calls=no_default, port=(" shared-port,", ","))


@pytest.fixture
def irec(tmp_path):
    return install_older("irec", tmp_path, sure=(",yes,A later revision of this sheet is lost.", ",,"))


def said(tariff):
    edition = rate_book(tariff, "direct").on(TODAY)
    rates = {code: (each.amount, each.applies, each.is_uncertain) for code, each in edition.rates.items()}
    return rates, {kind: terms for kind, (terms, _) in edition.terms.items()}


@pytest.mark.parametrize("code", starter_codes())
def test_a_new_installation_is_offered_nothing(code, admin_client):
    starter_install(code=code)
    assert offers_for(Tariff.objects.get(code=code)) == []
    assert "has additions" not in admin_client.get("/admin/").text


def test_the_update_makes_it_what_a_new_installation_is(united, tmp_path):
    new = folder_install(path=shutil.copytree(FOLDER / "united", tmp_path / "new")).tariff
    assert said(united) != said(new)
    assert command("update_tariff", "united")["changes"]
    assert said(united) != said(new)
    command("update_tariff", "united", "--apply")
    assert said(united) == said(new)
    assert command("update_tariff", "united", "--apply")["changes"] == []


def test_an_issued_bill_changes_only_once_that_is_seen_and_agreed(united, admin_client):
    """1,000 minutes to 700 at a PIU of 0 paid $14.44 and $1.52, and are wholly interstate."""
    account = business.account("united")
    business.office()
    import_traffic(traffic("2026-01-13", 1000, called="7005550100"))
    assert bill(account, "2026-02-01").total == Decimal("15.96")
    page = link("tariffs_tariff_update", united.pk)
    assert page in admin_client.get("/admin/").text
    assert "wholly interstate" in admin_client.get(page).text
    chosen = {"revision": [offer.revision.pk for offer in offers_for(united)]}

    assert "-$15.96" in admin_client.post(page, chosen).text
    assert bill(account, "2026-03-01").adjustments == 0

    post_agreeing(admin_client, page, chosen)
    assert bill(account, "2026-04-01").adjustments == Decimal("-15.96")
    assert page not in admin_client.get("/admin/").text
    assert "A sheet has changed" in admin_client.post(page, chosen, follow=True).text


def test_what_is_left_unticked_stays_on_offer(united, admin_client):
    first, *rest = offers_for(united)
    admin_client.post(link("tariffs_tariff_update", united.pk), {"revision": first.revision.pk})
    assert [offer.revision for offer in offers_for(united)] == [offer.revision for offer in rest]


def test_what_staff_have_changed_is_named_and_left(united):
    port = official_rates(united).get(code="eo-shared-port")
    rates = [
        unsaved_copy(each, **{"applies": "minutes tandem"} if each == port else {})
        for each in port.revision.rates.all()
    ]
    revision_correct(revision=port.revision, rates=rates, reason="Ours", source="Counsel")
    [left] = command("update_tariff", "united", "--apply")["left"]
    assert "End office shared port" in left
    assert official_rates(united).get(code="eo-shared-port").applies == "minutes tandem"


def test_terms_that_staff_put_on_another_sheet_are_not_added_twice(united):
    own = SheetRevision.objects.official().get(sheet__tariff=united, sheet__number="2-9")
    terms = [Term(kind="number-change", values={"days": 200})]
    revision_correct(revision=own, terms=terms, reason="Ours", source="Counsel")
    starter_update(tariff=united)
    assert said(united)[1]["number-change"].days == 200


def test_a_later_revision_gains_the_words_too_and_keeps_its_price(united):
    old = official_rates(united).get(code="eo-shared-port").revision
    revision_record(
        revision=unsaved_copy(old, level=1, effective_date=day("2026-01-01"), source="Filed"),
        rates=[unsaved_copy(rate, amount=rate.amount and Decimal("0.5")) for rate in old.rates.all()],
    )
    starter_update(tariff=united)
    amount, applies, _ = said(united)[0]["eo-shared-port"]
    assert (amount, [each.text for each in applies.conditions]) == (Decimal("0.5"), ["shared-port"])


def test_figures_on_sheets_out_of_date_are_held_once_and_not_if_staff_entered_them(irec):
    correct_rates("irec", {"direct-tst-orig": "0.003"})
    starter_update(tariff=irec)
    rates, _ = said(irec)
    assert (rates["direct-tsf-orig"][2], rates["direct-tst-orig"][2]) == (True, False)
    correct_rates("irec", {"direct-tsf-orig": "0.0000854"})
    assert offers_for(irec) == []
