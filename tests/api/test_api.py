import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accesstariff.core.links import link
from carriers.directory.models import ApiToken, Carrier
from tests.support import business
from tests.support.api import client_of
from tests.support.billing import import_traffic, traffic
from tests.support.browser import log_in

GORGE = {"code": "gorge", "name": "Gorge Telephone", "state": "WA", "pvu": "12.50"}


def test_a_token_is_shown_once_and_works_until_it_is_revoked(admin_client, client):
    page = admin_client.post(link("directory_apitoken_new"), {"name": "Script"}).text
    headers = {"Authorization": "Token " + re.search("<code>(.+?)</code>", page)[1]}
    assert client.get("/api/v1/carriers/", headers=headers).status_code == 200
    admin_client.post(link("directory_apitoken_delete", ApiToken.objects.get().pk), {"post": "yes"})
    assert client.get("/api/v1/carriers/", headers=headers).status_code == 401


def test_a_repeated_post_acts_once(api, admin_user):
    first, again = (api.post("/api/v1/carriers/", GORGE, headers={"Idempotency-Key": "k"}) for _ in range(2))
    other = api.post("/api/v1/carriers/", GORGE | {"code": "B"}, headers={"Idempotency-Key": "k"})

    assert (first.status_code, again.status_code, other.status_code) == (201, 201, 409)
    assert first.json() == again.json()
    assert first.json().items() >= {"code": "GORGE", "pvu": "12.50"}.items()
    assert Carrier.objects.get().history.get().history_user == admin_user


@pytest.mark.parametrize(
    ("change", "cause"), [({"pvu": 12.5}, "as a string"), ({"pvu": "101"}, "100"), ({"state": "XX"}, "XX")]
)
def test_a_bad_value_is_refused_by_field_and_does_not_use_up_the_key(api, change, cause):
    refused = api.post("/api/v1/carriers/", GORGE | change, headers={"Idempotency-Key": "k"})
    assert refused.status_code == 400
    assert cause in refused.json()[next(iter(change))][0]
    assert api.post("/api/v1/carriers/", GORGE, headers={"Idempotency-Key": "k"}).status_code == 201


def test_a_record_is_checked_as_on_its_screen(api):
    account = business.account()
    refused = api.patch(f"/api/v1/accounts/{account.pk}/", {"bill_day": 5})
    assert refused.json() == {"start_date": ["The start must be a bill date, such as 2026-01-05."]}


def test_lists_are_filtered_searched_and_paged(api):
    for number in range(3):
        business.account(number=f"A-{number}", cic=f"070{number}", start=f"2026-0{number + 1}-01")
    page = api.get("/api/v1/accounts/?start_date__gte=2026-02-01&page_size=1&page=2").json()
    assert (page["count"], page["results"][0]["number"]) == (2, "A-2")
    assert api.get("/api/v1/accounts/?search=0700").json()["count"] == 1


def test_a_limited_user_can_neither_see_nor_name_another_carrier(db):
    mine, other = business.carrier("MINE"), business.carrier("OTHER")
    theirs = business.office(owner=other)
    api = client_of(business.staff("clerk", "view_office", "add_office", carriers=[mine]))
    office = {"clli": "NEW", "state": "ID", "time_zone": "America/Boise"}

    assert api.get(f"/api/v1/offices/{theirs.pk}/").status_code == 404
    assert api.post("/api/v1/offices/", office | {"carrier": other.pk}).status_code == 400
    assert api.post("/api/v1/offices/", office | {"carrier": mine.pk}).status_code == 201


def test_the_rate_on_a_date(api):
    business.federal_rates("sprint", {"local-switching-direct-term": "0.0007"}, effective="2026-02-24")
    address = f"/api/v1/tariffs/{business.tariff('sprint').pk}/rate/"

    def rate(code, date):
        return api.get(address, {"code": f"local-switching-direct-{code}", "date": date})

    filed = rate("orig", "2026-01-01").json()
    assert (filed["amount"], filed["citation"]) == ("0.0388010", "1st Revised Page 97, section 8.3.5")
    assert rate("term", "2026-02-24").json()["amount"] == "0.0007"
    assert rate("term", "2026-02-23").status_code == 409


def test_a_bill_is_run_reviewed_issued_and_fetched(api, jobs):
    business.office()
    business.account()
    import_traffic(traffic("2026-01-13", 1000))
    with jobs():
        assert api.post("/api/v1/drafts/run/", {"day": "2026-02-01"}).status_code == 202
    (draft,) = api.get("/api/v1/drafts/").json()["results"]
    with jobs():
        job = api.post(f"/api/v1/drafts/{draft['id']}/issue/", {"fingerprint": draft["fingerprint"]}).json()

    assert api.get(f"/api/v1/jobs/{job['id']}/").json()["state"] == "done"
    invoice = api.get(f"/api/v1/invoices/{draft['id']}/").json()
    assert (invoice["number"], invoice["total"]) == ("WEISER-000001", "54.50")
    lines = api.get("/api/v1/invoice-lines/", {"invoice": draft["id"], "rate_code": "ccl-originating"}).json()
    assert lines["results"][0]["steps"][-1] == ["Charge", "1,000.00 × $0.01716 = $17.16"]
    assert api.get(f"/api/v1/invoices/{draft['id']}/pdf/").content.startswith(b"%PDF")


def test_a_table_is_loaded_and_a_quote_is_given(api):
    table = SimpleUploadedFile("carriers.csv", b"carrier,name,state\nGORGE,Gorge,WA\n")
    loaded = api.post("/api/v1/loads/", {"file": table}, format="multipart", headers={"Idempotency-Key": "k"})
    assert loaded.json()["tables"]["carriers"]["added"] == 1
    business.tariff("ctc")
    assert api.get("/api/v1/quotes/due/?tariff=ctc&bill_date=2025-02-15").json()["date"] == "2025-03-14"


def test_the_openapi_page_needs_nothing_from_elsewhere(page, admin_user):
    log_in(page, "admin")
    hosts = set()
    page.on(
        "request", lambda request: request.url.startswith("http") and hosts.add(request.url.split("/")[2])
    )
    page.goto("/api/v1/")
    page.locator("[data-tag=invoices]").wait_for()
    assert hosts == {page.url.split("/")[2]}
