from datetime import date, timedelta

import pytest
from django.utils import timezone

from accesstariff.core.links import link
from billing.collection.rules.rhythm import next_due
from billing.collection.worklist import items
from billing.usage.services import file_back_out, usage_import
from tests.support import business
from tests.support.api import client_of
from tests.support.calls import calls_text, saved


@pytest.mark.parametrize(
    ("days", "stated", "due"),
    [
        ([1, 2, 3, 4], None, date(2026, 3, 6)),
        ([5, 6, 9, 10], None, date(2026, 3, 15)),
        ([1, 2], None, date(2026, 4, 6)),
        ([1, 2], 7, date(2026, 3, 9)),
        ([1, 2], 0, None),
        ([], None, None),
    ],
)
def test_when_the_next_file_is_due(days, stated, due):
    assert next_due([date(2026, 3, day) for day in days], stated) == due


def test_an_office_shows_its_last_file_and_the_home_page_says_when_one_is_overdue(admin_client, admin_user):
    def overdue(days, user=None):
        return [(item.title, item.detail) for item in items(user, today + timedelta(days))]

    today = timezone.localdate()
    business.account()
    office = business.office(days_between_files=2)
    business.office("TANDEM")
    title = "A file of calls from CMBRIDAADS0 is overdue"
    assert overdue(0) == [(title, "It has never sent one.")]
    usage_import(path=saved(calls_text({}), "monday.csv"))
    usage_import(path=saved(calls_text({}) + "\n", "repeat.csv"))
    assert overdue(2) == []
    assert overdue(3) == [(title, f"Its last file, monday.csv, came on {today}.")]
    assert overdue(3, business.staff("other", carriers=[business.carrier("CUSTER")])) == []
    (wrong,) = usage_import(path=saved(calls_text({"seconds": "7"}), "tuesday.csv")).files
    assert "tuesday.csv" in admin_client.get(office.get_absolute_url()).text
    file_back_out(file=wrong, reason="Test calls")
    assert "monday.csv" in admin_client.get(office.get_absolute_url()).text
    assert str(today) in admin_client.get(link("directory_office_changelist")).text
    row, _ = client_of(admin_user).get("/api/v1/office-files/").data["results"]
    assert (row["due_date"], row["is_overdue"]) == (str(today + timedelta(2)), False)
