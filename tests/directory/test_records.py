"""What carriers, offices, customers and accounts refuse, and what their screens keep."""

from datetime import date

import pytest
from django.contrib.auth.models import Group
from django.core.exceptions import ValidationError

from accesstariff.core.links import link
from accesstariff.core.tables.loading import tables_load
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import Customer, OfficeChange
from tests.support import business
from tests.support.receivables import load

pytestmark = pytest.mark.django_db


def faults(record):
    with pytest.raises(ValidationError) as caught:
        record.clean()
    return caught.value.message_dict


def test_an_office_cannot_become_its_own_tandem_from_a_date():
    office = business.office()
    change = OfficeChange(office=office, tandem=office, effective_date=date(2026, 3, 1))
    assert faults(change) == {"tandem": ["An office cannot be its own tandem."]}


def test_a_limited_user_can_keep_another_carriers_tandem_and_sees_no_other_office(client):
    now, later, _ = (business.office(clli, business.carrier("OTHER")) for clli in ("NOW", "LATER", "UNUSED"))
    office = business.office("OWN", tandem=now)
    office.changes.create(effective_date=date(2026, 3, 1), tandem=later)
    rights = ["change_office", "change_officechange"]
    client.force_login(business.staff("clerk", *rights, carriers=[office.carrier]))

    page = client.get(office.get_edit_url()).text

    assert f'<option value="{now.pk}" selected>NOW<' in page
    assert f'<option value="{later.pk}" selected>LATER<' in page
    assert "UNUSED" not in page


def test_customers_are_filtered_only_by_the_users_own_carriers(client):
    Customer.objects.create(name="Basalt")
    own = business.account("sprint").carrier
    business.account("sprint", "B-100", owner=business.carrier("OTHER"))
    client.force_login(business.staff("clerk", "view_customer", carriers=[own]))

    def listed(**query):
        found = client.get(link("directory_customer_changelist", **query)).context["cl"].result_list
        return [customer.name for customer in found]

    assert listed() == ["Basalt", "Juniper Long Distance"]
    assert listed(carrier="WEISER") == ["Juniper Long Distance"]
    assert listed(carrier="OTHER") == []


def test_roles_are_filtered_by_user(admin_client):
    users = [business.staff(name) for name in ("Analyst", "Auditor")]
    for user in users:
        user.groups.add(Group.objects.get(name=user.username))
    found = admin_client.get(link("auth_group_changelist", user__id__exact=users[0].pk)).context["cl"]
    assert [role.name for role in found.result_list] == ["Analyst"]


def test_an_account_cannot_reopen_onto_a_cic_that_has_passed_to_another():
    closed = business.account("sprint", end_date=date(2026, 1, 31))
    business.account("sprint", "A-200", start="2026-03-01")
    closed.end_date = date(2026, 2, 28)
    closed.clean()
    closed.end_date = None
    with pytest.raises(ValidationError, match="CIC 0701 belongs to A-200 on some of those days"):
        closed.clean()


def test_a_limited_user_cannot_make_their_carrier_file_as_another(client, tmp_path):
    custer = business.carrier("CUSTER")
    user = business.staff("custer", "view_carrier", "add_carrier", "change_carrier", carriers=[custer])
    client.force_login(user)

    def patched(**values):
        return client.patch(f"/api/v1/carriers/{custer.pk}/", values, "application/json").status_code

    assert (patched(issuer="filer"), patched(code="FILER"), patched(issuer="custer")) == (400, 400, 200)
    client.post(custer.get_edit_url(), {"code": "FILER", "issuer": "filer", "name": "New", "state": "ID"})
    (tmp_path / "carriers.csv").write_text("carrier,name,state,issuer\nCUSTER,Custer,ID,filer\n")
    with pytest.raises(Refusal, match="row 2, column issuer: Only a user who works for all carriers"):
        tables_load([tmp_path / "carriers.csv"], user=user)
    custer.refresh_from_db()
    assert (custer.name, custer.issuer_code) == ("New", "custer")


def test_a_shared_code_is_refused_at_the_row_that_gives_it(db):
    business.account("ctc", start="2026-01-10")
    row = "A-200,WEISER,Elm,{},ctc,10,2026-01-10,{}"
    header = "account,carrier,customer,cic,tariff,bill_day,start,effective"
    with pytest.raises(Refusal, match="row 3, column cic: CIC 0701 belongs to A-100"):
        load("accounts", "\n".join([header, row.format("0702", ""), row.format("0701", "2026-06-10")]))
