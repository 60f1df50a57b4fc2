"""The customer's form."""

import time
from urllib.parse import urlsplit

import pytest
from django.core import signing
from django.core.files.uploadedfile import SimpleUploadedFile

from accesstariff.core.links import link
from accesstariff.core.output.attachments import attachments_of
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.selectors import account_reports
from carriers.jurisdiction.services import links_revoke
from carriers.jurisdiction.services.tokens import form_link
from tests.support.business import account, day, office, staff
from tests.support.factors import report, report_request, set_today


@pytest.fixture(autouse=True)
def in_april(db, monkeypatch):
    set_today(monkeypatch, "2026-04-08")


def asked(under="ctc", **fields):
    return report_request(account(under, **{"piu": 40} | fields), "2026-04-08")


def address(request):
    return urlsplit(form_link(request)).path


def send(client, request, **figures):
    answers = {name.replace("__", "-"): value for name, value in figures.items()}
    return client.post(address(request), {"contact": "Access manager", **answers}, follow=True)


def test_an_answer_with_no_flag_counts_at_once(client):
    request = asked()
    page = send(client, request, piu__all="45 %", uploads=SimpleUploadedFile("study.csv", b"1,2"))
    assert "It is accepted" in page.text
    assert [(f.percent, f.received_date) for f in account_reports(request.account)] == [
        (45, day("2026-04-08"))
    ]
    assert attachments_of(request).get().name == "study.csv"
    send(client, request, piu__all=44)
    assert FactorReport.objects.count() == 1


def test_a_flagged_answer_waits_and_keeps_the_day_it_was_sent(client, admin_client, monkeypatch):
    request = asked("united")
    assert "We will review it" in send(client, request, piu__all=46, pvu__terminating=3).text
    assert account_reports(request.account) == []
    assert "Up 6 points from 40" in admin_client.get(request.get_absolute_url()).text

    set_today(monkeypatch, "2026-04-20")
    admin_client.post(link("jurisdiction_reportrequest_accept", request.pk))
    assert [factor.received_date for factor in account_reports(request.account)] == [day("2026-04-08")] * 2


@pytest.mark.parametrize("typed_on", ["2026-04-03", "2026-04-08"])
def test_an_answer_that_differs_from_what_staff_typed_waits_for_them(client, admin_client, typed_on):
    request = asked()
    report(request.account, 42, typed_on)
    assert "We will review it" in send(client, request, piu__all=43).text
    assert [factor.percent for factor in account_reports(request.account)] == [42]
    assert "Differs from the 42 that staff entered" in admin_client.get(request.get_absolute_url()).text

    admin_client.post(link("jurisdiction_reportrequest_accept", request.pk))
    counting = [factor.percent for factor in account_reports(request.account)]
    assert counting == ([43] if typed_on == "2026-04-08" else [43, 42])  # one to a key


def test_an_answer_that_agrees_with_what_staff_typed_counts_at_once(client):
    request = asked()
    report(request.account, 42, "2026-04-03")
    assert "It is accepted" in send(client, request, piu__all=42).text


def test_a_rejected_answer_is_asked_for_again(client, admin_client, mailoutbox):
    request = asked()
    send(client, request, piu__all=90)
    admin_client.post(link("jurisdiction_reportrequest_reject", request.pk), {"reason": "Our calls show 41."})
    assert "Our calls show 41." in mailoutbox[0].body
    send(client, request, piu__all=41)
    assert [factor.percent for factor in account_reports(request.account)] == [41]


def test_a_reader_can_neither_accept_nor_get_the_link(client):
    request = asked()
    send(client, request, piu__all=90)
    client.force_login(staff("reader", "view_reportrequest"))
    assert "/report/" not in client.get(request.get_absolute_url()).text
    assert client.post(link("jurisdiction_reportrequest_accept", request.pk)).status_code == 403


def test_a_narrower_factor_on_file_must_be_given_again(client):
    request, cambridge = asked(), office()
    report(request.account, 60, "2026-01-09", office=cambridge, source="order")
    assert send(client, request, piu__all=40).context["form"].errors.keys() == {f"piu-all-{cambridge.pk}"}


@pytest.mark.parametrize(
    "figure", ["", "forty", "101", "-1", "40.5", "NaN", "Infinity", "1e999999999", "4\x000"]
)
def test_a_bad_figure_is_named_and_nothing_is_kept(client, figure):
    assert send(client, asked(), piu__all=figure).context["form"].errors.keys() == {"piu-all"}
    assert not FactorReport.objects.exists()


def test_lumen_asks_for_its_study_and_no_pvu(client):
    request = asked("lumen")
    form = send(client, request, piu__all=40, study_from="2025-10-01", study_through="2025-12-31").context[
        "form"
    ]
    assert form.errors == {"study_through": ["The study must run through 2026-01-29 or later."]}
    assert not [name for name in form.fields if name.startswith("pvu")]
    assert (
        "accepted"
        in send(client, request, piu__all=40, study_from="2025-11-01", study_through="2026-01-31").text
    )


def test_an_altered_expired_revoked_or_borrowed_link_opens_nothing(client, monkeypatch):
    own, other = asked(), asked(number="B-200", cic="0702")

    def opens(path):
        pages = client.get(path), client.post(path, {"contact": "Access manager"})
        assert all((page.status_code == 200) == ("Juniper" in page.text) for page in pages)
        return {page.status_code for page in pages} != {404}

    good = address(own)
    assert opens(good)
    assert not opens(f"{good[:-5]}{'A' if good[-5] != 'A' else 'B'}{good[-4:]}")
    assert not opens(good.replace(f"/{own.pk}-", f"/{other.pk}-"))
    assert not opens("/report/é/")

    with monkeypatch.context() as later:
        issued = time.time()
        later.setattr(signing.time, "time", lambda: issued + 89 * 86400)
        assert opens(good)
        later.setattr(signing.time, "time", lambda: issued + 91 * 86400)
        assert not opens(good)

    links_revoke(request=own)
    own.refresh_from_db()
    assert not opens(good)
    assert opens(address(own))
    assert opens(address(other))


def test_a_customer_with_local_traffic_reports_its_plu_on_the_same_form(client):
    request = asked()
    report(request.account, 80, "2026-01-05", kind="plu")
    assert "It is accepted" not in send(client, request, piu__all=42).text
    assert "It is accepted" in send(client, request, piu__all=42, plu__all=78).text
    assert {(each.kind, each.percent) for each in account_reports(request.account)} == {
        ("plu", 80),
        ("plu", 78),
        ("piu", 42),
    }
