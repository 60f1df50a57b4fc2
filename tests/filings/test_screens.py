from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accesstariff.core.links import link
from carriers.filings.models import Filing, FilingProfile
from carriers.filings.services import workflow
from carriers.filings.services.steps import STEPS
from carriers.tariffs.models import Rate
from tests.support import business
from tests.support.downloads import pdf_pages
from tests.support.filings import (
    DRAFTING,
    accepted,
    draft,
    filed,
    founded,
    letters,
    person,
    revised,
    write,
)
from tests.support.sheets import editor_data, rate_field

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]


@pytest.fixture
def analyst(client):
    client.force_login(person("analyst"))
    return client


def at(name, filing, *args, **query):
    return link(f"filings_filing_{name}", filing.pk, *args, **query)


def ls2(filing):
    return str(Rate.objects.get(revision__filing_sheet__filing=filing, code="switching-ls2").amount)


def test_two_editors_never_overwrite_each_other_unawares(analyst):
    filing = draft()
    address = at("edit", filing, number="269")
    form = analyst.get(address).context["form"]
    first, second = (
        editor_data(form, **{rate_field(form, "switching-ls2", "amount"): x}) for x in ("0.011", "0.012")
    )
    assert analyst.post(address, first).status_code == 302
    refused = analyst.post(address, second)
    assert "changed by someone else since you opened it" in refused.text
    assert 'value="0.012"' in refused.text
    assert ls2(filing) == "0.011"
    analyst.post(address, second | {"overrule": refused.context["standing"].token})
    assert ls2(filing) == "0.012"


def test_a_preview_saves_nothing_and_keeps_an_uploaded_table(analyst):
    filing = draft()
    address = at("edit", filing, number="269")
    upload = {"table-upload": SimpleUploadedFile("new.csv", b"rate;amount\r\nswitching-ls2;0.011\r\n")}
    preview = analyst.post(address, editor_data(analyst.get(address).context["form"], preview="", **upload))
    assert "<ins>$0.011</ins>" in preview.text
    assert "(R)" in preview.text
    assert (filing.contents(), filing.history.count()) == ([], 1)
    analyst.post(address, editor_data(preview.context["form"]))
    assert ls2(filing) == "0.011"


def test_an_insert_needs_a_free_number(analyst):
    address = at("edit", filing := draft())
    data = editor_data(analyst.get(address).context["form"], title="Rules", text="<b>New</b>")
    assert "There is a Sheet 269 already" in analyst.post(address, data | {"number": "Sheet 269"}).text
    assert "&lt;b&gt;New" in analyst.post(address, data | {"number": "269.1"}, follow=True).text
    assert letters(filing) == {"269.1": "(N)"}


def test_the_analyst_changes_a_proposed_symbol(analyst):
    accepted(founded({"2": "The Company sends a bill."}))
    entry = write(filing := draft("own"), "2", text="The Company mails a bill.")
    [field] = analyst.get(entry.get_absolute_url()).context["form"].visible_fields()
    assert field.value() == "text"
    analyst.post(at("symbols", filing, entry.pk), {"version": filing.version, field.name: "regulation"})
    assert letters(filing) == {"2": "(C)"}


@pytest.mark.parametrize("code", ["united", "irec"])
def test_the_downloaded_rate_table_can_be_sent_back_with_one_change(analyst, code):
    filing = draft(code)
    table = b"".join(analyst.get(at("rate_table", filing)).streaming_content)
    table = table.replace(b",0.014441", b",0.012").replace(b",0.016684", b",0.012")
    page = analyst.post(at("rates", filing), {"upload": SimpleUploadedFile("r.csv", table)}).context
    analyst.post(at("rates", filing), page["sent"] | page["form"].initial)
    assert list(letters(filing).values()) == ["(R)"]


def test_a_new_tariff_from_a_copy(admin_client):
    given = {"code": "copy", "name": "No. 6", "sheet_word": "Page", "number": "1", "reason": "New."}
    given |= {
        "issued_date": "2026-01-02",
        "effective_date": "2026-03-01",
        "source": business.tariff("sprint").pk,
    }
    assert "Original Page 97" in admin_client.post(link("filings_filing_new_tariff"), given, follow=True).text
    assert "already exists" in admin_client.post(link("filings_filing_new_tariff"), given).text


def test_details_restamp_the_sheets(analyst):
    filing = draft(rates={"switching-ls2": "0.01"})
    data = {field.name: field.value() or "" for field in analyst.get(at("details", filing)).context["form"]}
    analyst.post(at("details", filing), data | {"number": "26-9", "effective_date": "2026-05-01"})
    stamps = {(entry.revision.transmittal, entry.revision.effective_date) for entry in filing.contents()}
    assert stamps == {("26-9", date(2026, 5, 1))}
    assert "has changed since you opened it" in analyst.post(at("details", filing), data).text


