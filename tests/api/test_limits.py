"""Resources whose permissions or limits are not those of their own model."""

import pytest
from django.contrib.auth.models import Group

from accesstariff.core.output.attachments import attachment_add
from billing.usage.models import Profile
from carriers.documents.models import Document
from carriers.filings.models import FilingProfile
from carriers.jurisdiction.models import FactorReport
from tests.support import business
from tests.support.api import client_of

pytestmark = pytest.mark.django_db


def test_only_an_administrator_of_all_carriers_reads_users_and_roles(api, admin_user):
    admin_user.groups.add(Group.objects.get(name="Auditor"))
    answer = api.get("/api/v1/users/")
    (user,) = answer.json()["results"]
    role = api.get(f"/api/v1/roles/{user['groups'][0]}/").json()
    assert (role["name"], "invoices.view_invoice" in role["permissions"]) == ("Auditor", True)
    assert "password" not in user
    assert admin_user.password not in answer.text
    assert api.patch(f"/api/v1/users/{user['id']}/", {"email": ""}).status_code == 403

    reader = business.staff("reader", "view_user", "view_group")
    limited = business.staff("limited", "change_user", carriers=[business.carrier()])
    for client in map(client_of, (reader, limited)):
        assert [client.get(f"/api/v1/{route}/").status_code for route in ("users", "roles")] == [403, 403]


def test_a_file_is_as_private_as_its_record(db):
    report = FactorReport.objects.create(account=business.account(), percent=40, received_date="2026-01-05")
    address = (
        f"/api/v1/attachments/{attachment_add(record=report, name='a.txt', content=b'Study').pk}/download/"
    )
    reader = client_of(business.staff("reader", "view_factorreport"))

    (file,) = reader.get("/api/v1/attachments/", {"resource": "factors", "record": report.pk}).json()[
        "results"
    ]
    assert (file["resource"], file["record"], file["name"]) == ("factors", report.pk, "a.txt")
    assert reader.get("/api/v1/attachments/?resource=orders").json()["count"] == 0
    assert reader.get(address).getvalue() == b"Study"

    neighbor = business.staff("neighbor", "view_factorreport", carriers=[business.carrier("GORGE")])
    for client in map(client_of, (neighbor, business.staff("clerk", "view_order"))):
        assert (client.get("/api/v1/attachments/").json()["count"], client.get(address).status_code) == (
            0,
            404,
        )


def test_area_codes_are_changed_only_by_staff_of_all_carriers(api):
    limited = client_of(
        business.staff("limited", "add_areacode", "change_areacode", carriers=[business.carrier()])
    )
    code = {"code": 986, "place": "ID"}
    assert limited.post("/api/v1/area-codes/", code).status_code == 403
    made = api.post("/api/v1/area-codes/", code).json()
    assert limited.patch(f"/api/v1/area-codes/{made['id']}/", {"place": "WA"}).status_code == 403


def test_a_rule_goes_by_its_profile_and_is_checked(db):
    mine, shared = (Profile.objects.create(name=str(c), carrier=c) for c in (business.carrier(), None))
    api = client_of(business.staff("clerk", "change_profile", carriers=[mine.carrier]))
    rules = [{"profile": mine.pk, "cic": "0701"}, {"profile": mine.pk}, {"profile": shared.pk, "cic": "0701"}]
    assert [api.post("/api/v1/import-rules/", rule).status_code for rule in rules] == [201, 400, 400]


def test_another_carriers_draft_sheets_and_filing_settings_are_not_shown(api):
    tariff = business.account().tariff
    FilingProfile.objects.get_or_create(tariff=tariff)
    Document.objects.create(code=tariff.code, name="filed.pdf").sheets.create(place=1, number="1")
    views = "view_document", "view_filingprofile"
    outsider = client_of(business.staff("outsider", *views, carriers=[business.carrier("GORGE")]))
    for route in ("draft-sheets", "filing-profiles"):
        assert [client.get(f"/api/v1/{route}/").json()["count"] for client in (api, outsider)] == [1, 0]