@pytest.mark.parametrize(
    ("name", "status"),
    [
        ("suspend", "suspended"),
        ("defer", "deferred"),
        ("reject", "rejected"),
        ("amend", "draft"),
        ("withdraw", "withdrawn"),
    ],
)
def test_each_side_turn_from_the_desk(analyst, name, status):
    filing = filed(draft(rates={"switching-ls2": "0.01"}))
    assert at("step", filing, name) in analyst.get(filing.get_absolute_url()).text
    given = {
        "version": filing.version,
        "day": "2026-02-01",
        "effective_date": "2026-06-01",
        "note": "Because.",
    }
    desk = analyst.post(at("step", filing, name), given, follow=True)
    assert desk.context["filing"].status == status
    assert "Because." in desk.text


def test_bulk_steps_are_checked_and_logged_one_by_one(client):
    good, own = draft(rates={"switching-ls2": "0.01"}), draft(number="26-2", rates={"late-payment": "12"})
    workflow.filing_submit(filing=good, user=person("analyst"))
    workflow.filing_submit(filing=own, user=person("manager"))
    client.force_login(person("manager"))
    chosen = {"action": "approve_all", "_selected_action": [good.pk, own.pk]}
    assert (
        "A second person must approve"
        in client.post(link("filings_filing_changelist"), chosen, follow=True).text
    )
    assert dict(Filing.objects.values_list("number", "status")) == {"26-1": "approved", "26-2": "review"}
    assert good.history.latest().history_user == person("manager")


def test_a_reader_can_take_no_step_and_edit_nothing(client):
    filing = draft(rates={"switching-ls2": "0.01"})
    client.force_login(business.staff("reader", "view_filing"))
    assert client.get(filing.get_absolute_url()).context["steps"] == []
    pages = [at(name, filing) for name in ("edit", "rates", "details", "adoption", "withdraw_sheet")]
    pages += [*(at("step", filing, name) for name in STEPS), at("settings", filing.tariff)]
    assert {client.post(page).status_code for page in pages} == {403}


def test_another_carriers_filing_is_out_of_sight(client):
    filing = draft(rates={"switching-ls2": "0.01"})
    client.force_login(business.staff("other", *DRAFTING, carriers=[business.carrier("OTHER")]))
    pages = [at(name, filing) for name in ("change", "package", "rate_table", "files")]
    pages += [
        at("begin", filing.tariff),
        at("findings", filing.tariff),
        link("impact_study_of_filing", filing.pk),
    ]
    assert {client.get(page).status_code for page in pages} == {404}
    assert "26-1" not in client.get(link("filings_filing_changelist")).text


def test_settings_switch_off_the_second_person(admin_client):
    filing = draft(rates={"switching-ls2": "0.01"})
    admin_client.post(at("settings", filing.tariff), {"check_sheet_number": "cs-1"})
    assert FilingProfile.history.latest().history_user.username == "admin"
    assert [step.name for step in admin_client.get(filing.get_absolute_url()).context["steps"]] == [
        "approve",
        "drop",
    ]


def test_a_drafter_cannot_switch_off_the_second_person(client):
    client.force_login(business.staff("drafter", "view_filing", "change_filingprofile"))
    assert "Only someone who may approve" in client.post(at("settings", business.tariff("ctc")), {}).text
    assert FilingProfile.of(business.tariff("ctc")).needs_second_person


def test_the_home_page_has_findings_and_waiting_filings(client):
    workflow.filing_submit(filing=draft(rates={"switching-ls2": "0.01"}), user=person("analyst"))
    client.force_login(person("manager"))
    home = client.get(link("index")).text
    assert "Filing 26-1 of Idaho PUC No. 2 awaits approval" in home
    assert at("findings", business.tariff("ctc")) in home
    assert "800 database query, basic is $0.003500" in client.get(at("findings", business.tariff("ctc"))).text


def test_the_other_ways_to_change_a_draft(analyst):
    tariff = accepted(founded({"2": "Bills.", "3": "Deposits.", "4": "Refunds."})).tariff
    chosen = analyst.post(link("filings_filing_add"), {"tariff": tariff.pk})
    assert chosen.url == at("begin", tariff)
    write(filing := draft("own", effective="2026-06-01"), "2", title="Bills")
    write(other := draft("own", "26-2"), "2", text="Monthly bills.")
    accepted(other)
    filing.refresh_from_db()
    entry = revised(filing)
    assert "Bring up to date" in analyst.get(entry.get_absolute_url()).text
    analyst.post(at("catch_up", filing, entry.pk), {"version": filing.version})
    assert (revised(filing).revision.title, revised(filing).revision.text) == ("Bills", "Monthly bills.")
    analyst.post(at("withdraw_sheet", filing), {"number": "3"})
    analyst.post(
        at("adoption", filing), {"company": "Birch Fiber", "since": "2026-01-01", "number": "title 1"}
    )
    stale = analyst.post(at("remove", filing, entry.pk), {"version": filing.version}, follow=True)
    assert "has changed since you opened it" in stale.text
    analyst.post(at("remove", filing, entry.pk), {"version": stale.context["filing"].version})
    assert letters(filing) == {"Title 1": "(N)", "3": "(D)"}
    assert (
        "This sheet is withdrawn. (D)"
        in pdf_pages(analyst.get(at("document", filing, "clean-sheets")).content)[-1]
    )


def test_a_filing_without_sheets_has_no_package(analyst):
    assert "has no sheets yet" in analyst.get(at("package", draft()), follow=True).text
